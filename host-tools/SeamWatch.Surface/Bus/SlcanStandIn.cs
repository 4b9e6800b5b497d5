namespace SeamWatch.Surface.Bus;

/// <summary>The adapter's end of the slcan protocol, for a simulated bus to stand behind.</summary>
internal sealed class SlcanStandIn(BusAddress address, BusCounters counters) : Adapter
{
    private readonly SerialLine _line = new(address, ReadPatience, WritePatience);
    private LineSplitter? _splitter;

    // It starts open, since a host that was there first has already said so.
    private bool _closed;
    private volatile bool _silent;

    public override void Read()
    {
        _splitter ??= new LineSplitter(Slcan.Endings, counters, line => _line.Write(Obey(line)));
        _splitter.Feed(_line.Read());

        // Not line by line: a host's "close, set the rate, open" should cost no frames.
        _silent = _closed;
    }

    public override void Write(BusFrame frame)
    {
        if (!_silent)
        {
            _line.Write(Slcan.Format(frame));
        }
    }

    public override void Dispose() => _line.Dispose();

    private string Obey(ReadOnlySpan<char> line)
    {
        switch (line)
        {
            case "C" or "O" or "L":
                _closed = line is "C";
                return "\r";
            case ['S' or 'Z', >= '0' and <= '8']:
                return "\r";
            case "V":
                return "V0100\r";
            case "N":
                return "NSIMU\r";
            case "F":
                return "F00\r";
            case ['t' or 'r' or 'R', _, _, _, _, ..]:
                counters.Foreign++;
                return "z\r";
            case ['T', ..] when !_closed && Slcan.Parse(line, counters) is { } frame:
                Accept(frame);
                return "Z\r";
            default:
                return "\a";
        }
    }
}
