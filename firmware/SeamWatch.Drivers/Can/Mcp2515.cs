using SeamWatch.Protocol;
using static SeamWatch.Drivers.Can.Mcp2515Registers;

namespace SeamWatch.Drivers.Can;

/// <summary>
/// A polled MCP2515 CAN controller, for data frames with 29-bit identifiers. Frames leave and are handed over in
/// order. Only <see cref="Start"/> waits, for a few milliseconds.
/// </summary>
/// <param name="idMask">A frame is taken if, in these bits, it matches either identifier.</param>
internal sealed class Mcp2515(ISpi spi, IClock clock, BitTiming timing, int idMask, int ownId, int broadcastId)
    : ICanSender
{
    public const int ReceiveBuffers = 2;
    public const int TransmitBuffers = 3;

    private const int Filters = 6;
    private const int Priorities = 4;
    private const int FirstRank = (TransmitBuffers * Priorities) - 1;

    private const int ModeBits = 0xE0;
    private const int NormalMode = 0x00;
    private const int ConfigurationMode = 0x80;
    private const int RollOver = 0x04;

    private const int Rx0Full = 0x01;
    private const int Rx1Full = 0x02;
    private const int Tx0Waiting = 0x04;
    private const int AnyTxWaiting = 0x54;

    private const int BusOff = 0x20;
    private const int Overflowed = 0xC0;

    // The chip leaves bus-off by itself after 128 x 11 recessive bits: 2 s on a saturated 10 kbit/s bus.
    private const int LongestBusOffMilliseconds = 5000;

    // A reset starts the crystal again. This is enough for most.
    private const int OscillatorStartMilliseconds = 5;

    /// <summary>The chip's transmit error counter: 128 and over is error-passive.</summary>
    public int TransmitErrors;

    public int ReceiveErrors;

    /// <summary>Times that the chip was found off the bus.</summary>
    public int BusOffs;

    /// <summary>Times that both receive buffers were full, each losing one frame or more.</summary>
    public int Overflows;

    /// <summary>Times that the chip was set up again, each losing the frames that it held.</summary>
    public int Restarts;

    private readonly Mcp2515Registers _chip = new(spi);
    private bool _running;
    private bool _busOff;
    private long _busOffSinceMilliseconds;
    private bool _rx1IsOlder;

    // The chip sends its highest priority first, and among equals its highest buffer. Counting a rank of both down
    // keeps twelve frames in order; then the buffers must empty before it can start again.
    private int _rank;

    /// <summary>
    /// Resets the chip and joins the bus. False if it does not answer; <see cref="Check"/> tries again.
    /// </summary>
    public bool Start()
    {
        _running = false;
        _busOff = false;
        _rx1IsOlder = false;
        _chip.Reset();
        clock.Sleep(OscillatorStartMilliseconds);
        return TryJoin();
    }

    public bool HasRoom()
    {
        if (!_running)
        {
            return false;
        }

        int status = _chip.ReadStatus();
        if ((status & AnyTxWaiting) == 0)
        {
            _rank = FirstRank;
        }

        return _rank >= 0 && (status & (Tx0Waiting << (2 * (_rank % TransmitBuffers)))) == 0;
    }

    public void Send(CanFrame frame)
    {
        _chip.Transmit(_rank % TransmitBuffers, _rank / TransmitBuffers, frame);
        _rank--;
    }

    public bool TryReceive(CanFrame into)
    {
        int full = _running ? _chip.ReadStatus() & (Rx0Full | Rx1Full) : 0;
        if (full == 0)
        {
            return false;
        }

        if (full == Rx1Full || _rx1IsOlder)
        {
            _rx1IsOlder = false;
            return _chip.TryTake(1, into);
        }

        // Buffer 0 is filled first, so whatever is in buffer 1 as it is freed came before its next frame.
        bool taken = _chip.TryTake(0, into);
        _rx1IsOlder = (_chip.ReadStatus() & Rx1Full) != 0;
        return taken;
    }

    /// <summary>
    /// Reads the error counters, and restarts a chip that has reset or stays off the bus. Call it often.
    /// </summary>
    public void Check()
    {
        // Another reset would find a slow crystal just as late, every time.
        if (!_running && TryJoin())
        {
            return;
        }

        // A chip that is absent may read as all zeros, which is also normal mode.
        if (!_running || Mode() != NormalMode || _chip.Read(Cnf2) != timing.Cnf2)
        {
            Restart();
            return;
        }

        TransmitErrors = _chip.Read(Tec);
        ReceiveErrors = _chip.Read(Rec);
        int flags = _chip.Read(Eflg);
        if ((flags & Overflowed) != 0)
        {
            Overflows++;
            _chip.ClearBits(Eflg, Overflowed);
        }

        WatchBusOff((flags & BusOff) != 0);
    }

    private void WatchBusOff(bool busOff)
    {
        if (busOff && !_busOff)
        {
            BusOffs++;
            _busOffSinceMilliseconds = clock.UptimeMilliseconds;
        }

        _busOff = busOff;
        if (busOff && clock.UptimeMilliseconds - _busOffSinceMilliseconds > LongestBusOffMilliseconds)
        {
            Restart();
        }
    }

    private void Restart()
    {
        Restarts++;
        Start();
    }

    private bool TryJoin()
    {
        if (Mode() != ConfigurationMode)
        {
            return false;
        }

        Configure();
        _chip.Write(CanCtrl, NormalMode);
        _running = _chip.Read(Cnf2) == timing.Cnf2;
        return _running;
    }

    private void Configure()
    {
        _chip.Write(Cnf1, timing.Cnf1);
        _chip.Write(Cnf2, timing.Cnf2);
        _chip.Write(Cnf3, timing.Cnf3);
        _chip.WriteId(Rxm0, idMask);
        _chip.WriteId(Rxm1, idMask);

        // Filters cannot be switched off, so the spare ones repeat buffer 0's two.
        for (int filter = 0; filter < Filters; filter++)
        {
            _chip.WriteId(Rxf(filter), filter % 2 == 0 ? ownId : broadcastId);
        }

        _chip.Write(Rxb0Ctrl, RollOver);
    }

    private int Mode() => _chip.Read(CanStat) & ModeBits;
}
