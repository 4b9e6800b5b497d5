using SeamWatch.Surface.Collection;

namespace SeamWatch.Web.Plots;

/// <summary>The plots of one node, with a colour for each input.</summary>
internal sealed class NodePlots(Mine mine, NodeState node, List<CalibrationRun> runs)
{
    private static readonly Size Wide = new(980, 230), Low = new(470, 200);

    public Html Noise()
    {
        TimeRange day = mine.Last(TimeSpan.FromDays(1));
        var inputs = mine.Archive.NoiseOf(node.Node, day).ToLookup(sum => sum.Input);
        if (inputs.Count == 0)
        {
            return Parts.Nothing("The node sent no noise level in this time.");
        }

        var plot = new Plot(
            "Each channel’s noise against time", Wide, Scale.Time(day, mine.Clock, ticks: 10),
            Scale.Log("RMS between pulses, counts", inputs.SelectMany(input => input).Select(sum => sum.Counts)));
        foreach (var input in inputs)
        {
            plot.Steps($"series{input.Key}",
                input.Select(sum => (Scale.Seconds(sum.Period.Start), Scale.Seconds(sum.Period.End), sum.Counts)));
        }

        return $"{plot.ToHtml()}{Legend(inputs.Select(input => input.Key))}";
    }

    /// <summary>
    /// Of the sensors as processing takes them: from the site file, or else from their last calibration.
    /// </summary>
    public Html Response()
    {
        var sensors = (
            from station in node.Stations
            from channel in station.Channels
            let known = mine.Archive.SensorOf(station, channel, DateTime.MaxValue)
            where known is not null
            select (channel.Input, Known: known)).ToList();
        return sensors.Count == 0
            ? Parts.Nothing("Neither the site file nor a calibration describes a sensor of this node.")
            : $"""
                <div class="triple">
                {Html.Each(sensors, each => Response(node.NameOfInput(each.Input), each.Known))}</div>
                """;
    }

    public Html History() => Html.If(runs.Exists(run => run.NaturalHz is not null), $"""
        <div class="triple">{History("Natural frequency, Hz", run => run.NaturalHz)}{History("Damping",
            run => run.Damping)}
        {History("Sensitivity, V/(m/s)", run => run.SensitivityVoltsPerMetrePerSecond)}</div>
        {Legend(runs.Select(run => run.Input))}
        """);

    private Html Response(string channel, KnownSensor known)
    {
        string band = known.Sensor.FlatBand() is not { } flat ? "no flat band"
            : double.IsFinite(flat.HighHz)
            ? $"flat from {Units.Rounded(flat.LowHz)} to {Units.Rounded(flat.HighHz, "Hz")}"
            : $"flat from {Units.Rounded(flat.LowHz, "Hz")}";
        string source = known.CalibratedAt is { } time ? $"calibrated {mine.Clock.Minute(time)}" : "from the site file";
        return $"<div><h3>{channel}: {band}; {source}</h3>{SensorPlots.Gain(known.Sensor, Low).ToHtml()}</div>";
    }

    private Html History(string title, Func<CalibrationRun, double?> value)
    {
        List<CalibrationRun> measured = runs.FindAll(run => value(run) is not null);
        if (measured.Count == 0)
        {
            return Html.Empty;
        }

        // A margin of a tenth keeps the scatter of a sound sensor from filling the plot.
        var span = new TimeRange(measured[0].Time, measured[^1].Time);
        var plot = new Plot(
            $"{title}, in each calibration", Low,
                Scale.Time(span.Widened((span.To - span.From) / 20), mine.Clock, ticks: 5),
            Scale.Linear(title, 0.9 * measured.Min(value)!.Value, 1.1 * measured.Max(value)!.Value));
        foreach (IGrouping<int, CalibrationRun> input in measured.GroupBy(run => run.Input))
        {
            plot.Line($"series{input.Key}", input.Select(run => (Scale.Seconds(run.Time), value(run)!.Value)));
            foreach (CalibrationRun run in input.TakeLast(60))
            {
                plot.Dot($"series{input.Key}", Scale.Seconds(run.Time), value(run)!.Value, 3.5,
                    $"{mine.Clock.Minute(run.Time)}: {value(run)}");
            }
        }

        return plot.ToHtml();
    }

    private Html Legend(IEnumerable<int> inputs) =>
        Parts.Legend(inputs.Distinct().Order().Select(input => ($"series{input}", node.NameOfInput(input))));
}
