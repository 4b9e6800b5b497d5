using System.CommandLine;
using SeamWatch.Cli.Output;
using SeamWatch.Formats;
using SeamWatch.Protocol;
using SeamWatch.Surface;
using SeamWatch.Surface.Bus;
using SeamWatch.Surface.Collection;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Nodes;

internal static class WaveformCommand
{
    private static readonly TimeSpan UsualDuration = TimeSpan.FromSeconds(2);

    public static Command Create()
    {
        Argument<int> id = NodeOptions.Id();
        Option<int?> input = NodeOptions.Input();
        Option<DateTime?> from = Options.Time(
            "--from", "Fetch what the node kept from this time on; by default it records now.");
        Option<TimeSpan?> duration = Options.Duration("--duration", "How much: 2s by default, 10m at most.");
        var file = new Option<string?>("--out")
        {
            Description = $"Write the samples, in counts, to this {WaveformWriter.Extensions}.",
            HelpName = "FILE",
        };
        Option<BusAddress> bus = Options.Bus();
        Option<OutputFormat> format = Options.Format();
        var command = new Command(
            "waveform",
            "Fetch samples from a node: of this moment, or of a detection that it still holds."
            + "\n\nExample: seamwatch node waveform 7 --duration 5s --out tap.mseed --bus slcan:/dev/ttyACM0")
        { id, input, from, duration, file, bus, format };
        command.SetAction(call =>
        {
            int node = call.GetValue(id);
            TimeSpan length = call.GetValue(duration) ?? UsualDuration;
            string? path = call.GetValue(file);
            Check(length, path, call.GetValue(from));
            List<SampleRun> runs = NodeOptions.OnBus(call.GetRequiredValue(bus), client =>
            {
                int[] inputs = [.. NodeOptions.InputsOf(node, client.StatusOf(node), call.GetValue(input))];
                if (inputs.Length > 1 && path is not null && WaveformWriter.FormatOf(path) == WaveformFormat.Sac)
                {
                    throw new UsageException(
                        $"SAC holds one input, and node {node} has {inputs.Length}. Add --input, or use .mseed.");
                }

                DateTime start = call.GetValue(from) ?? client.Record(node, length);
                return client.Download(node, inputs, new TimeRange(start, start + length));
            });
            if (runs.Count == 0)
            {
                throw new InvalidDataException($"Node {node} holds no samples of that time.");
            }

            if (path is not null)
            {
                WaveformWriter.Write(path, [.. runs.Select(ToTrace)], call.Warn);
            }

            Listing.Write(
                call.Output(), call.GetValue(format),
                ["node", "input", "start", "sample_rate_hz", "samples", "min", "max"],
                runs.Select(Row));
        });
        return command;
    }

    /// <summary>Before the download, which can take minutes.</summary>
    private static void Check(TimeSpan length, string? path, DateTime? from)
    {
        if (length > Waveforms.Longest)
        {
            throw new UsageException($"--duration is at most {Durations.Format(Waveforms.Longest)}.");
        }

        if (from?.Year is < 1900 or > 2100)
        {
            throw new UsageException("--from must be between 1900 and 2100.");
        }

        if (path is not null && WaveformWriter.FormatOf(path) is null)
        {
            throw new UsageException($"--out must end in {WaveformWriter.Extensions}.");
        }
    }

    private static object?[] Row(SampleRun run) =>
        [run.Node, run.Input, run.Start, run.SampleRateHz, run.Counts.Count, run.Counts.Min(), run.Counts.Max()];

    private static Trace ToTrace(SampleRun run) => new(
        new ChannelId("", $"N{run.Node}", "", $"IN{run.Input}"), run.Start, run.SampleRateHz,
        [.. run.Counts.Select(counts => (double)counts)], IsCounts: true);
}
