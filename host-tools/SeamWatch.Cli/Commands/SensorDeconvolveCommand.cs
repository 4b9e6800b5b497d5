using System.CommandLine;
using SeamWatch.Analysis.Sensors;
using SeamWatch.Cli.Output;
using SeamWatch.Cli.Sensors;
using SeamWatch.Formats;

namespace SeamWatch.Cli.Commands;

internal static class SensorDeconvolveCommand
{
    private const int FewestSamples = 16, MostSamples = 1 << 23;

    private static readonly string[] Columns =
        ["channel", "start", "motion", "low_hz", "high_hz", "peak", "outside_share", "energy_factor"];

    public static Command Create()
    {
        var input = new Argument<string>("IN") { Description = "The sensor's record: miniSEED, SAC or CSV." };
        var output = new Argument<string>("OUT")
        { Description = $"The ground's motion. Its name ends in {WaveformWriter.Extensions}." };
        var sensors = new SensorOptions();
        var motion = new Option<Motion>("--to")
        { Description = "Which measure of motion.", DefaultValueFactory = _ => Motion.Velocity };
        Option<double?> gain = Options.Positive("--gain", "UNITS", "The record's units per m/s in the flat band (1).");
        Option<double?> low =
            Options.Positive("--low-hz", "HZ", "Restore nothing far under this (chosen from the record's noise).");
        Option<double?> high =
            Options.Positive("--high-hz", "HZ", "Nor far over this (four times the upper resonance).");
        Option<string?> channel = ChannelChoice.Option();
        Option<OutputFormat> format = Options.Format();
        var command = new Command(
            "deconvolve",
            "Take a sensor's response out of a record, and write the ground's velocity, acceleration or displacement."
            + "\n\nExample: seamwatch sensor deconvolve tremor.mseed ground.mseed --natural-hz 28 --damping 0.7 "
            + "--gain 1e8") { input, output };
        sensors.AddTo(command);
        Array.ForEach<Option>([motion, gain, low, high, channel, format], command.Add);
        command.SetAction(call =>
        {
            (string from, string to, Motion wanted) =
                (call.GetRequiredValue(input), call.GetRequiredValue(output), call.GetValue(motion));
            Check(from, to, wanted, call.GetValue(low) >= call.GetValue(high));
            List<Trace> traces = Read(from, call.GetValue(channel) ?? "*", call.Warn);
            Sensor sensor = sensors.Read(call, traces.Min(trace => trace.Start)).Sensor;
            if (call.GetValue(gain) is null && traces.Exists(trace => trace.IsCounts))
            {
                call.Warn($"{from} holds counts, and with no --gain so does the result.");
            }

            List<object?[]> rows = [];
            WaveformWriter.Write(to, traces.ConvertAll(trace =>
            {
                var inverse = new Deconvolution(trace.Samples, trace.SampleRateHz, sensor);
                (inverse.LowHz, inverse.HighHz) =
                    (call.GetValue(low) ?? inverse.LowHz, call.GetValue(high) ?? inverse.HighHz);
                double perUnit = call.GetValue(gain) ?? 1;
                double[] ground = Array.ConvertAll(inverse.Ground(wanted), value => value / perUnit);
                (double outside, double factor) = inverse.Assess(sensor.FlatBand());
                double peak = ground.Max(Math.Abs);
                rows.Add([trace.Id, trace.Start, wanted, inverse.LowHz, inverse.HighHz, peak, outside, factor]);
                return trace with { Samples = ground, IsCounts = false };
            }), call.Warn);
            Listing.Write(call.Output(), call.GetValue(format), Columns, rows);
        });
        return command;
    }

    private static void Check(string from, string to, Motion motion, bool bandIsEmpty)
    {
        string? fault =
            WaveformWriter.FormatOf(to) is null ? $"OUT must end in {WaveformWriter.Extensions}, and '{to}' does not."
            : Path.GetFullPath(from) == Path.GetFullPath(to)
                ? "IN and OUT are the same file. Give the result another name."
            : !Enum.IsDefined(motion) ? "--to takes velocity, acceleration or displacement."
            : bandIsEmpty ? "--low-hz must be under --high-hz."
            : null;
        if (fault is not null)
        {
            throw new UsageException(fault);
        }
    }

    private static List<Trace> Read(string path, string pattern, Action<string> warn)
    {
        using var file = WaveformFile.Open(path, warn);
        Segment[] chosen = file.Matching(pattern);
        if (Array.Find(chosen, segment => segment.SampleCount is < FewestSamples or > MostSamples) is { } odd)
        {
            throw new InvalidDataException(
                $"{path}: {odd.Id} has {odd.SampleCount} samples from {Cells.Time(odd.Start)}, and {FewestSamples} to "
                + $"{MostSamples} are needed.");
        }

        return chosen.Length > 0
            ? file.Read(chosen)
            : throw new InvalidDataException(
                $"{path}: no channel matches '{pattern}'. See 'seamwatch info' for those it has.");
    }
}
