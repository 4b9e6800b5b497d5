namespace SeamWatch.Node.Timing;

/// <summary>What a pulse did to the <see cref="PulseTracker"/>.</summary>
internal enum PulseOutcome
{
    /// <summary>It belongs to no train that is believed, or not yet.</summary>
    Unused,

    /// <summary>It refined the fit.</summary>
    Followed,

    /// <summary>It proved a new train, whose fit has replaced the old.</summary>
    NewTrain,
}

/// <summary>
/// Decides which pulses to believe. A train, whether the first, the first after a silence or one shifted by samples
/// that were lost unseen, has to prove itself in a rival fit, so that no false pulse can move the clock.
/// </summary>
internal sealed class PulseTracker(double nominalSecondQ16)
{
    private const int PulsesToLock = 4;
    private const int PulsesToContest = 2;
    private const double CurrentSeconds = 3.5;
    private const double RivalLastsSeconds = 1.5;
    private const double BoundDeviations = 3;

    // 10 ms is some 40 m of rock: a time that may be further out would harm a location.
    private const double HoldoverLimitSeconds = 0.01;

    // What averaging cannot remove: the bias of timing an edge between two samples.
    private const double EdgeBiasQ16 = 0.01 * 65536;

    /// <summary>The train that is believed. It has no pulses until there is one.</summary>
    public PulseFit Fit = new(nominalSecondQ16);

    /// <summary>Pulses that fell off the seconds of a train that was believed.</summary>
    public int Strays;

    private PulseFit _rival = new(nominalSecondQ16);
    private bool _contested;
    private long _resumedQ16;

    public PulseOutcome Offer(long sampleQ16)
    {
        bool foreseen = Holds(sampleQ16) && Fit.Foresees(sampleQ16);
        if (foreseen && IsCurrent(sampleQ16))
        {
            return Follow(sampleQ16);
        }

        Strays += Holds(sampleQ16) && !foreseen ? 1 : 0;
        if (_rival.Pulses == 0 || sampleQ16 - _rival.PulseQ16 > RivalLastsSeconds * nominalSecondQ16)
        {
            _rival.Restart(sampleQ16);
            return PulseOutcome.Unused;
        }

        if (!_rival.Foresees(sampleQ16))
        {
            return PulseOutcome.Unused;
        }

        _rival.Add(sampleQ16);
        _contested = !foreseen && _rival.Pulses >= PulsesToContest;
        if (_rival.Pulses < PulsesToLock)
        {
            return PulseOutcome.Unused;
        }

        // The old fit knows the rate far better than four pulses do, so it stays if it foresaw them.
        _resumedQ16 = _rival.FirstPulseQ16;
        return foreseen ? Follow(sampleQ16) : Replace();
    }

    /// <summary>Whether the fit can be carried to this sample within the limit of holdover.</summary>
    public bool Holds(long sampleQ16) => Fit.Pulses > 0
        && BoundDeviations * BoundDeviations * Fit.VarianceAfter(SecondsFromPulses(sampleQ16))
            < HoldoverLimitSeconds * HoldoverLimitSeconds;

    /// <summary>Whether pulses were coming at this sample.</summary>
    public bool IsCurrent(long sampleQ16) => SecondsFromPulses(sampleQ16) < CurrentSeconds;

    /// <summary>
    /// Whether the sample is older than the train, or another train has since begun to say otherwise.
    /// </summary>
    public bool IsInDoubt(long sampleQ16) => sampleQ16 < Fit.FirstPulseQ16 || (_contested && sampleQ16 > Fit.PulseQ16);

    public double ErrorBoundSeconds(long sampleQ16) =>
        (BoundDeviations * Real.Sqrt(Fit.VarianceAfter(SecondsFromPulses(sampleQ16))))
        + (EdgeBiasQ16 / nominalSecondQ16);

    private PulseOutcome Follow(long sampleQ16)
    {
        Fit.Add(sampleQ16);
        _rival.Pulses = 0;
        _contested = false;
        return PulseOutcome.Followed;
    }

    private PulseOutcome Replace()
    {
        PulseFit beaten = Fit;
        Fit = _rival;
        _rival = beaten;
        _rival.Pulses = 0;
        _contested = false;
        return PulseOutcome.NewTrain;
    }

    /// <summary>How far a sample lies outside the present unbroken run of pulses.</summary>
    private double SecondsFromPulses(long sampleQ16)
    {
        long outsideQ16 = sampleQ16 < _resumedQ16 ? _resumedQ16 - sampleQ16 : sampleQ16 - Fit.PulseQ16;
        return outsideQ16 > 0 ? outsideQ16 / nominalSecondQ16 : 0;
    }
}
