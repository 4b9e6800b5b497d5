namespace SeamWatch.Cli.Picking;

/// <summary>How the detections in one record compare with the analyst's pick.</summary>
/// <param name="Best">The detection with the highest SNR, which alone can be a hit.</param>
/// <param name="FalseAlarms">Other detections before the analyst's P.</param>
/// <param name="Later">Other detections from the analyst's P on, such as S waves and aftershocks.</param>
internal sealed record Verdict(
    AnalystPick Analyst, RecordedPulse? Best, double? ErrorSeconds, bool Hit, int FalseAlarms, int Later)
{
    /// <summary>Five samples, but no less than 2 ms: on fast channels an analyst's own error is about 1 ms.</summary>
    public static double DefaultToleranceSeconds(double rateHz) => Math.Max(5 / rateHz, 0.002);

    /// <summary>Each detection of a record is judged against the nearest of the analyst's picks in it.</summary>
    public static IEnumerable<Verdict> OfEach(
        AnalystPick[] picks, IEnumerable<RecordedPulse> pulses, double? toleranceSeconds)
    {
        static (double?, DateTime?) Onset(AnalystPick pick) => (pick.Sample, pick.Time);
        var shares = pulses.ToLookup(pulse => Onset(picks.MinBy(pick => Math.Abs(pick.SamplesTo(pulse)))!));
        return picks.Select(pick => Of(pick, [.. shares[Onset(pick)]], toleranceSeconds));
    }

    public static Verdict Of(AnalystPick analyst, IReadOnlyList<RecordedPulse> pulses, double? toleranceSeconds)
    {
        if (pulses.MaxBy(pulse => pulse.Snr) is not { } best)
        {
            return new Verdict(analyst, null, null, false, 0, 0);
        }

        double Error(RecordedPulse pulse) => analyst.SamplesTo(pulse) / pulse.Channel.RateHz;
        double tolerance = (toleranceSeconds ?? DefaultToleranceSeconds(best.Channel.RateHz)) * (1 + 1e-9);
        int early = pulses.Count(pulse => pulse != best && Error(pulse) < -tolerance);
        return new Verdict(
            analyst, best, Error(best), Math.Abs(Error(best)) <= tolerance, early, pulses.Count - 1 - early);
    }

    /// <summary>Whether the error is within so many of the pick's own standard errors.</summary>
    public bool IsWithin(double sigmas) => Math.Abs(ErrorSeconds ?? double.NaN) <= sigmas * Best?.UncertaintySeconds;
}
