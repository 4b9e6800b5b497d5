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

    /// <summary>A pulse closes <see cref="HoldSamples"/> after STA falls under this share of LTA.</summary>
    public int OffRatioPercent;

    public int StaSamples;
    public int LtaSamples;
    public int HoldSamples;

    /// <summary>A pulse is cut at this length, and its level is taken for the new noise.</summary>
    public int LongestSamples;

    /// <summary>The time constant of the detection band's high-pass: the corner is near rate / (2π × this).</summary>
    public int HighPassSamples;

    public PickerSettings Picker = new();

    /// <summary>
    /// Slow channels hear distant tremors over microseism, with seconds between P and S. Middling ones hear the mine's
    /// own tremors, and fast ones short AE pulses and heavily oversampled first breaks.
    /// </summary>
    public static DetectorSettings ForRate(int rateHz)
    {
        bool slow = rateHz < 250;
        bool fast = rateHz >= 2000;
        return new DetectorSettings
        {
            SampleRateHz = rateHz,
            OnRatioPercent = slow ? 250 : fast ? 300 : 280,
            OffRatioPercent = 150,
            StaSamples = slow ? 12 : 8,
            LtaSamples = slow ? 1024 : 2048,
            HoldSamples = slow ? 256 : fast ? 128 : 96,
            LongestSamples = FixedPoint.Clamp(20 * rateHz, 3000, 20_000),
            HighPassSamples = slow ? 3 : fast ? 16 : 8,
            Picker = slow ? PickerSettings.Slow() : fast ? PickerSettings.Fast() : PickerSettings.Middling(),
        };
    }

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

        if (HighPassSamples < 2 || HighPassSamples > 32)
        {
            return "the high-pass time constant must be from 2 to 32 samples";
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
