namespace SeamWatch.Node.Calibration;

/// <summary>What one calibration records, for <see cref="Diagnosis"/> to judge.</summary>
internal sealed class Release
{
    /// <summary>The swing is kept from this many of its samples after the release, clear of the step's blur.</summary>
    public const int BlurSamples = 3;

    public readonly NoiseMeter Noise = new();
    public readonly SwingFit Fit = new();

    /// <summary>Means of <see cref="Decimation"/> samples, smoothed 1-2-1.</summary>
    public readonly int[] Swing = new int[256];
    public int SwingCount;
    public int Decimation;

    /// <summary>What the ADC reads while the current holds the mass up.</summary>
    public double HeldCounts;
    public bool HeldAtFullScale;
    public bool Clipped;

    /// <summary>The swing's furthest point from the offset.</summary>
    public int PeakCounts;

    /// <summary>Finds the peak, and gives the fit the swing without the noise that follows it.</summary>
    public void StartFit()
    {
        int offset = Real.ToInt(Noise.OffsetCounts);
        int peak = 0;
        int lastLarge = 0;
        for (int i = 0; i < SwingCount; i++)
        {
            int away = Swing[i] < offset ? offset - Swing[i] : Swing[i] - offset;
            peak = away > peak ? away : peak;
            lastLarge = away * 20 > peak ? i : lastLarge;
        }

        int length = (2 * lastLarge) + SwingFit.LeastSamples;
        PeakCounts = peak;
        Fit.Start(Swing, length < SwingCount ? length : SwingCount);
    }
}
