namespace SeamWatch.Node.Signal;

/// <summary>
/// Which channels and rates a board's interpreter can keep up with. The costs are counted by the cost benchmark and
/// rounded up; the boards' speeds are estimates.
/// </summary>
internal static class NodeBudget
{
    public const int Esp32IlPerSecond = 1_000_000;
    public const int Stm32IlPerSecond = 2_000_000;

    /// <summary>
    /// A pulse each second on every channel may take this share. The rest is for drivers and waveforms.
    /// </summary>
    private const int UsualLoadPercent = 75;

    /// <summary>
    /// While every channel shakes the node may fall behind a little, since no pulse lasts and the ring waits.
    /// </summary>
    private const int ShakingLoadPercent = 105;

    private const int IlPerQuietSample = 60;
    private const int IlPerLoudSample = 204;

    /// <summary>Picking, measuring and sending a pulse of 150 samples, at the rates where that costs most.</summary>
    private const int IlPerPulse = 135_000;

    /// <summary>The clock, the status and the period sums.</summary>
    private const int HousekeepingIlPerSecond = 30_000;

    private const int RateStepHz = 100;

    public static bool Holds(int ilPerSecond, int channels, int rateHz) =>
        rateHz >= DetectorSettings.MinRateHz && rateHz <= HighestRateHz(ilPerSecond, channels);

    /// <summary>
    /// The board must bear the usual load with room to spare, and must keep up while all channels shake.
    /// </summary>
    public static int HighestRateHz(int ilPerSecond, int channels)
    {
        if (channels < 1 || channels > SampleLayout.MaxChannels)
        {
            return 0;
        }

        int usualHz = (ChannelShare(ilPerSecond, channels, UsualLoadPercent) - IlPerPulse) / IlPerQuietSample;
        int shakingHz = ChannelShare(ilPerSecond, channels, ShakingLoadPercent) / IlPerLoudSample;
        int rateHz = usualHz < shakingHz ? usualHz : shakingHz;
        return FixedPoint.Clamp(rateHz / RateStepHz * RateStepHz, 0, DetectorSettings.MaxRateHz);
    }

    private static int ChannelShare(int ilPerSecond, int channels, int loadPercent) =>
        ((ilPerSecond / 100 * loadPercent) - HousekeepingIlPerSecond) / channels;
}
