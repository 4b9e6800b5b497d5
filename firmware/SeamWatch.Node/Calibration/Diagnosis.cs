using SeamWatch.Node.Settings;
using SeamWatch.Protocol;

namespace SeamWatch.Node.Calibration;

/// <summary>Turns a run's releases into a sensor's constants and a verdict.</summary>
/// <remarks>
/// A slow tremor can bend one swing by several per cent and still leave a close fit. So constants are given only when
/// two releases agree on them.
/// </remarks>
internal sealed class Diagnosis(NodeSettings settings, Release release)
{
    private const double FullScaleCounts = 1 << 23;
    private const double OpenResistanceRatio = 1.5;
    private const double ShortedResistanceRatio = 0.25;

    // The current's own voltage must stand this far over the noise before its absence, or a swing's, is believed.
    private const double ClearOfNoise = 30;

    // Past these, errors in simulation begin to pass 2%.
    private const double WorstMisfit = 0.02;
    private const double WorstError = 0.008;
    private const double WorstDisagreement = 0.015;
    private const int ChangedPermille = 50;

    public readonly CalibrationResult Result = new();

    /// <summary>Whether the last release gave a clean swing.</summary>
    public bool Measured;

    private readonly CalibrationResult _blank = new();
    private double _naturalHz;
    private double _damping;
    private double _sensitivity;

    private double CountsPerOhm => settings[SettingKey.CalibrationMicroamps] * FullScaleCounts
        * settings[SettingKey.AmplifierGain] / settings[SettingKey.AdcFullScaleMicrovolts];

    /// <summary>The result is <see cref="SensorVerdict.Disturbed"/> until a release shows otherwise.</summary>
    public void Start(int channel)
    {
        Result.CopyFrom(_blank);
        Result.Channel = channel;
        Result.Verdict = SensorVerdict.Disturbed;
        Measured = false;
    }

    /// <summary>Judges the release that has just been fitted, and returns whether another is needed.</summary>
    public bool TakeRelease()
    {
        NoiseMeter noise = release.Noise;
        double heldCounts = Real.Abs(release.HeldCounts - noise.OffsetCounts);
        Result.OffsetCounts = Real.ToInt(noise.OffsetCounts);
        Result.NoiseCounts = Real.ToInt(noise.RmsCounts);
        Result.HumCounts = Real.ToInt(noise.HumRmsCounts);
        Result.HumHz = noise.HumHz;
        Result.ResistanceOhms = release.HeldAtFullScale ? 0 : Real.ToInt(heldCounts / CountsPerOhm);
        Result.MisfitPermille = release.Fit.Found ? Real.ToInt(release.Fit.Misfit * 1000) : 0;

        bool second = Measured;
        double firstHz = _naturalHz;
        double firstDamping = _damping;
        double firstSensitivity = _sensitivity;
        Measured = !release.Clipped && TryMeasure();
        if (!Measured && !second)
        {
            Result.Verdict = Fault(heldCounts, settings[SettingKey.SensorResistanceOhms] * CountsPerOhm);
        }
        else if (Measured && second
            && Agree(firstHz, _naturalHz) && Agree(firstDamping, _damping) && Agree(firstSensitivity, _sensitivity))
        {
            Result.NaturalMilliHz = Keep(SettingKey.LastNaturalMilliHz, firstHz, _naturalHz);
            Result.DampingPermille = Keep(SettingKey.LastDampingPermille, firstDamping, _damping);
            Result.SensitivityMillivoltsPerMps = Keep(SettingKey.LastSensitivity, firstSensitivity, _sensitivity);
            Result.Verdict = Result.ChangePermille > ChangedPermille ? SensorVerdict.Changed
                : noise.Hums ? SensorVerdict.Hum
                : SensorVerdict.Good;
        }
        else if (second && noise.Hums)
        {
            Result.Verdict = SensorVerdict.Hum;
        }

        return Measured && !second;
    }

    private SensorVerdict Fault(double heldCounts, double soundCounts)
    {
        double noiseCounts = release.Noise.RmsCounts;
        if (release.HeldAtFullScale)
        {
            return soundCounts * OpenResistanceRatio < FullScaleCounts ? SensorVerdict.Open : SensorVerdict.Clipped;
        }

        if (release.Clipped)
        {
            return SensorVerdict.Clipped;
        }

        bool swings = release.PeakCounts > (6 * noiseCounts) + (heldCounts / 25);
        if (!swings && heldCounts > (OpenResistanceRatio * soundCounts) + noiseCounts)
        {
            return SensorVerdict.Open;
        }

        if (swings || soundCounts < ClearOfNoise * noiseCounts)
        {
            return release.Noise.Hums ? SensorVerdict.Hum : SensorVerdict.Disturbed;
        }

        if (heldCounts < ShortedResistanceRatio * soundCounts)
        {
            return noiseCounts == 0 && heldCounts == 0 ? SensorVerdict.Stuck : SensorVerdict.Shorted;
        }

        return release.SwingCount > 0 ? SensorVerdict.Stuck : SensorVerdict.Disturbed;
    }

    // The current I holds the mass m against its spring with a force G·I. At the release the mass sets off with the
    // acceleration G·I/m, so the coil's voltage starts from 0 with the slope G²·I/m. A damping resistor takes the same
    // share of the current as of the voltage, so G comes out as the amplifier sees it.
    private bool TryMeasure()
    {
        SwingFit fit = release.Fit;
        if (!fit.Found || fit.Misfit > WorstMisfit || fit.NaturalError > WorstError
            || fit.DampingError > WorstError * fit.Damping)
        {
            return false;
        }

        // A tremor that happens to look like a swing did not set off from rest when the current stopped.
        double releasedAt = -Release.BlurSamples;
        double slope = Real.Abs(fit.SlopeAtRest(ref releasedAt));
        if (!(Real.Abs(releasedAt + Release.BlurSamples) < Release.BlurSamples))
        {
            return false;
        }

        // A symmetric filter of variance V samples² lowers that slope by exp(-V·ω0²/2); these are the two of ours.
        int decimation = release.Decimation;
        double blurVariance = 0.5 + ((1 - (1.0 / (decimation * decimation))) / 12);
        double rateHz = settings[SettingKey.SampleRateMilliHz] / 1000.0 / decimation;
        double ohmsPerSecond = slope * Real.Exp(blurVariance * fit.Natural * fit.Natural / 2) * rateHz / CountsPerOhm;
        _naturalHz = fit.Natural * rateHz / (2 * Real.Pi);
        _damping = fit.Damping;
        _sensitivity = Real.Sqrt(ohmsPerSecond * settings[SettingKey.SensorMassMilligrams] / 1e6);
        return true;
    }

    private static bool Agree(double first, double second) => Real.Abs(first - second) < WorstDisagreement * first;

    /// <summary>
    /// Compares the mean of two values, in thousandths, with the last run's, and keeps it for the next.
    /// </summary>
    private int Keep(SettingKey firstKey, double first, double second)
    {
        SettingKey key = firstKey + Result.Channel;
        int value = Real.ToInt((first + second) * 500);
        int change = settings[key] == 0 ? 0 : Real.ToInt(Real.Abs((1000.0 * value / settings[key]) - 1000));
        Result.ChangePermille = change > Result.ChangePermille ? change : Result.ChangePermille;
        settings[key] = value;
        return value;
    }
}
