namespace SeamWatch.Node.Signal;

/// <summary>
/// One channel of the ring with its recent glitches mended. The ring itself is never altered, so a stored waveform
/// shows what the ADC gave.
/// </summary>
internal sealed class ChannelSamples(SampleRing ring, int channel)
{
    private const int Mends = 4;

    public readonly SampleRing Ring = ring;
    public readonly int Channel = channel;

    private readonly long[] _mendedAt = [-1, -1, -1, -1];
    private readonly int[] _mendedCounts = new int[Mends];
    private int _latest;

    public void Mend(long sample, int counts)
    {
        _latest = (_latest + 1) % Mends;
        _mendedAt[_latest] = sample;
        _mendedCounts[_latest] = counts;
    }

    public void Read(long first, int count, int[] into, int index)
    {
        Ring.Read(Channel, first, count, into, index);
        for (int mend = 0; mend < Mends; mend++)
        {
            long offset = _mendedAt[mend] - first;
            if (offset >= 0 && offset < count)
            {
                into[index + (int)offset] = _mendedCounts[mend];
            }
        }
    }
}
