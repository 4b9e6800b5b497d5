namespace SeamWatch.Surface.Sites;

/// <summary>A stretch of UTC that includes its start and not its end.</summary>
internal readonly record struct Period(DateTime Start, DateTime End)
{
    public TimeSpan Length => End - Start;

    public DateTime Middle => Start + (Length / 2);

    public bool Holds(DateTime time) => time >= Start && time < End;
}

/// <summary>Cuts all of time into periods, with no gap and no overlap.</summary>
internal sealed class Calendar
{
    private readonly Func<DateTime, Period> _at;

    private Calendar(TimeSpan usualLength, Func<DateTime, Period> at) => (UsualLength, _at) = (usualLength, at);

    public TimeSpan UsualLength { get; }

    /// <summary>Equal periods, counted from midnight UTC on 1 January 1970 plus an offset.</summary>
    public static Calendar ByClock(TimeSpan length, TimeSpan offset = default) =>
        new(length, time => Cut(time, DateTime.UnixEpoch + offset, length));

    /// <summary>Shifts by the wall clock, so the one that holds a change of the clocks is shorter or longer.</summary>
    public static Calendar ByShift(IReadOnlyList<TimeOnly> starts, TimeZoneInfo zone)
    {
        IEnumerable<DateTime> StartsOn(DateOnly day) => starts.Select(start => ToUtc(day.ToDateTime(start), zone));
        return new Calendar(TimeSpan.FromDays(1) / starts.Count, time =>
        {
            DateOnly day = DateOnly.FromDateTime(time);
            DateTime[] edges = [.. Enumerable.Range(-2, 5).Select(day.AddDays).SelectMany(StartsOn)];
            return new Period(edges.Where(edge => edge <= time).Max(), edges.Where(edge => edge > time).Min());
        });
    }

    /// <summary>
    /// From each pass to the next. A longer wait, and the time before the first, is cut at <paramref name="longest"/>.
    /// </summary>
    public static Calendar ByPass(IReadOnlyList<DateTime> starts, TimeSpan longest)
    {
        DateTime[] sorted = [.. starts];
        return new Calendar(longest, time =>
        {
            int found = Array.BinarySearch(sorted, time), next = found >= 0 ? found + 1 : ~found;
            Period period = Cut(time, next > 0 ? sorted[next - 1] : DateTime.UnixEpoch, longest);
            return next < sorted.Length && sorted[next] < period.End ? period with { End = sorted[next] } : period;
        });
    }

    public Period At(DateTime utc) => _at(utc);

    /// <summary>Every period that holds any part of the range.</summary>
    public IEnumerable<Period> Over(TimeRange range)
    {
        for (Period period = At(range.From); period.Start <= range.To; period = At(period.End))
        {
            yield return period;
        }
    }

    private static Period Cut(DateTime time, DateTime origin, TimeSpan length)
    {
        long into = (((time - origin).Ticks % length.Ticks) + length.Ticks) % length.Ticks;
        return new Period(time.AddTicks(-into), time.AddTicks(length.Ticks - into));
    }

    /// <summary>A time that the clocks show twice is the first. One that they skip is read by the old clock.</summary>
    public static DateTime ToUtc(DateTime local, TimeZoneInfo zone) => DateTime.SpecifyKind(
        local - (zone.IsAmbiguousTime(local) ? zone.GetAmbiguousTimeOffsets(local).Max()
            : zone.GetUtcOffset(zone.IsInvalidTime(local) ? local.AddDays(-1) : local)),
        DateTimeKind.Utc);
}
