namespace SeamWatch.Surface.Bus;

/// <summary>An slcan adapter on a serial port. No reply is ever waited for, because CANable sends none.</summary>
internal sealed class SlcanAdapter : Adapter
{
    private readonly SerialLine _line;
    private readonly string _start;
    private readonly BusCounters _counters;
    private readonly LineSplitter _splitter;

    public SlcanAdapter(BusAddress address, BusCounters counters)
    {
        _line = new SerialLine(address, ReadPatience, WritePatience);
        _counters = counters;
        _splitter = new LineSplitter(Slcan.Endings, counters, line => Accept(Slcan.Parse(line, counters)));

        // The first return ends whatever half of a line a killed program left in the adapter.
        _start = $"\rC\r{Slcan.BitRates[address.BitRate]}\rO\r";
    }

    public override void Read()
    {
        ReadOnlySpan<byte> bytes = _line.Read();
        _counters.Errors += bytes.Count((byte)'\a');
        _splitter.Feed(bytes);
    }

    public override void Write(BusFrame frame) => _line.Write(Slcan.Format(frame));

    /// <summary>Opens the channel. Doing so again revives an adapter that was reset or went bus-off.</summary>
    public override void Prod() => _line.Write(_start);

    public override void Dispose() => _line.Dispose();
}
