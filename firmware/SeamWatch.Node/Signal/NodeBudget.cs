namespace SeamWatch.Node.Signal;

/// <summary>
/// Which channels and rates a board's interpreter can keep up with. The costs are counted by the cost benchmark and
/// rounded up; the boards' speeds are estimates.
/// </summary>
internal static class NodeBudget
{
    public const int Esp32IlPerSecond = 1_000_000;
    public const int Stm32IlPerSecond = 2_000_000;

    /// <summary>A pulse each second on every channel may take this share. The rest is for drivers and waveforms.</summary>
    private const int UsualLoadPercent = 70;

    private const int IlPerQuietSample = 60;
    private const int IlPerLoudSample = 180;

    /// <summary>Picking, measuring and sending a pulse of 150 samples, at the rates where that costs most.</summary>
    private const int IlPerPulse = 150_000;

    /// <summary>The clock, the status and the period sums.</summary>
    private const int HousekeepingIlPerSecond = 30_000;

    private const int RateStepHz = 100;

    public static bool Holds(int ilPerSecond, int channels, int rateHz) =>
        rateHz >= DetectorSettings.MinRateHz && rateHz <= HighestRateHz(ilPerSecond, channels);

    /// <summary>The board must bear the usual load with room to spare, and must keep up while all channels shake.</summary>
    public static int HighestRateHz(int ilPerSecond, int channels)
    {
        if (channels < 1 || channels > SampleLayout.MaxChannels)
        {
            return 0;
        }

        int usual = ((((ilPerSecond / 100 * UsualLoadPercent) - HousekeepingIlPerSecond) / channels) - IlPerPulse) / IlPerQuietSample;
        int shaking = (ilPerSecond - HousekeepingIlPerSecond) / channels / IlPerLoudSample;
        return FixedPoint.Clamp((usual < shaking ? usual : shaking) / RateStepHz * RateStepHz, 0, DetectorSettings.MaxRateHz);
    }
}
