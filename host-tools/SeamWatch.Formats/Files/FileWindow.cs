namespace SeamWatch.Formats;

/// <summary>
/// A buffered view that moves over a file. It keeps no position in the file, so several can share one.
/// </summary>
internal sealed class FileWindow(FileStream file, string name)
{
    private const int ReadAheadBytes = 1 << 16;

    private readonly Microsoft.Win32.SafeHandles.SafeFileHandle _handle = file.SafeFileHandle;
    private byte[] _buffer = [];
    private Extent _held;

    /// <summary>Nothing from here on is read.</summary>
    public long End { get; set; } = file.Length;

    public bool Has(long offset, long bytes) => offset + bytes <= End;

    /// <summary>Valid until the next call.</summary>
    public ReadOnlySpan<byte> At(long offset, int bytes)
    {
        if (offset < _held.Offset || offset + bytes > _held.End)
        {
            Fill(offset, (int)Math.Max(bytes, Math.Min(ReadAheadBytes, End - offset)));
        }

        return _buffer.AsSpan((int)(offset - _held.Offset), bytes);
    }

    public InvalidDataException Bad(long offset, string cause) => new($"{name}, byte {offset}: {cause}");

    private void Fill(long offset, int bytes)
    {
        if (_buffer.Length < bytes)
        {
            _buffer = new byte[bytes];
        }

        for (int filled = 0; filled < bytes;)
        {
            int read = RandomAccess.Read(_handle, _buffer.AsSpan(filled, bytes - filled), offset + filled);
            filled += read > 0 ? read : throw Bad(offset, "the file changed while it was being read.");
        }

        _held = new Extent(offset, offset + bytes);
    }
}
