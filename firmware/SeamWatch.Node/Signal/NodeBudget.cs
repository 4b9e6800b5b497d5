namespace SeamWatch.Node.Signal;

/// <summary>Which channels and rates a board's interpreter can keep up with.</summary>
internal static class NodeBudget
{
    public const int Esp32IlPerSecond = 1_000_000;
    public const int Stm32IlPerSecond = 2_000_000;

    private const int IlPerSample = 60;
    private const int IlPerPulse = 80_000;
    private const int HousekeepingIlPerSecond = 100_000;

    public static bool Holds(int ilPerSecond, int channels, int rateHz) =>
        rateHz >= DetectorSettings.MinRateHz && rateHz <= HighestRateHz(ilPerSecond, channels);

    public static int HighestRateHz(int ilPerSecond, int channels)
    {
        if (channels < 1 || channels > SampleLayout.MaxChannels)
        {
            return 0;
        }

        int perChannel = (((ilPerSecond / 4 * 3) - HousekeepingIlPerSecond) / channels) - IlPerPulse;
        return FixedPoint.Clamp(perChannel / IlPerSample, 0, DetectorSettings.MaxRateHz);
    }
}
