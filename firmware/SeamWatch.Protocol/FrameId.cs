namespace SeamWatch.Protocol;

/// <summary>What a message is. The number is the type byte of its first frame; each later frame adds one.</summary>
internal enum MessageKind
{
    Ack = 0x00,
    Command = 0x08,
    Detection = 0x10,
    Sum = 0x18,
    Setting = 0x20,
    Calibration = 0x28,
    Status = 0x40,
    Reply = 0x60,
    Segment = 0x80,
}

/// <summary>Who wins the bus: the lowest number.</summary>
internal enum Priority
{
    ToNode = 1,
    Fresh = 2,
    Reply = 3,
    Status = 4,
    Backlog = 5,
    Waveform = 6,
}

/// <summary>
/// The 29-bit identifier, from the top: priority (3 bits), version (2), type (8), tag (8), node (8). The fields lie
/// where J1939 has its own, so that DBC tools know a frame by its type, whatever its tag and node.
/// </summary>
internal static class FrameId
{
    /// <summary>Marks version 1 of the protocol. J1939 leaves this value unused.</summary>
    public const int VersionMark = 2;

    public const int HighestNode = 250;
    public const int EveryNode = 255;

    /// <summary>What to add to an identifier for the message's next frame.</summary>
    public const int NextPart = 1 << 16;

    public static int Of(Priority priority, MessageKind kind, int tag, int node) =>
        ((int)priority << 26) | (VersionMark << 24) | ((int)kind << 16) | ((tag & 0xFF) << 8) | node;

    public static bool IsOurs(CanFrame frame) =>
        frame.Length == CanFrame.MaxLength && ((frame.Id >> 24) & 3) == VersionMark;

    public static Priority PriorityOf(int id) => (Priority)((id >> 26) & 7);

    /// <summary>May be a kind that a later release adds.</summary>
    public static MessageKind KindOf(int id)
    {
        int type = (id >> 16) & 0xFF;
        return (MessageKind)(type & (type < 0x40 ? 0xF8 : type < 0x80 ? 0xE0 : 0xC0));
    }

    public static int PartOf(int id) => ((id >> 16) & 0xFF) - (int)KindOf(id);

    public static int TagOf(int id) => (id >> 8) & 0xFF;

    public static int NodeOf(int id) => id & 0xFF;
}
