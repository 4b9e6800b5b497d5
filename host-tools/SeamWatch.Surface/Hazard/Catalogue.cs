using SeamWatch.Analysis.Hazard;
using SeamWatch.Formats;
using SeamWatch.Surface.Sites;

namespace SeamWatch.Surface.Hazard;

/// <summary>The periods of a catalogue file.</summary>
internal static class Catalogue
{
    /// <summary>More than the largest earthquake radiates.</summary>
    private const double MostJoules = 1e20;

    /// <summary>From the first event's period to the one after the last event's, which is open.</summary>
    /// <param name="outages">In order of their starts. Any other time with no event is quiet.</param>
    /// <param name="until">When the record ends, if that is after its last event.</param>
    public static IEnumerable<PeriodTotals> Read(
        string path, Calendar calendar, IReadOnlyList<Period> outages, DateTime? until, Action<string> warn)
    {
        Tally tally = ReadEvents(path, calendar, warn);
        TimeRange span = tally.Span ?? throw new InvalidDataException($"{path}: there are no events in it.");
        if (until < span.To)
        {
            throw new InvalidDataException(
                $"{path}: its last event, at {Cells.Time(span.To)}, is after the end that was given.");
        }

        DateTime now = until ?? calendar.At(span.To).End;
        if ((now - span.From) / calendar.UsualLength > Tally.MostPeriods)
        {
            throw new InvalidDataException(
                $"{path}: from {Cells.Time(span.From)} to {Cells.Time(now)} is more than {Tally.MostPeriods} periods. "
                + "Check the dates.");
        }

        return Totals(tally, calendar.Over(span with { To = now }), outages, now);
    }

    public static List<Period> ReadOutages(string path)
    {
        using Table table = Table.Open(path, "start", "end", "from", "to", "start_time", "end_time");
        TableColumn start = table.Require("start", "from", "start time", "start date", "begin");
        TableColumn end = table.Require("end", "to", "end time", "end date", "until", "stop");
        List<Period> outages = [];
        while (table.Read())
        {
            // One with no end is still going on.
            var outage = new Period(table.Time(start), table.OptionalTime(end) ?? DateTime.MaxValue);
            outages.Add(outage.End >= outage.Start ? outage : throw table.Bad(end, "is before the outage's start"));
        }

        return [.. outages.OrderBy(outage => outage.Start)];
    }

    private static IEnumerable<PeriodTotals> Totals(
        Tally tally, IEnumerable<Period> periods, IReadOnlyList<Period> outages, DateTime now)
    {
        List<Period> current = [];
        int next = 0;
        foreach (Period period in periods)
        {
            current.RemoveAll(outage => outage.End <= period.Start);
            for (; next < outages.Count && outages[next].Start < period.End; next++)
            {
                current.Add(outages[next]);
            }

            PeriodTotals totals = tally.TotalsOf(period, 1 - Tally.Covered(period, current));
            yield return period.End > now
                ? totals with { Coverage = 0, Doubts = totals.Doubts | HazardDoubts.Open }
                : totals;
        }
    }

    private static Tally ReadEvents(string path, Calendar calendar, Action<string> warn)
    {
        using Table table = Table.Open(path, "time", "energy_j");
        TableColumn time = table.Require("time"), energy = table.Require("energy_j");
        TableColumn? kind = table.Find("kind");
        var tally = new Tally(calendar);
        HashSet<(DateTime, double?)> seen = [];
        (int unsized, int repeated, long firstRepeat) = (0, 0, 0);
        while (table.Read())
        {
            DateTime at = table.Time(time);
            double? joules = table.OptionalNumber(energy);
            if (joules is < 0 or > MostJoules)
            {
                throw table.Bad(energy, "must be from 0 to 1e20 joules, and not a logarithm");
            }

            if (at.Year is < 1800 or > 2500)
            {
                throw table.Bad(time, "must lie in the years 1800 to 2500");
            }

            // The rows of `seamwatch events` that are not tremors: an emission pulse there has no energy of its own.
            string? label = table.OptionalText(kind)?.ToLowerInvariant();
            if (label is "machinery" or "electrical" || (label is "ae" && joules is null))
            {
                continue;
            }

            unsized += joules is null ? 1 : 0;
            firstRepeat = !seen.Add((at, joules)) && repeated++ == 0 ? table.Line : firstRepeat;
            tally.Add(at, joules);
        }

        // Z would fall as if the mine were quiet.
        if (unsized > 0 && seen.All(each => each.Item2 is null))
        {
            throw new InvalidDataException(
                $"{path}: no event has an energy. The column {Table.Quote(energy.Name)} is empty.");
        }

        if (unsized > 0)
        {
            warn($"{path}: {unsized} events have no energy. Their periods are flagged 'unsized'.");
        }

        if (repeated > 0)
        {
            warn(
                $"{path}: {repeated} rows repeat the time and energy of another, the first at line {firstRepeat}. "
                + "Each is counted.");
        }

        return tally;
    }
}
