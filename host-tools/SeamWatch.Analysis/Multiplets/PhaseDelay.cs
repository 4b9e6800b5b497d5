namespace SeamWatch.Analysis.Multiplets;

/// <summary>How much later, in UTC, one phase of an event reached a station than that of the master event.</summary>
internal readonly record struct PhaseDelay(TimeSpan Shift, double ErrorSeconds)
{
    private const double LeastCoherence = 0.8;
    private const double TimedPeriods = 2;

    /// <summary>
    /// No two real waveforms are so alike that they can be timed to less than this share of a period.
    /// </summary>
    private const double LeastErrorPeriods = 0.003;

    /// <summary>
    /// Times the phase's first cycles alone: its coda left the source in other directions, and is delayed otherwise.
    /// </summary>
    /// <param name="channels">One station's records of the master and of the member.</param>
    /// <param name="afterOnsetSeconds">Where the phase begins in the master: 0 for P.</param>
    /// <param name="longestSeconds">How long it has before the next phase.</param>
    /// <returns>The weighted mean over the channels that are coherent; null if none is.</returns>
    public static PhaseDelay? Measure(
        IEnumerable<(EventRecord Master, EventRecord Member)> channels, double afterOnsetSeconds, double longestSeconds)
    {
        PhaseDelay[] found = [.. channels
            .Select(pair =>
                Measure(pair.Master, pair.Member.AtRate(pair.Master.RateHz), afterOnsetSeconds, longestSeconds))
            .OfType<PhaseDelay>().OrderBy(delay => delay.ErrorSeconds)];
        if (found is not [var best, ..])
        {
            return null;
        }

        // A channel that disagrees with the best has skipped a cycle.
        (double Seconds, double Weight)[] agreeing = [.. found
            .Where(delay => Math.Abs((delay.Shift - best.Shift).TotalSeconds) <= 5 * delay.ErrorSeconds)
            .Select(delay => ((delay.Shift - best.Shift).TotalSeconds, 1 / (delay.ErrorSeconds * delay.ErrorSeconds)))];
        double mean = agreeing.Sum(delay => delay.Seconds * delay.Weight) / agreeing.Sum(delay => delay.Weight);
        return best with { Shift = best.Shift + TimeSpan.FromSeconds(mean) };
    }

    private static PhaseDelay? Measure(
        EventRecord master, EventRecord member, double afterOnsetSeconds, double longestSeconds)
    {
        double period = Math.Max(4, master.PeriodSamples), start = master.Onset + (afterOnsetSeconds * master.RateHz);
        int from = (int)Math.Max(0, start - period);
        int to = (int)Math.Ceiling(start + Math.Min(TimedPeriods * period, longestSeconds * master.RateHz));
        int lag = Correlation.BestLag(
            master.Samples, member.Samples, from..to, member.Onset - master.Onset, period, period);
        return to <= Math.Min(master.Samples.Length, member.Samples.Length - lag)
            && Delay.Refine(master.Samples, member.Samples, from, to, lag) is { Coherence: >= LeastCoherence } delay
                ? new PhaseDelay(
                    member.TimeAt(delay.Samples) - master.Start,
                    double.Hypot(delay.ErrorSamples, LeastErrorPeriods * period) / master.RateHz)
                : null;
    }
}
