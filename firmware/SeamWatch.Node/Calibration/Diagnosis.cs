using SeamWatch.Node.Settings;
using SeamWatch.Protocol;

namespace SeamWatch.Node.Calibration;

/// <summary>Turns a recorded release into a sensor's constants and a verdict.</summary>
internal static class Diagnosis
{
    private const double OpenResistanceRatio = 1.5;
    private const double ShortedResistanceRatio = 0.25;

    // The current's own voltage must stand this far over the noise before its absence, or a swing's, is believed.
    private const double ClearOfNoise = 30;

    // Past these, errors in simulation begin to pass 2%.
    private const double WorstMisfit = 0.02;
    private const double WorstError = 0.004;
    private const int ChangedPermille = 50;

    /// <summary>A run that measures the swing also becomes the last run, in <paramref name="settings"/>.</summary>
    public static void Judge(Release release, NodeSettings settings, CalibrationResult result)
    {
        NoiseMeter noise = release.Noise;
        double countsPerOhm = settings[SettingKey.CalibrationMicroamps] * 8388608.0
            * settings[SettingKey.AmplifierGain] / settings[SettingKey.AdcFullScaleMicrovolts];
        double heldCounts = Real.Abs(release.HeldCounts - noise.OffsetCounts);
        result.OffsetCounts = Real.ToInt(noise.OffsetCounts);
        result.NoiseCounts = Real.ToInt(noise.RmsCounts);
        result.HumCounts = Real.ToInt(noise.HumRmsCounts);
        result.HumHz = noise.HumHz;
        result.ResistanceOhms = release.HeldAtFullScale ? 0 : Real.ToInt(heldCounts / countsPerOhm);
        result.MisfitPermille = release.Fit.Found ? Real.ToInt(release.Fit.Misfit * 1000) : 0;

        double soundCounts = settings[SettingKey.SensorResistanceOhms] * countsPerOhm;
        if (release.Clipped || !TryMeasure(release, settings, countsPerOhm, result))
        {
            result.Verdict = Fault(release, heldCounts, soundCounts);
            return;
        }

        Compare(settings, SettingKey.LastNaturalMilliHz, result.NaturalMilliHz, result);
        Compare(settings, SettingKey.LastDampingPermille, result.DampingPermille, result);
        Compare(settings, SettingKey.LastSensitivity, result.SensitivityMillivoltsPerMps, result);
        result.Verdict = result.ChangePermille > ChangedPermille ? SensorVerdict.Changed
            : noise.Hums ? SensorVerdict.Hum
            : SensorVerdict.Good;
    }

    private static SensorVerdict Fault(Release release, double heldCounts, double soundCounts)
    {
        double noiseCounts = release.Noise.RmsCounts;
        if (release.HeldAtFullScale)
        {
            return soundCounts * OpenResistanceRatio < 8388608 ? SensorVerdict.Open : SensorVerdict.Clipped;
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
    private static bool TryMeasure(Release release, NodeSettings settings, double countsPerOhm, CalibrationResult result)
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
        double ohmsPerSecond = slope * Real.Exp(blurVariance * fit.Natural * fit.Natural / 2) * rateHz / countsPerOhm;
        result.NaturalMilliHz = Real.ToInt(fit.Natural * rateHz / (2 * Real.Pi) * 1000);
        result.DampingPermille = Real.ToInt(fit.Damping * 1000);
        result.SensitivityMillivoltsPerMps =
            Real.ToInt(Real.Sqrt(ohmsPerSecond * settings[SettingKey.SensorMassMilligrams] / 1e6) * 1000);
        return true;
    }

    private static void Compare(NodeSettings settings, SettingKey firstKey, int value, CalibrationResult result)
    {
        SettingKey key = firstKey + result.Channel;
        int change = settings[key] == 0 ? 0 : Real.ToInt(Real.Abs((1000.0 * value / settings[key]) - 1000));
        result.ChangePermille = change > result.ChangePermille ? change : result.ChangePermille;
        settings[key] = value;
    }
}
