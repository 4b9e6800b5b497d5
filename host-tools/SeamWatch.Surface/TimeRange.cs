namespace SeamWatch.Surface;

/// <summary>A stretch of UTC, both ends included.</summary>
internal readonly record struct TimeRange(DateTime From, DateTime To)
{
    public static TimeRange All => new(DateTime.MinValue, DateTime.MaxValue);

    /// <summary>
    /// A range as people ask for one. Its end is left out, so that ranges which meet share no event. An end that is
    /// not given is open.
    /// </summary>
    /// <returns>Null if it holds no time.</returns>
    public static TimeRange? UpTo(DateTime? from, DateTime? end) => (from ?? DateTime.MinValue) >= end
        ? null
        : new TimeRange(from ?? DateTime.MinValue, end?.AddTicks(-1) ?? DateTime.MaxValue);

    public TimeRange Widened(TimeSpan margin) => new(From - margin, To + margin);

    public TimeRange Union(TimeRange other) =>
        new(From < other.From ? From : other.From, To > other.To ? To : other.To);
}
