using SeamWatch.Analysis.Location;
using SeamWatch.Formats;

namespace SeamWatch.Web.Plots;

/// <summary>How closely waveforms are looked at.</summary>
/// <param name="Zoom">Of time; 1 shows the whole pulse.</param>
/// <param name="Around">The pick that a closer look keeps in view.</param>
/// <param name="Gain">Of the swings, which are cut off at their lane. A weak P needs it beside a strong S.</param>
internal sealed record Lens(long Zoom, Phase Around, long Gain);

/// <summary>
/// One station's channels, one above the other on one scale, with picks that the page's script lets a person move.
/// </summary>
internal static class WaveformPlot
{
    private const int Width = 980, LaneHeight = 46, LeastSamples = 120;

    /// <summary>The share of the width that comes before the onset.</summary>
    private const double Lead = 0.2;

    /// <param name="zero">The event's time, which the axis counts from.</param>
    /// <returns>The plot, and the largest swing in it with its unit.</returns>
    public static (Html Plot, string Peak) Of(HeardStation station, DateTime zero, Lens lens)
    {
        (double from, double to) = Window(station, zero, lens);
        bool calibrated = station.Waveforms.TrueForAll(waveform => waveform.CountsPerMetrePerSecond is not null);
        List<(double Seconds, double Value)[]> lanes =
            station.Waveforms.ConvertAll(waveform => Cut(waveform, zero, from, to, calibrated));
        double peak = lanes.SelectMany(lane => lane).Select(sample => Math.Abs(sample.Value)).DefaultIfEmpty().Max();
        double Swing(double value) => peak > 0 ? 0.48 * Math.Clamp(lens.Gain * value / peak, -1, 1) : 0;
        var plot = new Plot(
            $"Waveforms at {station.Name}",
                new Size(Width, Size.Top + Size.Bottom + (LaneHeight * Math.Max(2, lanes.Count))),
            Scale.Linear("", from, to, ticks: 12),
            new Scale("", lanes.Count - 0.5, -0.5,
                [.. station.Waveforms.Select((waveform, index) => ((double)index, waveform.Channel))]));
        foreach ((int index, (double Seconds, double Value)[] lane) in lanes.Index())
        {
            plot.Line(
                "trace", Thin(lane, Width).Select(sample => (sample.X, index - Swing(sample.Y))));
        }

        station.Picks.ForEach(pick => Draw(plot, pick, zero));
        return (plot.ToHtml(), calibrated ? Units.Rounded(peak, "m/s") : Units.Rounded(peak, "counts"));
    }

    /// <summary>
    /// Keeps the lowest and the highest point of each column, so that no peak is lost in the drawing.
    /// </summary>
    public static IEnumerable<(double X, double Y)> Thin((double X, double Y)[] points, int columns) =>
        points.Length <= 2 * columns
        ? points
        : points.Chunk(1 + (points.Length / columns)).SelectMany(
            column =>
                new[] { column.MinBy(point => point.Y), column.MaxBy(point => point.Y) }.OrderBy(point => point.X));

    private static (double From, double To) Window(HeardStation station, DateTime zero, Lens lens)
    {
        double Seconds(DateTime time) => (time - zero).TotalSeconds;
        double[] picks = [Seconds(station.Pulses.From), .. station.Picks.Select(pick => Seconds(pick.Time))];
        double end = Math.Min(Seconds(station.Pulses.To), station.Waveforms.Max(waveform => Seconds(waveform.End)));
        double length = new[] { end - picks.Min(), 1.5 * (picks.Max() - picks.Min()),
            LeastSamples / station.Waveforms[0].SampleRateHz }.Max() / (1 - Lead);
        if (lens.Zoom == 1)
        {
            return (picks.Min() - (Lead * length), picks.Min() + ((1 - Lead) * length));
        }

        double middle = station.Picks.Find(pick => pick.Phase == lens.Around) is { } chosen
            ? Seconds(chosen.Time)
            : picks[0];
        double half = Math.Max(length / lens.Zoom, 20 / station.Waveforms[0].SampleRateHz) / 2;
        return (middle - half, middle + half);
    }

    /// <summary>The samples in the window, less the record's offset.</summary>
    private static (double Seconds, double Value)[] Cut(
        Waveform waveform, DateTime zero, double from, double to, bool calibrated)
    {
        double start = (waveform.Start - zero).TotalSeconds, offset = waveform.Counts.Average();
        double gain = calibrated ? waveform.CountsPerMetrePerSecond!.Value : 1;
        int IndexAt(double seconds) =>
            (int)Math.Clamp((seconds - start) * waveform.SampleRateHz, 0, waveform.Counts.Length);
        int first = IndexAt(from), end = Math.Min(waveform.Counts.Length, IndexAt(to) + 2);
        return [.. Enumerable.Range(first, end - first)
            .Select(index => (start + (index / waveform.SampleRateHz), (waveform.Counts[index] - offset) / gain))];
    }

    private static void Draw(Plot plot, EventPick pick, DateTime zero)
    {
        double seconds = (pick.Time - zero).TotalSeconds, height = plot.Y(plot.Up.Low);
        void Upright(string style, double at) => plot.Line(style, [(at, plot.Up.Low), (at, plot.Up.High)]);
        if (pick.ResidualSeconds is double residual)
        {
            Upright("computed", seconds - residual);
        }

        if (pick.AutomaticTime is { } automatic)
        {
            Upright("automatic", (automatic - zero).TotalSeconds);
        }

        plot.Add($"""
            <g class="pick {Cells.Text(pick.Phase)}" data-phase="{Cells.Text(pick.Phase)}"
            data-seconds="{seconds}" tabindex="0"
            transform="translate({plot.X(seconds):0.##})" aria-label="{pick.Phase} pick at {pick.Station}">
            <rect class="grip" x="-8" width="16" height="{height:0}"/><path class="line" d="M0 0V{height:0}"/>
            <rect x="-15" width="15" height="16"/><text x="-7.5" y="12">{pick.Phase}</text></g>
            """);
    }
}
