namespace SeamWatch.Protocol;

/// <summary>
/// The collector's word that up to 16 records are on its disk: a bitmap of tags, counted from the tag in the
/// identifier; the pace; and a proof. The proof is the sum of those records' checks and of the first four bytes, so
/// an acknowledgement that is stale, corrupt or meant for another node with the same id releases nothing.
/// </summary>
internal static class Ack
{
    public const int Span = 16;

    /// <param name="paceMs">How long the node is to leave between the records of a backlog.</param>
    /// <param name="checks">The sum of the acknowledged records' checks.</param>
    public static void Write(CanFrame frame, int node, int firstTag, int bitmap, int paceMs, int checks)
    {
        int head = bitmap | (paceMs << 16);
        frame.Id = FrameId.Of(Priority.ToNode, MessageKind.Ack, firstTag, node);
        frame.Length = CanFrame.MaxLength;
        MessageCheck.Write(frame.Data, 0, head);
        MessageCheck.Write(frame.Data, 4, unchecked(checks + head));
    }

    public static int BitmapOf(CanFrame frame) => frame.Data[0] | (frame.Data[1] << 8);

    public static int PaceMsOf(CanFrame frame) => frame.Data[2] | (frame.Data[3] << 8);

    public static bool Proves(CanFrame frame, int checks) =>
        MessageCheck.Of(frame.Data, 8) == unchecked(checks + MessageCheck.Of(frame.Data, 4));
}
