namespace SeamWatch.Surface.Collection;

/// <summary>What a bus carries, reckoned with the longest frame: eight bytes and the most stuffing.</summary>
internal static class BusCapacity
{
    public static TimeSpan FrameTime(int bitsPerSecond) => TimeSpan.FromSeconds(160.0 / bitsPerSecond);
}
