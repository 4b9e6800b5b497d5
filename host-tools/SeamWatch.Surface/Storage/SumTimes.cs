using SeamWatch.Surface.Sites;

namespace SeamWatch.Surface.Storage;

/// <summary>When the nodes were listening, as their sums tell it.</summary>
internal static class SumTimes
{
    /// <summary>
    /// A node that has never been told the time counts from its build date, so its sums fit no period.
    /// </summary>
    public const string Dated = "time_quality != 'unsynchronised'";

    /// <summary>From the start of the first sum to the end of the last. Null in an archive with none.</summary>
    public static TimeRange? SumSpan(this Archive archive) => archive.Query(
        $"""
        SELECT (SELECT min(start_time) FROM sums WHERE {Dated}), max(end_time) FROM sums
        WHERE {Dated} AND start_time = (SELECT max(start_time) FROM sums WHERE {Dated})
        """,
        row => row.TimeOrNull(0) is { } first ? new TimeRange(first, row.Time(1)) : (TimeRange?)null).Single();

    /// <summary>The calendar's periods in which a sum starts, however long the silences between them.</summary>
    public static IEnumerable<Period> PeriodsWithSums(this Archive archive, Calendar calendar, TimeRange range)
    {
        DateTime from = calendar.At(range.From).Start;
        const string FirstFrom = $"SELECT min(start_time) FROM sums WHERE start_time >= ?1 AND {Dated}";
        while (archive.Query(FirstFrom, row => row.TimeOrNull(0), from).Single() is { } next
            && calendar.At(next) is var period && period.Start <= range.To)
        {
            yield return period;
            from = period.End;
        }
    }

    /// <summary>The stretches in which some channel that was not stuck was listening. They may overlap.</summary>
    public static IEnumerable<Period> LiveStretches(this Archive archive, Period within) => archive.Query(
        $"""
        SELECT start_time, max(live_s) FROM sums
        WHERE start_time >= ?1 AND start_time < ?2 AND {Dated}
        AND (noise_m_per_s IS NOT 0 OR pulses > 0) GROUP BY start_time
        """,
        row => new Period(row.Time(0), row.Time(0).AddSeconds(row.Real(1))), within.Start, within.End);
}
