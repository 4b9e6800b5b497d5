namespace SeamWatch.Surface.Bus;

/// <summary>Cuts a byte stream into lines, the same wherever the reads fall, in bounded memory.</summary>
/// <param name="endings">Each of these characters ends a line.</param>
internal sealed class LineSplitter(string endings, BusCounters counters, Action<ReadOnlySpan<char>> onLine)
{
    /// <summary>Room for an FD frame, so that it counts as foreign and not as unreadable.</summary>
    private readonly char[] _line = new char[256];
    private int _length;
    private bool _tooLong;

    public void Feed(ReadOnlySpan<byte> bytes)
    {
        foreach (byte letter in bytes)
        {
            if (endings.Contains((char)letter))
            {
                EndLine();
            }
            else if (_length < _line.Length)
            {
                _line[_length++] = (char)letter;
            }
            else
            {
                _tooLong = true;
            }
        }
    }

    public void EndLine()
    {
        ReadOnlySpan<char> line = _line.AsSpan(0, _length).Trim();
        bool tooLong = _tooLong;
        (_length, _tooLong) = (0, false);
        if (tooLong)
        {
            counters.Unreadable++;
        }
        else if (!line.IsEmpty)
        {
            onLine(line);
        }
    }
}
