using SeamWatch.Node.Signal;
using SeamWatch.Protocol;

namespace SeamWatch.Node.Link;

/// <summary>
/// What a sector of the waveform lane holds: this description, which is written last, and then frames just as the ADC
/// gave them. Storing is then a native copy, and only the samples that are asked for are ever unpacked.
/// </summary>
internal sealed class WaveformBlock(SectorPool pool, SampleLayout layout)
{
    public const int DataOffset = SectorHeader.Bytes + Bytes;

    private const int Bytes = 20;
    private const long TickMilliHz = 10_000_000_000;

    public long StartTicks;
    public int Frames;
    public int SampleRateMilliHz;
    public int GainShift;
    public TimeQuality Quality;

    private readonly BitCursor _fields = new(new byte[Bytes]);

    /// <summary>Frames that were stored in another layout then fail the check.</summary>
    private int Salt => (layout.FrameBytes << 8) | layout.Channels;

    public long TicksAt(int frame) => StartTicks + (frame * TickMilliHz / SampleRateMilliHz);

    /// <summary>The first frame at or after a time; <see cref="Frames"/> if there is none.</summary>
    public int FrameAt(long ticks) => ticks <= StartTicks ? 0
        : ticks >= TicksAt(Frames) ? Frames
        : (int)((((ticks - StartTicks) * SampleRateMilliHz) + TickMilliHz - 1) / TickMilliHz);

    public void Write(int sector)
    {
        BitCursor fields = _fields;
        fields.Rewind();
        fields.PutTime(StartTicks);
        fields.Put(Frames, 32);
        fields.Put(SampleRateMilliHz, 24);
        fields.Put(GainShift, 8);
        fields.Put((int)Quality, 8);
        MessageCheck.Seal(fields.Bytes, Bytes, Salt);
        pool.Flash.Program((sector * pool.SectorBytes) + SectorHeader.Bytes, fields.Bytes, 0, Bytes);
    }

    /// <summary>Reads the start alone and unchecked. A block that was never ended starts in the far future.</summary>
    public long PeekStartTicks(int sector)
    {
        pool.Flash.Read((sector * pool.SectorBytes) + SectorHeader.Bytes, _fields.Bytes, 0, 7);
        _fields.Rewind();
        return _fields.TakeTime();
    }

    public bool TryRead(int sector)
    {
        BitCursor fields = _fields;
        pool.Flash.Read((sector * pool.SectorBytes) + SectorHeader.Bytes, fields.Bytes, 0, Bytes);
        if (!MessageCheck.IsSound(fields.Bytes, Bytes, Salt))
        {
            return false;
        }

        fields.Rewind();
        StartTicks = fields.TakeTime();
        Frames = fields.TakeInt(32);
        SampleRateMilliHz = fields.TakeInt(24);
        GainShift = fields.TakeInt(8);
        Quality = (TimeQuality)fields.TakeInt(8);
        return true;
    }
}
