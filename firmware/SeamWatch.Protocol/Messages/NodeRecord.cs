namespace SeamWatch.Protocol;

/// <summary>
/// A message that a node keeps in flash until it is acknowledged. Every record is four frames: its identity, 160 bits
/// of body, and the check. Times are .NET ticks in UTC.
/// </summary>
internal abstract class NodeRecord(MessageKind kind)
{
    public const int Frames = 4;
    public const int Bytes = Frames * CanFrame.MaxLength;

    public readonly MessageKind Kind = kind;

    /// <summary>
    /// The id under which it was made, which it keeps if the node is given another before it is sent.
    /// </summary>
    public int Node;

    /// <summary>Chosen by a node with empty flash, so that a replacement's sequence numbers are its own.</summary>
    public int Stream;
    public int Sequence;

    public long Ticks;

    public static bool IsRecord(MessageKind kind) => kind >= MessageKind.Detection && kind <= MessageKind.Calibration;

    /// <summary>Allocates, and so is for the host.</summary>
    public static NodeRecord Decode(MessageKind kind, byte[] message)
    {
        NodeRecord record = kind switch
        {
            MessageKind.Detection => new DetectionRecord(),
            MessageKind.Sum => new SumRecord(),
            MessageKind.Setting => new SettingRecord(),
            _ => new CalibrationRecord(),
        };
        var fields = new BitCursor(message);
        record.Node = fields.TakeInt(8);
        record.Stream = fields.TakeInt(24);
        record.Sequence = fields.TakeInt(32);
        record.ReadBody(fields);
        return record;
    }

    /// <summary>Reads the sequence number alone.</summary>
    public static int SequenceOf(byte[] message) => MessageCheck.Of(message, CanFrame.MaxLength);

    public void Write(BitCursor fields)
    {
        fields.Rewind();
        fields.Put(Node, 8);
        fields.Put(Stream, 24);
        fields.Put(Sequence, 32);
        WriteBody(fields);
        MessageCheck.Seal(fields.Bytes, fields.PadToFrame(), (int)Kind);
    }

    protected abstract void WriteBody(BitCursor fields);

    protected abstract void ReadBody(BitCursor fields);
}
