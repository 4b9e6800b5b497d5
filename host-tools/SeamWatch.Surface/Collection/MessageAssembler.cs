using System.Buffers.Binary;
using SeamWatch.Protocol;

namespace SeamWatch.Surface.Collection;

/// <summary>
/// Joins nodes' frames into messages. Frames may come in any order and from several tries, since a node repeats a
/// message byte for byte: on a line that loses a third of its frames, hardly any one try would arrive whole.
/// </summary>
/// <remarks>Memory is bounded by the slots: under 80 KiB for each node id that has been heard.</remarks>
internal sealed class MessageAssembler(CollectorCounters counters)
{
    private const int RecordSlots = 256;

    // A node has one of each other kind under way. The spare slots keep stragglers and twins apart.
    private const int OtherSlots = 16;

    private readonly Slot?[]?[] _slots = new Slot[FrameId.HighestNode + 1][];
    private long _frames;

    /// <summary>Whether this is a frame from a node, of a kind that this release knows.</summary>
    public static bool IsFromNode(CanFrame frame) =>
        FrameId.IsOurs(frame) && FrameId.NodeOf(frame.Id) is >= 1 and <= FrameId.HighestNode
        && FrameId.PartOf(frame.Id) < MostFrames(FrameId.KindOf(frame.Id));

    /// <returns>The message that the frame completes. One that comes again is given again, on its last frame.</returns>
    public Message? Add(CanFrame frame)
    {
        MessageKind kind = FrameId.KindOf(frame.Id);
        int part = FrameId.PartOf(frame.Id);
        int firstId = frame.Id - (part * FrameId.NextPart);
        ulong data = BinaryPrimitives.ReadUInt64LittleEndian(frame.Data);
        Slot slot = SlotOf(kind, firstId);
        slot.UsedAt = ++_frames;
        if (slot.FirstId != firstId)
        {
            (slot.FirstId, slot.Parts, slot.Whole) = (firstId, 0, null);
        }

        slot.Parts |= 1UL << part;
        if (slot.Data[part] != data || slot.Whole is null)
        {
            slot.Data[part] = data;
            slot.Whole = TryComplete(slot, kind);
        }
        else if (part != slot.Whole.Frames - 1)
        {
            return null;
        }

        slot.Parts = slot.Whole is null ? slot.Parts : 0;
        return slot.Whole;
    }

    private static int MostFrames(MessageKind kind) => kind switch
    {
        MessageKind.Status or MessageKind.Reply => 32,
        MessageKind.Segment => WaveformSegment.MaxBytes / CanFrame.MaxLength,
        _ => NodeRecord.IsRecord(kind) ? NodeRecord.Frames : 0,
    };

    /// <summary>A record has the slot of its tag; any other message, its own or the one longest unused.</summary>
    private Slot SlotOf(MessageKind kind, int firstId)
    {
        Slot?[] slots = _slots[FrameId.NodeOf(firstId)] ??= new Slot[RecordSlots + OtherSlots];
        int index = NodeRecord.IsRecord(kind) ? FrameId.TagOf(firstId) : RecordSlots;
        for (int other = index; other >= RecordSlots && other < slots.Length; other++)
        {
            if (slots[other]?.FirstId == firstId)
            {
                return slots[other]!;
            }

            index = (slots[other]?.UsedAt ?? 0) < (slots[index]?.UsedAt ?? 0) ? other : index;
        }

        return slots[index] ??= new Slot(new ulong[MostFrames(index < RecordSlots ? kind : MessageKind.Segment)]);
    }

    private Message? TryComplete(Slot slot, MessageKind kind)
    {
        bool isRecord = NodeRecord.IsRecord(kind);
        int frames = isRecord ? NodeRecord.Frames : (byte)slot.Data[0];
        if (frames == 0 || System.Numerics.BitOperations.TrailingZeroCount(~slot.Parts) < frames)
        {
            return null;
        }

        byte[] bytes = new byte[frames * CanFrame.MaxLength];
        for (int part = 0; part < frames; part++)
        {
            BinaryPrimitives.WriteUInt64LittleEndian(bytes.AsSpan(part * CanFrame.MaxLength), slot.Data[part]);
        }

        if (MessageCheck.IsSound(bytes, bytes.Length, isRecord ? (int)kind : MessageCheck.SaltOf(slot.FirstId)))
        {
            return new Message(slot.FirstId, bytes);
        }

        // The parts stay: there is no telling which is bad, and the next try writes over it.
        counters.BadMessages++;
        return null;
    }

    private sealed class Slot(ulong[] data)
    {
        public ulong[] Data { get; } = data;

        public int FirstId { get; set; }

        public long UsedAt { get; set; }

        public ulong Parts { get; set; }

        public Message? Whole { get; set; }
    }
}
