namespace SeamWatch.Node.Signal;

/// <summary>The picker's windows and levels. They follow from the sample rate, and are not the user's to set.</summary>
internal sealed class PickerSettings
{
    /// <summary>The window reaches this far back from the trigger.</summary>
    public int BeforeSamples;

    /// <summary>The window reaches this far past the trigger.</summary>
    public int AfterSamples;

    /// <summary>The time constant of the picker's own high-pass.</summary>
    public int HighPassSamples;

    /// <summary>
    /// The window is smoothed to a Haar approximation from this width: 2 drops the details of level 1.
    /// </summary>
    public int NarrowestSmoothingSamples;

    /// <summary>A power of two, up to 16.</summary>
    public int WidestSmoothingSamples;

    /// <summary>
    /// Half the width of the finest of the three Haar wavelets: 2 takes levels 2 to 4, 4 levels 3 to 5.
    /// </summary>
    public int HaarHalfSamples;

    /// <summary>How far back from a first trigger the neighbourhood is looked for.</summary>
    public int HaarBeforeSamples;

    /// <summary>The neighbourhood is where the details first reach this share of their largest...</summary>
    public int PeakSharePercent;

    /// <summary>...and this multiple of their level in the noise.</summary>
    public int NoiseMultiple;

    public int AicBeforeSamples;
    public int AicAfterSamples;

    /// <summary>
    /// AIC takes what is smaller than the arrival by this factor for noise, however quiet the record is.
    /// </summary>
    public int PrecursorDivisor;

    /// <summary>
    /// An arrival inside a pulse opens one of its own only if it stands this far above what precedes it.
    /// </summary>
    public int LeastContrast;

    /// <summary>Two picks this close are of one onset.</summary>
    public int SameOnsetSamples;

    /// <summary>An arrival later than this after an onset is not taken for the same event's S wave.</summary>
    public int PhaseSpanSamples;

    public static PickerSettings Slow() => new()
    {
        BeforeSamples = 192,
        AfterSamples = 64,
        HighPassSamples = 4,
        NarrowestSmoothingSamples = 2,
        WidestSmoothingSamples = 2,
        HaarHalfSamples = 2,
        HaarBeforeSamples = 64,
        PeakSharePercent = 40,
        NoiseMultiple = 4,
        AicBeforeSamples = 128,
        AicAfterSamples = 16,
        PrecursorDivisor = 256,
        LeastContrast = 12,
        SameOnsetSamples = 16,
        PhaseSpanSamples = 1536,
    };

    public static PickerSettings Middling() => new()
    {
        BeforeSamples = 128,
        AfterSamples = 32,
        HighPassSamples = 8,
        NarrowestSmoothingSamples = 1,
        WidestSmoothingSamples = 4,
        HaarHalfSamples = 2,
        HaarBeforeSamples = 32,
        PeakSharePercent = 3,
        NoiseMultiple = 6,
        AicBeforeSamples = 64,
        AicAfterSamples = 8,
        PrecursorDivisor = 2048,
        LeastContrast = 10,
        SameOnsetSamples = 16,
        PhaseSpanSamples = 1024,
    };

    public static PickerSettings Fast() => new()
    {
        BeforeSamples = 224,
        AfterSamples = 96,
        HighPassSamples = 64,
        NarrowestSmoothingSamples = 1,
        WidestSmoothingSamples = 16,
        HaarHalfSamples = 4,
        HaarBeforeSamples = 48,
        PeakSharePercent = 5,
        NoiseMultiple = 5,
        AicBeforeSamples = 96,
        AicAfterSamples = 16,
        PrecursorDivisor = 48,
        LeastContrast = 8,
        SameOnsetSamples = 40,
        PhaseSpanSamples = 320,
    };
}
