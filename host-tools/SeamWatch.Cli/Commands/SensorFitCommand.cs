using System.CommandLine;
using SeamWatch.Cli.Output;
using SeamWatch.Cli.Sensors;
using SeamWatch.Formats;

namespace SeamWatch.Cli.Commands;

internal static class SensorFitCommand
{
    private const int MostSamples = 2_000_000;
    private const double PoorMisfit = 0.1;

    private static readonly string[] Columns =
        ["natural_hz", "damping", "misfit", "error", "channel", "start", "duration_s"];

    public static Command Create()
    {
        var file =
            new Argument<string>("FILE") { Description = "A recording of a release or a tap: miniSEED, SAC or CSV." };
        Option<OutputFormat> format = Options.Format();
        var command = new Command(
            "fit",
            "Fit a sensor's natural frequency and damping to its free swing, with the node's own code.\n\n"
            + "Example: seamwatch sensor fit release.sac") { file, format };
        command.SetAction(call =>
            Listing.Write(call.Output(), call.GetValue(format), Columns, Fit(call.GetRequiredValue(file), call.Warn)));
        return command;
    }

    private static List<object?[]> Fit(string path, Action<string> warn)
    {
        using WaveformFile file = WaveformFile.Open(path, warn);
        if (file.Segments.Sum(segment => segment.SampleCount) > MostSamples)
        {
            throw new InvalidDataException($"{path}: over {MostSamples:N0} samples. Cut the release out first.");
        }

        List<object?[]> rows = [];
        List<string> doubts = [];
        foreach (Segment segment in file.Segments)
        {
            int[] counts = new int[segment.SampleCount];
            file.OpenReader(segment).Read(counts, Counts.Normalising(file.Measure(segment)));
            if (RecordedSwing.Find(counts, segment.SampleRateHz) is not { } swing)
            {
                doubts.Add($"{path}: no free swing in {segment.Id} from {Cells.Time(segment.Start)}.");
                continue;
            }

            if (swing.Misfit > PoorMisfit)
            {
                doubts.Add($"{path}: the fit leaves {swing.Misfit:P0} of the swing in {segment.Id} unexplained.");
            }

            if (!swing.IsWhole)
            {
                doubts.Add($"{path}: {segment.Id} ends before its swing does, so the error is understated.");
            }

            DateTime start = segment.TimeAt(swing.FirstSample);
            rows.Add(
                [swing.NaturalHz, swing.Damping, swing.Misfit, swing.Error, segment.Id, start, swing.Seconds]);
        }

        if (rows.Count == 0)
        {
            throw new InvalidDataException($"{path}: no free swing stands clear of the noise after the largest peak.");
        }

        doubts.ForEach(warn);
        return rows;
    }
}
