namespace SeamWatch.Formats;

/// <summary>Says how what a reader will find in a written file differs from the trace.</summary>
internal static class Losses
{
    public static void Report(
        string format, Trace trace, ChannelId id, DateTime start, double rateHz, Action<string> warn)
    {
        if (id != trace.Id)
        {
            warn($"{format} cannot hold the codes {Table.Quote(trace.Id.ToString())}, which become '{id}'.");
        }

        if (start != trace.Start)
        {
            warn($"{trace.Id}: {format} holds times to the microsecond, so the start is rounded.");
        }

        if (Math.Abs((rateHz / trace.SampleRateHz) - 1) > 1e-15)
        {
            warn(FormattableString.Invariant(
                $"{trace.Id}: {format} cannot hold the rate of {trace.SampleRateHz} Hz, which becomes {rateHz} Hz."));
        }
    }
}
