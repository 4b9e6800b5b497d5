using SeamWatch.Drivers;
using SeamWatch.Protocol;

namespace SeamWatch.Simulation.Chips;

/// <summary>
/// An MCP2515 at its registers (DS20001801J). It loses and reorders as the chip does: two receive buffers that
/// overflow, three transmit buffers that leave by priority and not by age, and settings that only configuration mode
/// takes. The other members are its side of the bus.
/// </summary>
internal sealed class Mcp2515Model : ISpi
{
    private const int CanStat = 0x0E, CanCtrl = 0x0F, Tec = 0x1C, Rec = 0x1D, CanIntF = 0x2C, Eflg = 0x2D;
    private const int Cnf3 = 0x28, Cnf2 = 0x29, Cnf1 = 0x2A, Rxb0Ctrl = 0x60;
    private const int TxRequest = 0x08, Extended = 0x08, BusOffFlag = 0x20;

    private readonly BoardClock _clock;
    private readonly byte[] _registers = new byte[128];
    private long _awakeAtMilliseconds;

    public Mcp2515Model(BoardClock clock)
    {
        _clock = clock;
        Reset();
    }

    public int CrystalHz { get; init; } = 16_000_000;

    /// <summary>How long the chip is deaf after a reset instruction, while its crystal starts.</summary>
    public int OscillatorStartMilliseconds { get; init; } = 3;

    /// <summary>What MISO reads while the chip is unplugged; null while it is there.</summary>
    public byte? AbsentLevel { get; set; }

    /// <summary>Runs after each SPI transfer, so that the bus can act between any two.</summary>
    public Action? AfterTransfer { get; set; }

    public bool IsOnBus => _registers[CanStat] >> 5 == 0 && (_registers[Eflg] & BusOffFlag) == 0;

    /// <summary>The segments of a bit, in quanta.</summary>
    public (int Propagation, int Phase1, int Phase2, int JumpWidth) Segments
    {
        get
        {
            int phase1 = ((_registers[Cnf2] >> 3) & 7) + 1;
            int phase2 = _registers[Cnf2] >= 0x80 ? (_registers[Cnf3] & 7) + 1 : Math.Max(phase1, 2);
            return ((_registers[Cnf2] & 7) + 1, phase1, phase2, (_registers[Cnf1] >> 6) + 1);
        }
    }

    public double BitRate => CrystalHz / (2.0 * ((_registers[Cnf1] & 0x3F) + 1))
        / (1 + Segments.Propagation + Segments.Phase1 + Segments.Phase2);

    /// <summary>As after power-up or a dip in the supply.</summary>
    public void Reset()
    {
        Array.Clear(_registers);
        _registers[CanStat] = 0x80;
        _registers[CanCtrl] = 0x87;
    }

    public void Transfer(byte[] send, byte[] receive, int count)
    {
        _clock.Call();
        receive.AsSpan(0, count).Fill(AbsentLevel ?? 0);
        if (AbsentLevel == null && _clock.UptimeMilliseconds >= _awakeAtMilliseconds)
        {
            Execute(send.AsSpan(0, count), receive.AsSpan(0, count));
        }

        AfterTransfer?.Invoke();
    }

    /// <summary>The frame that the chip would put on the bus now.</summary>
    public CanFrame? Offered()
    {
        if (NextBuffer() is not int control)
        {
            return null;
        }

        if ((_registers[control + 2] & Extended) == 0)
        {
            throw new NotSupportedException("The model sends extended frames only.");
        }

        var frame = new CanFrame { Id = IdAt(control + 1), Length = Math.Min(8, _registers[control + 5] & 0x0F) };
        _registers.AsSpan(control + 6, frame.Length).CopyTo(frame.Data);
        return frame;
    }

    /// <summary>Lets the offered frame through, acknowledged.</summary>
    public CanFrame? Transmit()
    {
        CanFrame? frame = Offered();
        if (NextBuffer() is int control)
        {
            _registers[control] &= unchecked((byte)~TxRequest);
            _registers[Tec] = (byte)Math.Max(0, _registers[Tec] - 1);
        }

        return frame;
    }

    /// <summary>Destroys the offered frame with a bit error. The chip keeps it, to try again.</summary>
    public void FailTransmission()
    {
        if (NextBuffer() != null)
        {
            _registers[Eflg] |= (byte)(_registers[Tec] + 8 > 255 ? BusOffFlag : 0);
            _registers[Tec] = (byte)Math.Min(255, _registers[Tec] + 8);
        }
    }

    public void FailReception() => _registers[Rec] = (byte)Math.Min(255, _registers[Rec] + 1);

    /// <summary>128 runs of 11 recessive bits, which end a bus-off.</summary>
    public void SeeRecessiveBus()
    {
        if ((_registers[Eflg] & BusOffFlag) != 0)
        {
            _registers[Eflg] &= unchecked((byte)~BusOffFlag);
            _registers[Tec] = _registers[Rec] = 0;
        }
    }

    /// <param name="lengthCode">The frame's four length bits, and 0x40 for a remote request.</param>
    public void Hear(CanFrame frame, bool extended = true, int? lengthCode = null)
    {
        bool first = Accepts(frame.Id, extended, 0x20, [0x00, 0x04]);
        if (!IsOnBus || !(first || Accepts(frame.Id, extended, 0x24, [0x08, 0x10, 0x14, 0x18])))
        {
            return;
        }

        bool rollsOver = (_registers[CanIntF] & 1) != 0 && (_registers[Rxb0Ctrl] & 0x04) != 0;
        int buffer = first && !rollsOver ? 0 : 1;
        if ((_registers[CanIntF] & (1 << buffer)) != 0)
        {
            _registers[Eflg] |= (byte)(0x40 << buffer);
            return;
        }

        (int standard, int extension) = Math.DivRem(frame.Id, 1 << 18);
        byte[] bytes =
        [
            (byte)(standard >> 3), (byte)((standard << 5) | (extended ? Extended : 0) | (extension >> 16)),
            (byte)(extension >> 8), (byte)extension, (byte)(lengthCode ?? frame.Length), .. frame.Data,
        ];
        bytes.CopyTo(_registers, 0x61 + (0x10 * buffer));
        _registers[CanIntF] |= (byte)(1 << buffer);
    }

    private bool Accepts(int id, bool extended, int mask, int[] filters) => filters.Any(filter =>
        ((_registers[filter + 1] & Extended) != 0) == extended && ((id ^ IdAt(filter)) & IdAt(mask)) == 0);

    private int IdAt(int at)
    {
        int standard = (_registers[at] << 3) | (_registers[at + 1] >> 5);
        return (standard << 18) | ((_registers[at + 1] & 3) << 16) | (_registers[at + 2] << 8) | _registers[at + 3];
    }

    private int? NextBuffer()
    {
        int? best = null;
        for (int control = 0x30; control <= 0x50 && IsOnBus; control += 0x10)
        {
            if ((_registers[control] & TxRequest) != 0
                && (best == null || (_registers[control] & 3) >= (_registers[best.Value] & 3)))
            {
                best = control;
            }
        }

        return best;
    }

    private void Execute(ReadOnlySpan<byte> send, Span<byte> receive)
    {
        switch (send[0])
        {
            case 0xC0:
                Reset();
                _awakeAtMilliseconds = _clock.UptimeMilliseconds + OscillatorStartMilliseconds;
                break;
            case 0x03:
                _registers.AsSpan(send[1], receive.Length - 2).CopyTo(receive[2..]);
                break;
            case 0x02:
                for (int at = 2; at < send.Length; at++)
                {
                    Store(send[1] + at - 2, send[at]);
                }

                break;
            case 0x05:
                Store(send[1], (_registers[send[1]] & ~send[2]) | (send[3] & send[2]));
                break;
            case 0xA0:
                receive[1] = (byte)((_registers[CanIntF] & 3) | ((_registers[0x30] & TxRequest) >> 1)
                    | ((_registers[0x40] & TxRequest) << 1) | ((_registers[0x50] & TxRequest) << 3));
                break;
            case 0x90 or 0x94:
                int buffer = (send[0] >> 2) & 1;
                _registers.AsSpan(0x61 + (0x10 * buffer), receive.Length - 1).CopyTo(receive[1..]);
                _registers[CanIntF] &= (byte)~(1 << buffer);
                break;
            case 0x81 or 0x82 or 0x84:
                _registers[0x30 + (0x10 * int.Log2(send[0] & 7))] |= TxRequest;
                break;
            default:
                throw new NotSupportedException($"The model lacks instruction {send[0]:X2}.");
        }
    }

    private void Store(int address, int value)
    {
        switch (address)
        {
            case CanCtrl:
                _registers[CanCtrl] = (byte)value;
                _registers[CanStat] = (byte)(value & 0xE0);
                break;
            case Eflg:
                _registers[Eflg] = (byte)((_registers[Eflg] & 0x3F) | (value & 0xC0));
                break;
            case CanStat or Tec or Rec:
            case <= Cnf1 when _registers[CanStat] != 0x80:
                break;
            case >= 0x30 and < 0x60 when (_registers[address & 0xF0] & TxRequest) != 0:
                throw new InvalidOperationException("A transmit buffer was written while it waited for the bus.");
            default:
                _registers[address] = (byte)value;
                break;
        }
    }
}
