namespace SeamWatch.Formats;

/// <summary>A stretch of a file's bytes.</summary>
internal readonly record struct Extent(long Offset, long End);

/// <summary>One channel's samples with no gap among them, still in their file.</summary>
/// <param name="IsCounts">
/// The file holds integers; otherwise the samples are in units that only its author knows.
/// </param>
internal sealed record Segment(ChannelId Id, DateTime Start, double SampleRateHz, long SampleCount, bool IsCounts)
{
    public const double LowestRateHz = 1e-6;
    public const double HighestRateHz = 1e7;

    /// <summary>Where the samples are, in order of time.</summary>
    public required IReadOnlyList<Extent> Extents { get; init; }

    /// <summary>
    /// How the extents hold bare samples. Null where they hold miniSEED records, which say so themselves.
    /// </summary>
    public SampleCoding? Coding { get; init; }

    /// <summary>
    /// What else the headers hold that a <see cref="Trace"/> does not, in words. Null for nothing of note.
    /// </summary>
    public string? Extras { get; init; }

    /// <summary>When the sample after the last would be.</summary>
    public DateTime End => TimeAt(SampleCount);

    /// <summary>From the index and the rate, so that no rounded sample period is ever added up.</summary>
    public DateTime TimeAt(double sample) =>
        Start.AddTicks((long)Math.Round(sample * TimeSpan.TicksPerSecond / SampleRateHz));

    /// <summary>
    /// Whether the rate is a real one, and all samples lie well inside the years that a time can hold.
    /// </summary>
    public static bool IsPlausible(double startTicks, double rateHz, long samples) =>
        rateHz is >= LowestRateHz and <= HighestRateHz
        && startTicks > 1000 * 365.0 * TimeSpan.TicksPerDay
        && startTicks + (samples / rateHz * TimeSpan.TicksPerSecond) < 9000 * 365.0 * TimeSpan.TicksPerDay;
}
