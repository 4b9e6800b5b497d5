using SeamWatch.Node.Signal;

namespace SeamWatch.Drivers.Adc;

/// <summary>
/// An ADC that hardware paces. Every conversion since the start is either handed over or counted as lost, so a
/// sample's index is its time. What cannot be placed for certain is counted as lost.
/// </summary>
internal interface IFrontEnd
{
    SampleLayout Layout { get; }

    /// <summary>Null while all is well. Otherwise says what to check, and no more samples will come.</summary>
    string? Fault { get; }

    /// <summary>Call once a turn, and sleep between turns. The block's bytes last until the next call.</summary>
    bool TryRead(SampleBlock into);

    /// <summary>Where among the samples a PPS edge fell.</summary>
    bool TryTakePps(out long sampleQ16);

    /// <summary>Where a PPS edge would fall if it came now, to within some 30 ms.</summary>
    long SampleNow();
}

/// <summary>A gap, which may be empty, and then frames as the ADC delivered them, of which there may be none.</summary>
internal sealed class SampleBlock
{
    public int LostFrames;
    public byte[] Raw = new byte[0];
    public int Offset;
    public int Frames;
}
