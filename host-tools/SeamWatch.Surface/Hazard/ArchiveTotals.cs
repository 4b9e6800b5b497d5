using SeamWatch.Analysis.Energy;
using SeamWatch.Analysis.Hazard;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Hazard;

/// <summary>
/// The periods of an archive. The nodes were listening only where they sent sums. An imported catalogue is taken to be
/// complete from its first event's period to its last's, as a file is.
/// </summary>
internal sealed class ArchiveTotals
{
    private const EmissionDoubts GraveDoubts = EmissionDoubts.LowerBound | EmissionDoubts.GammaAssumed
        | EmissionDoubts.GammaAtBound | EmissionDoubts.GammaJump;

    /// <summary>An imported event this near to one of our own tremors is the same one.</summary>
    private static readonly TimeSpan SameTremorWithin = TimeSpan.FromSeconds(2);

    /// <summary>No sum is longer.</summary>
    private static readonly TimeSpan LongestSum = TimeSpan.FromHours(1);

    private readonly Archive _archive;
    private readonly Site _site;
    private readonly Calendar _calendar;
    private readonly TimeRange? _sums;

    public ArchiveTotals(Archive archive, Site site, Calendar calendar)
    {
        (_archive, _site, _calendar, _sums) = (archive, site, calendar, archive.SumSpan());
        if (archive.ImportedSpan() is { } imported)
        {
            Catalogued = new Period(calendar.At(imported.From).Start, calendar.At(imported.To).End);
        }

        // A tremor is reported before the sum that holds it, and must raise its alarm at once.
        DateTime?[] ends = [_sums?.To, Catalogued?.End, archive.LatestTremorTime()];
        if (new[] { _sums?.From, Catalogued?.Start, ends[^1] }.Min() is { } first && ends.Max() is { } now)
        {
            bool tooLong = (now - first) / calendar.UsualLength > Tally.MostPeriods;
            Span = new TimeRange(calendar.At(tooLong ? now - (calendar.UsualLength * Tally.MostPeriods) : first).Start,
                now);
        }
    }

    /// <summary>From the first period's start to "now", the end of the data. Null in an empty archive.</summary>
    public TimeRange? Span { get; }

    public Period? Catalogued { get; }

    /// <summary>Every period to the open one, with all of its totals.</summary>
    public List<PeriodTotals> All() => Span is { } span ? Complete(Tremors(span)) : [];

    /// <summary>The tremors and the coverage of the periods that hold any part of the range.</summary>
    public List<PeriodTotals> Tremors(TimeRange range)
    {
        List<Period> periods = [.. _calendar.Over(range)];
        var tally = new Tally(_calendar);
        foreach ((DateTime time, double? joules) in _archive.TremorEnergies(
            new Period(periods[0].Start, periods[^1].End), SameTremorWithin))
        {
            tally.Add(time, joules);
        }

        return [.. periods.Select(period => tally.TotalsOf(period, Coverage(period)))];
    }

    /// <summary>
    /// Adds the live emission, which rests on nothing later, to the period in which it ends, and marks the open period.
    /// </summary>
    public List<PeriodTotals> Complete(List<PeriodTotals> periods)
    {
        ILookup<DateTime, EmissionRow> emissions = _archive
            .EmissionsIn(new TimeRange(periods[0].Start, periods[^1].End))
            .Where(row => row.Live.EnergyJoules is not null)
            .ToLookup(row => _calendar.At(row.Period.End.AddTicks(-1)).Start);
        return [.. periods.Select(period =>
        {
            IEnumerable<EmissionRow> rows = emissions[period.Start];
            bool open = period.End > Span!.Value.To;
            bool unheard = !open && _site.Longwalls.Any(
                longwall => longwall.WorksAt(period.Start) && !rows.Any(row => row.Longwall == longwall.Name));
            return period with
            {
                EmissionJoules = rows.Sum(row => row.Live.EnergyJoules!.Value.Value),
                Pulses = rows.Sum(row => row.Pulses),
                Doubts = (period.Doubts & HazardDoubts.Unsized) | (open ? HazardDoubts.Open : 0)
                    | (unheard ? HazardDoubts.NoEmission : 0)
                    | (rows.Any(row => MayBeFarOut(row.Live)) ? HazardDoubts.DoubtfulEmission : 0),
            };
        })];
    }

    private static bool MayBeFarOut(EmissionValues emission) =>
        (emission.Doubts & GraveDoubts) != 0
        || (emission.Doubts.HasFlag(EmissionDoubts.Disagree) && emission.Suspect is null);

    private double Coverage(Period period) => Catalogued?.Holds(period.Start) == true ? 1
        : _sums is { } sums && period.End > sums.From && period.Start < sums.To
            ? Tally.Covered(period, _archive.LiveStretches(period with { Start = period.Start - LongestSum }))
            : 0;
}
