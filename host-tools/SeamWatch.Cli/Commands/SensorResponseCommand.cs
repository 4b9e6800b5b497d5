using System.CommandLine;
using MathNet.Numerics;
using SeamWatch.Analysis.Sensors;
using SeamWatch.Cli.Output;
using SeamWatch.Cli.Sensors;
using SeamWatch.Web.Plots;

namespace SeamWatch.Cli.Commands;

internal static class SensorResponseCommand
{
    private const int PointsPerDecade = 10, TransientPoints = 501;

    private static readonly Size PlotSize = new(760, 280);

    private static readonly string[] SummaryColumns =
    [
        "natural_hz", "damping", "upper_hz", "upper_damping", "flat_low_hz", "flat_high_hz", "lower_peak_hz",
        "upper_peak_hz", "sensitivity", "misfit_db", "source",
    ];

    public static Command Create()
    {
        var sensors = new SensorOptions();
        Option<double[]?> frequencies = Options.Numbers(
            "--frequencies", "HZ,HZ", "Where to give the curve (ten points a decade).",
            values => values.All(hertz => hertz is >= 1e-6 and <= 1e7));
        Option<double?> tolerance =
            Options.Positive("--tolerance-db", "DB", "How far the gain may stray in the flat band (3).");
        Option<double[]?> transient = Options.Numbers(
            "--transient", "HZ,DECAY",
            "List the answer to a ground velocity exp(-DECAY·t)·sin(2π·HZ·t) in place of the curve.",
            values => values is [>= 1e-3 and <= 1e6, >= 0 and <= 1e6]);
        var summary = new Option<bool>("--summary")
        { Description = "Only the constants, the resonances and the flat band, as one row." };
        Option<string?> plot = PlotFile.Option("Draw the curves.");
        Option<OutputFormat> format = Options.Format();
        var command = new Command(
            "response",
            "Give a sensor's gain and phase, its resonances and its flat band."
            + "\n\nExample: seamwatch sensor response --natural-hz 28 --damping 0.6 --upper-hz 950 --upper-damping "
            + "0.1 --plot geophone.svg");
        sensors.AddTo(command);
        Array.ForEach<Option>([frequencies, tolerance, transient, summary, plot, format], command.Add);
        command.SetAction(call =>
        {
            double decibels = call.GetValue(tolerance) ?? Sensor.UsualToleranceDb;
            if (decibels is < 0.01 or > 40)
            {
                throw new UsageException("--tolerance-db must be from 0.01 to 40.");
            }

            ChosenSensor chosen = sensors.Read(call, DateTime.MaxValue);
            FlatBand? band = chosen.Sensor.FlatBand(decibels);
            (DecayingSine Answer, double[] Seconds)? swing = call.GetValue(transient) is [double hertz, double decay]
                ? (new DecayingSine(chosen.Sensor, hertz, decay),
                    Generate.LinearSpaced(TransientPoints, 0, Math.Min(5 / decay, 20 / hertz)))
                : null;
            if (call.GetValue(plot) is { } path)
            {
                PlotFile.Write(path, Panels(chosen, decibels, swing), PlotSize, columns: 1);
            }

            OutputFormat style = call.GetValue(format);
            if (call.GetValue(summary) || style == OutputFormat.Table)
            {
                Listing.Write(call.Output(), style, SummaryColumns, [Summary(chosen, band)]);
                call.Output().Write(call.GetValue(summary) ? "" : Environment.NewLine);
            }

            if (!call.GetValue(summary))
            {
                (string[] columns, IEnumerable<object?[]> rows) = swing is var (answer, seconds)
                    ? Transient(answer, seconds)
                    : Curve(chosen, band, call.GetValue(frequencies));
                Listing.Write(call.Output(), style, columns, rows);
            }
        });
        return command;
    }

    private static object?[] Summary(ChosenSensor chosen, FlatBand? band)
    {
        Sensor sensor = chosen.Sensor;
        ILookup<bool, double?> peaks = sensor.PeaksHz()
            .ToLookup(hertz => hertz * hertz > sensor.NaturalHz * sensor.UpperHz, hertz => (double?)hertz);
        return
        [
            sensor.NaturalHz, sensor.Damping, sensor.UpperHz, sensor.UpperHz is null ? null : sensor.UpperDamping,
            band?.LowHz, band?.HighHz, peaks[false].FirstOrDefault(), peaks[true].LastOrDefault(), chosen.Sensitivity,
            chosen.MisfitDb, chosen.Source,
        ];
    }

    private static (string[], IEnumerable<object?[]>) Curve(ChosenSensor chosen, FlatBand? band, double[]? frequencies)
    {
        Sensor sensor = chosen.Sensor;
        int Step(double hertz) => (int)Math.Round(PointsPerDecade * Math.Log10(hertz));
        int first = Step(sensor.NaturalHz / 10), last = Step(3 * sensor.UpperHz ?? 100 * sensor.NaturalHz);
        return (
            ["frequency_hz", "amplitude", "amplitude_db", "phase_deg", "flat"],
            from hertz in frequencies is [_, ..] ? frequencies
                : Enumerable.Range(first, last - first + 1).Select(step => Math.Pow(10, (double)step / PointsPerDecade))
            let gain = sensor.Response(hertz).Magnitude
            select (object?[])[hertz, gain, 20 * Math.Log10(gain), sensor.PhaseDegrees(hertz),
                band?.Holds(hertz) == true]);
    }

    private static (string[], IEnumerable<object?[]>) Transient(DecayingSine answer, double[] seconds) => (
        ["time_s", "ground", "output", "own_swing"],
        seconds.Select(time => (object?[])[time, answer.Ground(time), answer.Output(time), answer.OwnSwing(time)]));

    private static List<Panel> Panels(
        ChosenSensor chosen, double decibels, (DecayingSine Answer, double[] Seconds)? swing)
    {
        Sensor sensor = chosen.Sensor;
        string upper = sensor.UpperHz is null
            ? ""
            : $"; upper resonance {sensor.UpperHz:0.###} Hz, damping {sensor.UpperDamping:G2}";
        string flat = sensor.FlatBand(decibels) is not { } band ? "Nowhere flat"
            : double.IsFinite(band.HighHz) ? $"Flat from {band.LowHz:0.#} to {band.HighHz:0.#} Hz"
            : $"Flat from {band.LowHz:0.##} Hz up";
        List<Panel> panels =
        [
            new($"{sensor.NaturalHz:0.###} Hz, damping {sensor.Damping:G2}{upper}",
                $"{flat}, within {decibels} dB. Source: {chosen.Source}",
                SensorPlots.Gain(sensor, PlotSize, decibels,
                    chosen.Measured.Select(point => (point.Hertz, point.Amplitude / chosen.Sensitivity!.Value)))),
            new("Phase", "By how much the output leads the ground’s velocity", SensorPlots.Phase(sensor, PlotSize)),
        ];
        if (swing is var (answer, seconds))
        {
            const string Legend = "Grey: the ground. Blue: the output. Green: the sensor’s own swing in it";
            panels.Add(new Panel("A decaying sine", Legend, SensorPlots.Transient(answer, seconds, PlotSize)));
        }

        return panels;
    }
}
