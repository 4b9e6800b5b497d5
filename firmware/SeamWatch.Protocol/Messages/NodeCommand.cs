namespace SeamWatch.Protocol;

/// <summary>What a node is asked. Each is safe to repeat.</summary>
internal enum Operation
{
    /// <summary>Answered with a status message.</summary>
    Status = 1,

    /// <summary>Gives the stored value of setting Key.</summary>
    Get = 2,

    /// <summary>Stores Value in setting Key.</summary>
    Set = 3,

    /// <summary>Restarts the node, if it has stored settings that are not yet in force.</summary>
    Apply = 4,

    /// <summary>Calibrates input Key. Value names the run: asking again for the same run gives its result.</summary>
    Calibrate = 5,

    /// <summary>Answered with the first stored samples of input Key that lie in the SpanMs from Ticks on.</summary>
    Waveform = 6,

    /// <summary>Offers Ticks as the time, to a node that has no GPS. Not answered.</summary>
    Time = 7,

    /// <summary>
    /// Records the next SpanMs, for a waveform command to fetch. The payload is the time of the start.
    /// </summary>
    Record = 8,
}

/// <summary>A request to a node, in two frames: as many as its CAN controller can hold.</summary>
internal sealed class NodeCommand
{
    public const int Frames = 2;
    public const int Bytes = Frames * CanFrame.MaxLength;

    public Operation Operation;
    public int Key;
    public int Value;
    public long Ticks;
    public int SpanMs;

    private bool HasTime => Operation is Operation.Waveform or Operation.Time;

    public void Write(BitCursor fields, int firstFrameId)
    {
        fields.Rewind();
        fields.Put((int)Operation, 8);
        if (HasTime)
        {
            fields.PutTime(Ticks);
        }
        else
        {
            fields.Put(Value, 56);
        }

        fields.Put(Key, 8);
        fields.PutCapped(SpanMs, 24);
        MessageCheck.Seal(fields.Bytes, Bytes, MessageCheck.SaltOf(firstFrameId));
    }

    public void Read(BitCursor fields)
    {
        fields.Rewind();
        Operation = (Operation)fields.TakeInt(8);
        Ticks = HasTime ? fields.TakeTime() : 0;
        Value = HasTime ? 0 : fields.TakeInt(56);
        Key = fields.TakeInt(8);
        SpanMs = fields.TakeInt(24);
    }
}
