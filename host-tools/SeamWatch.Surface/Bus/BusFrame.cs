using System.Buffers;
using System.Buffers.Binary;
using System.Globalization;
using SeamWatch.Protocol;

namespace SeamWatch.Surface.Bus;

/// <summary>
/// A frame with a 29-bit id as a value that can wait in a queue. The first byte is the lowest of the data.
/// </summary>
internal readonly record struct BusFrame(int Id, int Length, ulong Data)
{
    public string HexData =>
        BinaryPrimitives.ReverseEndianness(Data).ToString("X16", CultureInfo.InvariantCulture)[..(2 * Length)];

    public static BusFrame Of(int id, ReadOnlySpan<byte> data)
    {
        Span<byte> padded = stackalloc byte[CanFrame.MaxLength];
        data.CopyTo(padded);
        return new BusFrame(id, data.Length, BinaryPrimitives.ReadUInt64LittleEndian(padded));
    }

    public static BusFrame Of(CanFrame frame) => Of(frame.Id, frame.Data.AsSpan(0, frame.Length));

    /// <summary>From eight hex digits of id and two a byte, as all three text formats spell a frame.</summary>
    public static BusFrame? FromHex(ReadOnlySpan<char> id, ReadOnlySpan<char> data)
    {
        Span<byte> bytes = stackalloc byte[CanFrame.MaxLength];
        return id.Length == 8
            && uint.TryParse(id, NumberStyles.AllowHexSpecifier, null, out uint number) && number <= CanFrame.MaxId
            && char.IsAsciiHexDigit(id[^1])
            && Convert.FromHexString(data, bytes, out _, out int length) == OperationStatus.Done
            ? Of((int)number, bytes[..length])
            : null;
    }

    public void CopyTo(CanFrame frame)
    {
        frame.Id = Id;
        frame.Length = Length;
        BinaryPrimitives.WriteUInt64LittleEndian(frame.Data, Data);
    }
}
