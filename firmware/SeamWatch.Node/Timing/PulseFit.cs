namespace SeamWatch.Node.Timing;

/// <summary>
/// Follows a train of one-second pulses through the sample count: a Kalman filter on where the last pulse fell and how
/// long a second is. It learns the pulses' jitter, so it averages coarse stamps for long and follows clean
/// ones closely.
/// </summary>
/// <remarks>
/// Variances are in s², s²/s and (s/s)². Positions stay integers; only small differences are doubles.
/// </remarks>
internal sealed class PulseFit(double nominalSecondQ16)
{
    // The crystal's rate is taken to wander by 0.04 ppm in a second, and so by 1 ppm in ten minutes.
    private const double WanderVariance = 0.04e-6 * 0.04e-6;
    private const double FirstRateVariance = 300e-6 * 300e-6;
    private const double FirstJitterVariance = 50e-6 * 50e-6;
    private const double LeastJitterVariance = 2e-6 * 2e-6;
    private const int JitterMemoryPulses = 32;

    // A pulse is refused beyond five standard deviations, but never for one tick of a 10 kHz interrupt stamp.
    private const double GateVariances = 25;
    private const double LeastGateVariance = 150e-6 * 150e-6;

    /// <summary>How many pulses the fit rests on, up to <see cref="JitterMemoryPulses"/>.</summary>
    public int Pulses;

    public long FirstPulseQ16;

    /// <summary>The fitted position of the last pulse.</summary>
    public long PulseQ16;

    /// <summary>The fitted length of a second.</summary>
    public double SecondQ16;

    private double _remainderQ16;
    private double _phaseVariance;
    private double _covariance;
    private double _rateVariance;
    private double _jitterVariance;

    public void Restart(long sampleQ16)
    {
        Pulses = 1;
        FirstPulseQ16 = PulseQ16 = sampleQ16;
        SecondQ16 = nominalSecondQ16;
        _remainderQ16 = 0;
        _phaseVariance = _jitterVariance = FirstJitterVariance;
        _covariance = 0;
        _rateVariance = FirstRateVariance;
    }

    /// <summary>Whether a pulse falls a whole number of seconds after the last, as nearly as can be expected.</summary>
    public bool Foresees(long sampleQ16)
    {
        double miss = Miss(sampleQ16, out double seconds) / nominalSecondQ16;
        return seconds >= 1
            && miss * miss <= (GateVariances * (VarianceAfter(seconds) + _jitterVariance)) + LeastGateVariance;
    }

    /// <summary>Takes in a pulse that the fit <see cref="Foresees"/>.</summary>
    public void Add(long sampleQ16)
    {
        double missQ16 = Miss(sampleQ16, out double seconds);
        double phaseVariance = VarianceAfter(seconds);
        double missVariance = phaseVariance + _jitterVariance;
        double covariance = _covariance + (seconds * (_rateVariance + (WanderVariance * seconds / 2)));
        double distrust = _jitterVariance / missVariance;
        long correctionQ16 = Real.Round(-distrust * missQ16);
        PulseQ16 = sampleQ16 + correctionQ16;
        _remainderQ16 = (-distrust * missQ16) - correctionQ16;
        SecondQ16 += covariance / missVariance * missQ16;
        _phaseVariance = distrust * phaseVariance;
        _covariance = distrust * covariance;
        _rateVariance += (WanderVariance * seconds) - (covariance * covariance / missVariance);
        LearnJitter(distrust * missQ16 * missQ16 / (nominalSecondQ16 * nominalSecondQ16));
    }

    /// <summary>The variance of a time that is this long after the last pulse.</summary>
    public double VarianceAfter(double seconds) =>
        _phaseVariance + (seconds * ((2 * _covariance) + (seconds * (_rateVariance + (WanderVariance * seconds / 3)))));

    private double Miss(long sampleQ16, out double seconds)
    {
        double elapsedQ16 = sampleQ16 - PulseQ16 - _remainderQ16;
        seconds = Real.Round(elapsedQ16 / SecondQ16);
        return elapsedQ16 - (seconds * SecondQ16);
    }

    private void LearnJitter(double observedVariance)
    {
        if (Pulses < JitterMemoryPulses)
        {
            Pulses++;
        }

        _jitterVariance += (observedVariance + LeastJitterVariance - _jitterVariance) / JitterMemoryPulses;
    }
}
