namespace SeamWatch.Surface;

/// <summary>A stretch of UTC, both ends included.</summary>
internal readonly record struct TimeRange(DateTime From, DateTime To)
{
    public static TimeRange All => new(DateTime.MinValue, DateTime.MaxValue);

    public TimeRange Widened(TimeSpan margin) => new(From - margin, To + margin);

    public TimeRange Union(TimeRange other) =>
        new(From < other.From ? From : other.From, To > other.To ? To : other.To);
}
