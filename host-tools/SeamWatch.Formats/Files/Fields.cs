using System.Buffers.Binary;

namespace SeamWatch.Formats;

/// <summary>Reads the fields of a binary header in the byte order that its file turns out to have.</summary>
internal readonly ref struct Fields(ReadOnlySpan<byte> bytes, bool bigEndian)
{
    private readonly ReadOnlySpan<byte> _bytes = bytes;

    public byte this[int at] => _bytes[at];

    public short Int16(int at) =>
        bigEndian
            ? BinaryPrimitives.ReadInt16BigEndian(_bytes[at..])
            : BinaryPrimitives.ReadInt16LittleEndian(_bytes[at..]);

    public ushort UInt16(int at) => (ushort)Int16(at);

    public int Int32(int at) =>
        bigEndian
            ? BinaryPrimitives.ReadInt32BigEndian(_bytes[at..])
            : BinaryPrimitives.ReadInt32LittleEndian(_bytes[at..]);

    public uint UInt32(int at) => (uint)Int32(at);

    public float Single(int at) => BitConverter.Int32BitsToSingle(Int32(at));

    public double Double(int at) =>
        bigEndian
            ? BinaryPrimitives.ReadDoubleBigEndian(_bytes[at..])
            : BinaryPrimitives.ReadDoubleLittleEndian(_bytes[at..]);
}
