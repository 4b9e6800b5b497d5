namespace SeamWatch.Analysis.Vibration;

/// <summary>A swing with the envelope A·exp(-α(t - t0)), where t0 is the onset.</summary>
/// <param name="FrequencyHz">f0. Null where an envelope holds too few zero crossings to tell.</param>
/// <param name="AlphaPerSecond">α.</param>
/// <param name="Amplitude">A, in the record's units.</param>
/// <param name="Error">
/// The larger of the standard errors of A and α, as a share. Null where the model is too rough to tell.
/// </param>
public sealed record Resonance(double? FrequencyHz, double AlphaPerSecond, double Amplitude, double? Error = null)
{
    /// <summary>The share of A at which a swing counts as over, unless told.</summary>
    public const double UsualEndShare = 0.05;

    /// <summary>The swing's ∫x²dt.</summary>
    internal double Energy => Amplitude * Amplitude / (4 * AlphaPerSecond);

    /// <summary>k/α: the time that the envelope takes to fall to a share of A, with k = -ln(share).</summary>
    /// <param name="endShare">That share.</param>
    public double DurationSeconds(double endShare = UsualEndShare) => -Math.Log(endShare) / AlphaPerSecond;

    /// <summary>Its peak in |dt·DFT|²: (A/2)² / (α² + 4π²(f - f0)²).</summary>
    internal double Density(double hertz) => Amplitude * Amplitude / 4
        / ((AlphaPerSecond * AlphaPerSecond) + Math.Pow(Math.Tau * (hertz - FrequencyHz ?? 0), 2));
}

/// <summary>What to bear in mind about a record's figures.</summary>
[Flags]
public enum VibrationDoubts
{
    /// <summary>Nothing.</summary>
    None = 0,

    /// <summary>Nothing that swings and dies away stands clear of the noise, so there are no figures.</summary>
    NoVibration = 1,

    /// <summary>The envelope beats, so the time-domain figure does not apply.</summary>
    SeveralResonances = 2,

    /// <summary>
    /// The record is no sum of a few free swings, so each peak's A and α are those of its band's envelope.
    /// </summary>
    Diffuse = 4,

    /// <summary>A short spike is left out of the fit. It counts in the peak.</summary>
    Spike = 8,

    /// <summary>The record is flat at its extreme, so the true peak is higher.</summary>
    Clipped = 16,

    /// <summary>The record ends before the swing has fallen to a fifth.</summary>
    CutShort = 32,

    /// <summary>Noise leaves A or α with a standard error of over 2.5%, so it may well be 5% out.</summary>
    Noisy = 64,

    /// <summary>The record starts inside the swing, so A is that at its first sample.</summary>
    NoLeadIn = 128,
}
