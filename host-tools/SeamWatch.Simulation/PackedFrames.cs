namespace SeamWatch.Simulation;

/// <summary>Lays counts out as a converter would: three bytes a channel, big-endian, a frame after a frame.</summary>
internal static class PackedFrames
{
    public static void Write(ReadOnlySpan<int> counts, int channel, int channels, Span<byte> raw)
    {
        int at = 3 * channel;
        foreach (int count in counts)
        {
            (raw[at + 2], raw[at + 1], raw[at]) = ((byte)count, (byte)(count >> 8), (byte)(count >> 16));
            at += 3 * channels;
        }
    }
}
