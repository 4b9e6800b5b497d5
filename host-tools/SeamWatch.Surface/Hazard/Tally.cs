using SeamWatch.Analysis.Hazard;
using SeamWatch.Surface.Sites;

namespace SeamWatch.Surface.Hazard;

/// <summary>Sums tremors into a calendar's periods. They may come in any order.</summary>
internal sealed class Tally(Calendar calendar)
{
    /// <summary>A record of more periods is a wrong date or a wrong unit: this is 57 years of half hours.</summary>
    public const int MostPeriods = 1_000_000;

    private readonly Dictionary<DateTime, (PeriodActivity Tremors, HazardDoubts Doubts)> _periods = [];
    private Period _last;

    /// <summary>From the first tremor to the last.</summary>
    public TimeRange? Span { get; private set; }

    /// <summary>The share of a period that lies in any of the stretches, which are in order of their starts.</summary>
    public static double Covered(Period period, IEnumerable<Period> stretches)
    {
        (DateTime reached, long ticks) = (period.Start, 0);
        foreach (Period stretch in stretches.TakeWhile(stretch => stretch.Start < period.End))
        {
            DateTime from = stretch.Start > reached ? stretch.Start : reached;
            DateTime to = stretch.End < period.End ? stretch.End : period.End;
            if (to > from)
            {
                (reached, ticks) = (to, ticks + (to - from).Ticks);
            }
        }

        return (double)ticks / period.Length.Ticks;
    }

    /// <param name="energyJoules">Null if it is unknown.</param>
    public void Add(DateTime time, double? energyJoules)
    {
        _last = _last.Holds(time) ? _last : calendar.At(time);
        (PeriodActivity tremors, HazardDoubts doubts) = _periods.GetValueOrDefault(_last.Start);
        _periods[_last.Start] = (
            tremors.WithTremor(energyJoules ?? 0, late: _last.End - time <= _last.Length * PeriodActivity.LateShare),
            doubts | (energyJoules is null ? HazardDoubts.Unsized : 0));
        Span = new TimeRange(time, time).Union(Span ?? new TimeRange(time, time));
    }

    public PeriodTotals TotalsOf(Period period, double coverage)
    {
        (PeriodActivity tremors, HazardDoubts doubts) = _periods.GetValueOrDefault(period.Start);
        return new PeriodTotals(period.Start, period.End, tremors, coverage, doubts);
    }
}
