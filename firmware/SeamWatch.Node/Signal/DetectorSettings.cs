namespace SeamWatch.Node.Signal;

/// <summary>The trigger's levels and time constants. <see cref="ForRate"/> gives the defaults.</summary>
internal sealed class DetectorSettings
{
    public const int MinRateHz = 50;
    public const int MaxRateHz = 5000;

    /// <summary>A full-scale pulse of this length sums to 2^61 counts², which a <c>long</c> holds.</summary>
    public const int MaxLongestSamples = 32768;

    public int SampleRateHz;

    /// <summary>A pulse opens when STA reaches this share of LTA: 300 is Allen's ratio of 3.</summary>
    public int OnRatioPercent;

    /// <summary>A pulse closes once STA has stayed under this share of LTA for <see cref="HoldSamples"/>.</summary>
    public int OffRatioPercent;

    public int StaSamples;
    public int LtaSamples;
    public int HoldSamples;

    /// <summary>A pulse is cut at this length, and its level is taken for the new noise.</summary>
    public int LongestSamples;

    /// <summary>The time constant of the detection band's high-pass: the corner is near rate / (2π × this).</summary>
    public int HighPassSamples;

    public static DetectorSettings ForRate(int rateHz) => new()
    {
        SampleRateHz = rateHz,
        OnRatioPercent = 300,
        OffRatioPercent = 150,
        StaSamples = 12,
        LtaSamples = 1024,
        HoldSamples = 64,
        LongestSamples = FixedPoint.Clamp(10 * rateHz, 3000, 20000),
        HighPassSamples = 8,
    };

    /// <summary>Why the settings cannot be used, or null if they can.</summary>
    public string? Validate()
    {
        if (SampleRateHz < MinRateHz || SampleRateHz > MaxRateHz)
        {
            return "the sample rate must be from 50 to 5000 Hz";
        }

        if (OffRatioPercent <= 100 || OnRatioPercent <= OffRatioPercent || OnRatioPercent > 100_000)
        {
            return "the off level must be over 1, and the on level over the off level and at most 1000";
        }

        if (StaSamples < 2 || StaSamples > 64)
        {
            return "STA must be from 2 to 64 samples";
        }

        if (LtaSamples < 256 || LtaSamples > 1_000_000)
        {
            return "LTA must be from 256 to 1000000 samples";
        }

        if (HighPassSamples < 2 || HighPassSamples > 64)
        {
            return "the high-pass time constant must be from 2 to 64 samples";
        }

        if (LongestSamples < 256 || LongestSamples > MaxLongestSamples)
        {
            return "the longest event must be from 256 to 32768 samples";
        }

        return HoldSamples < 1 || HoldSamples >= LongestSamples
            ? "the hold time must be at least a sample, and shorter than the longest event"
            : null;
    }
}
