using System.CommandLine;
using SeamWatch.Cli.Output;
using SeamWatch.Formats;

namespace SeamWatch.Cli.Commands;

internal static class InfoCommand
{
    private static readonly string[] Columns =
        ["file", "channel", "start", "sample_rate_hz", "samples", "min", "max", "duration_s"];

    public static Command Create()
    {
        Argument<string[]> files = Options.Files("miniSEED 2 or 3, SAC or CSV.");
        Option<OutputFormat> format = Options.Format();
        var command = new Command(
            "info",
            "List the continuous segments in waveform files, and check every sample."
            + "\n\nExample: seamwatch info shift.mseed")
        {
            files, format,
        };
        command.SetAction(call =>
        {
            // One bad file among many is reported, and does not hide the rest.
            List<string> faults = [];
            List<object?[]> rows = [.. call.GetRequiredValue(files).SelectMany(path => Rows(path, call.Warn, faults))];
            if (rows.Count > 0)
            {
                Listing.Write(call.Output(), call.GetValue(format), Columns, rows);
            }

            faults.ForEach(fault => call.Errors().WriteLine($"error: {fault}"));
            return faults.Count == 0 ? 0 : 1;
        });
        return command;
    }

    private static List<object?[]> Rows(string path, Action<string> warn, List<string> faults)
    {
        try
        {
            using var file = WaveformFile.Open(path, warn);
            return [.. file.Segments.Select(segment => Row(path, segment, file.Measure(segment)))];
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            faults.Add(fault.Message);
            return [];
        }
    }

    private static object?[] Row(string path, Segment segment, SampleRange range)
    {
        // As integers, counts are printed in full in a table too.
        object Sample(double value) => segment.IsCounts ? (long)value : (object)value;
        return
        [
            path, segment.Id, segment.Start, segment.SampleRateHz, segment.SampleCount,
            Sample(range.Min), Sample(range.Max), segment.SampleCount / segment.SampleRateHz,
        ];
    }
}
