using SeamWatch.Protocol;

namespace SeamWatch.Surface.Collection;

/// <summary>A whole message from a node, which has passed its check.</summary>
internal sealed record Message(int FirstFrameId, byte[] Bytes)
{
    public MessageKind Kind => FrameId.KindOf(FirstFrameId);

    public int Node => FrameId.NodeOf(FirstFrameId);

    public int Tag => FrameId.TagOf(FirstFrameId);

    public int Frames => Bytes.Length / CanFrame.MaxLength;

    public int Check => MessageCheck.Of(Bytes, Bytes.Length);

    public NodeStatus? AsStatus() => new NodeStatus() is var status && status.TryRead(Fields(), Bytes.Length)
        ? status
        : null;

    public Reply? AsReply() => new Reply() is var reply && reply.TryRead(Fields(), Bytes.Length) ? reply : null;

    /// <summary>
    /// The fields after the count of frames, with zeros behind them, so that no reader can run off the end.
    /// </summary>
    public BitCursor Fields()
    {
        var fields = new BitCursor([.. Bytes, .. new byte[NodeStatus.Bytes]]);
        fields.Take(8);
        return fields;
    }
}
