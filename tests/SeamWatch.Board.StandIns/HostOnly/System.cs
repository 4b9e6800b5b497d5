// The parts of CoreLibrary that .NET lacks, or that must reach the simulated board.
using SeamWatch.Board.StandIns;

namespace System;

internal readonly ref struct SpanByte(byte[] array, int start, int length)
{
    private readonly Span<byte> _bytes = array.AsSpan(start, length);

    public SpanByte(byte[] array)
        : this(array, 0, array.Length)
    {
    }

    public int Length => _bytes.Length;

    public void CopyTo(SpanByte destination) => _bytes.CopyTo(destination._bytes);

    public byte[] ToArray() => _bytes.ToArray();
}

internal static class Console
{
    public static void WriteLine(string value) => Hardware.Current.Print(value);
}
