using System.CommandLine;
using SeamWatch.Analysis.Multiplets;
using SeamWatch.Cli.Output;
using SeamWatch.Formats;

namespace SeamWatch.Cli.Commands;

internal static class DelayCommand
{
    private const double LeastCoherence = 0.7;

    public static Command Create()
    {
        var first = new Argument<string>("A") { Description = "A waveform file." };
        var second = new Argument<string>("B") { Description = "A file with a like waveform." };
        Option<OutputFormat> format = Options.Format();
        var command = new Command(
            "delay",
            "Measure how much later the waveform sits in B than in A, each from its first sample. "
            + "Each channel that both have gives a row, the most coherent first.\n\n"
            + "Example: seamwatch delay a.mseed b.mseed")
        {
            first, second, format,
        };
        command.SetAction(call =>
        {
            List<Row> rows = Measure(call.GetRequiredValue(first), call.GetRequiredValue(second), call.Warn);
            Listing.Write(
                call.Output(), call.GetValue(format), ["delay_s", "coherence", "error_s", "channel", "flag"],
                rows.Select(row => new object?[]
                {
                    row.Delay.Samples / row.RateHz, row.Delay.Coherence,
                    row.Delay.ErrorSamples / row.RateHz, row.Channel,
                    row.Delay.Coherence < LeastCoherence ? "incoherent" : "",
                }));
        });
        return command;
    }

    private static List<Row> Measure(string pathA, string pathB, Action<string> warn)
    {
        List<Trace> a = EventFiles.Read(pathA, warn), b = EventFiles.Read(pathB, warn);
        Func<ChannelId, string> key = EventFiles.ChannelKey(
            [[.. a.Select(trace => trace.Id).Distinct()], [.. b.Select(trace => trace.Id).Distinct()]], warn);
        List<Row?> rows =
        [
            .. from inA in a.GroupBy(trace => key(trace.Id))
               join inB in b.GroupBy(trace => key(trace.Id)) on inA.Key equals inB.Key
               select Measure([.. inA], [.. inB]),
        ];
        if (rows.TrueForAll(row => row is null))
        {
            throw new InvalidDataException(rows.Count == 0
                ? $"{pathA} and {pathB} have no channel in common."
                : $"{pathA} and {pathB} have no waveform to compare: a record is flat, has values that are not "
                    + $"numbers, or has under {Transient.FewestSamples} samples.");
        }

        List<Row> measured = [.. rows.OfType<Row>().OrderByDescending(row => row.Delay.Coherence)];
        if (measured[0].Delay.Coherence < LeastCoherence)
        {
            warn($"the coherence is under {LeastCoherence}: the waveforms are unlike or noisy, "
                + "and the delay may mean nothing.");
        }

        return measured;
    }

    /// <summary>Of a channel with gaps the longest piece is used, and its time still counts from the first.</summary>
    private static Row? Measure(Trace[] piecesA, Trace[] piecesB)
    {
        Trace a = piecesA.MaxBy(piece => piece.Samples.Length)!, b = piecesB.MaxBy(piece => piece.Samples.Length)!;
        double rateHz = Math.Min(a.SampleRateHz, b.SampleRateHz);
        double skipped = (b.Start - piecesB[0].Start - (a.Start - piecesA[0].Start)).TotalSeconds * rateHz;
        return AtRate(a, rateHz) is { } first && AtRate(b, rateHz) is { } second
            && Delay.Between(first, second) is { } delay
            ? new Row(a.Id, rateHz, delay with { Samples = delay.Samples + skipped })
            : null;
    }

    private static float[]? AtRate(Trace trace, double rateHz) =>
        trace.Samples.Length * rateHz / trace.SampleRateHz >= Transient.FewestSamples
        && Array.TrueForAll(trace.Samples, double.IsFinite)
            ? Resampling.ToRate(
                RawSamples.Normalised(RawSamples.WithoutGlitches(trace.Samples)), trace.SampleRateHz, rateHz)
            : null;

    private sealed record Row(ChannelId Channel, double RateHz, Delay Delay);
}
