namespace SeamWatch.Formats;

/// <summary>A channel's SEED codes. Any of them may be empty.</summary>
internal readonly record struct ChannelId(string Network, string Station, string Location, string Channel)
{
    public override string ToString() => $"{Network}.{Station}.{Location}.{Channel}";
}

/// <summary>One channel's samples with no gap among them, as the file holds them.</summary>
/// <param name="Start">The UTC time of the first sample.</param>
/// <param name="IsCounts">
/// The file holds integers; otherwise the samples are in units that only its author knows.
/// </param>
internal sealed record Trace(ChannelId Id, DateTime Start, double SampleRateHz, double[] Samples, bool IsCounts)
{
    /// <summary>From the index and the rate, so that no rounded sample period is ever added up.</summary>
    public DateTime TimeAt(double sample) =>
        Start.AddTicks((long)Math.Round(sample * TimeSpan.TicksPerSecond / SampleRateHz));
}
