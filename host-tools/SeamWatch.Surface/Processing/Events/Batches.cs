namespace SeamWatch.Surface.Processing.Events;

/// <summary>
/// Cuts the stream of detections into batches that are associated apart, so that a change costs only its own batch.
/// A cut falls at each lull that no event could span; in a minute with no lull, at the longest wait between two onsets.
/// Cuts thus depend on the detections alone, not on when they came, and no batch is longer than two minutes.
/// </summary>
/// <param name="reachSeconds">
/// From a pulse's duration, how long after its onset another may be of the same event.
/// </param>
internal sealed class Batches(Func<double, double> reachSeconds)
{
    private static readonly TimeSpan Minute = TimeSpan.FromMinutes(1);

    private readonly TimeSpan _longestReach = TimeSpan.FromSeconds(reachSeconds(double.PositiveInfinity));

    /// <summary>The detections that <see cref="Touching"/> must be given.</summary>
    public TimeRange Context(TimeRange changed) => new(Known(changed).From - _longestReach, Known(changed).To);

    /// <summary>The batches that a change may have altered, in order of time.</summary>
    public List<List<HeardPulse>> Touching(TimeRange changed, List<HeardPulse> pulses)
    {
        (DateTime from, DateTime to) = Known(changed);
        List<TimeRange> lulls = Lulls(pulses, from, to);
        List<DateTime> forced = [];
        for (DateTime minute = from; minute < to; minute += Minute)
        {
            if (!lulls.Exists(lull => lull.From < minute + Minute && lull.To > minute))
            {
                forced.Add(EndOfLongestWait(pulses, minute));
            }
        }

        // A batch starts at its cut. New data can close a lull but not open one, so any lull beside the change is a
        // safe end. A forced cut is safe only in a minute that the change cannot reach.
        DateTime[] cuts = [.. lulls.Select(lull => lull.To).Concat(forced).Distinct().Order()];
        DateTime start = lulls.Where(lull => lull.From < changed.From).Select(lull => lull.To)
            .Concat(forced.Where(cut => cut <= from + Minute)).DefaultIfEmpty(from).Max();
        DateTime end = lulls.Where(lull => lull.To > changed.To).Select(lull => lull.To)
            .Concat(forced.Where(cut => cut > to - Minute)).DefaultIfEmpty(to).Min();
        return
        [
            .. pulses.Where(pulse => pulse.Time >= start && pulse.Time < end)
                .GroupBy(pulse => Array.BinarySearch(cuts, pulse.Time) is var at && at >= 0 ? at + 1 : ~at)
                .Select(batch => batch.ToList()),
        ];
    }

    private static DateTime Floor(DateTime time) => time.AddTicks(-(time.Ticks % Minute.Ticks));

    /// <summary>Whole minutes, of which the first and the last are out of the change's reach.</summary>
    private TimeRange Known(TimeRange changed) =>
        new(Floor(changed.From) - Minute, Floor(changed.To + _longestReach) + (2 * Minute));

    /// <summary>The stretches that no pulse reaches, each up to the next onset.</summary>
    private List<TimeRange> Lulls(List<HeardPulse> pulses, DateTime from, DateTime to)
    {
        List<TimeRange> lulls = [];
        DateTime reached = from;
        foreach (HeardPulse pulse in pulses)
        {
            if (pulse.Time > reached)
            {
                lulls.Add(new TimeRange(reached, pulse.Time));
            }

            DateTime reach = pulse.Time.AddSeconds(reachSeconds(pulse.DurationSeconds));
            reached = reach > reached ? reach : reached;
        }

        return reached < to ? [.. lulls, new TimeRange(reached, to)] : lulls;
    }

    /// <summary>
    /// A large tremor holds every detector open, which is a long wait too; so time in a coda counts last.
    /// </summary>
    private DateTime EndOfLongestWait(List<HeardPulse> pulses, DateTime minute)
    {
        List<(DateTime End, TimeSpan Quiet, TimeSpan Wait)> waits = [];
        DateTime previous = minute, ringing = minute;
        foreach (HeardPulse pulse in pulses.TakeWhile(pulse => pulse.Time < minute + Minute))
        {
            if (pulse.Time >= minute)
            {
                waits.Add((pulse.Time, pulse.Time - ringing, pulse.Time - previous));
                previous = pulse.Time;
            }

            DateTime coda = pulse.Time.AddSeconds(reachSeconds(pulse.DurationSeconds) - reachSeconds(0));
            ringing = coda > ringing ? coda : ringing;
        }

        waits.Add((minute + Minute, minute + Minute - ringing, minute + Minute - previous));
        return waits.MaxBy(each => (Math.Max(each.Quiet.Ticks, 0), each.Wait)).End;
    }
}
