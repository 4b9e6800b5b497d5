using SeamWatch.Drivers;

namespace SeamWatch.Simulation.Chips;

/// <summary>
/// A W25Q128JV at its instructions. Like the chip it wraps a write inside its 256-byte page, forgets the write enable
/// after each use, and ignores everything but a status read while it is busy.
/// </summary>
internal sealed class NorFlashModel(BoardClock clock, FlashModel cells) : ISpi
{
    private const double ProgramSeconds = 0.4e-3;

    private double _busyUntil;
    private bool _writeEnabled;

    public double EraseSeconds { get; set; } = 0.045;

    public bool IsProtected { get; init; }

    /// <summary>What MISO reads while the chip is unplugged; null while it is there.</summary>
    public byte? AbsentLevel { get; set; }

    public bool IsBusy => clock.Seconds < _busyUntil;

    public void Transfer(byte[] send, byte[] receive, int count)
    {
        clock.Call();
        receive.AsSpan(0, count).Fill(AbsentLevel ?? 0xFF);
        if (AbsentLevel != null || (IsBusy && send[0] != 0x05))
        {
            return;
        }

        int address = count < 4 ? 0 : (send[1] << 16) | (send[2] << 8) | send[3];
        switch (send[0])
        {
            case 0x05:
                receive[1] = (byte)((IsBusy ? 3 : 0) | (_writeEnabled ? 2 : 0) | (IsProtected ? 0x1C : 0));
                break;
            case 0x06:
                _writeEnabled = count == 1;
                break;
            case 0x9F:
                (receive[1], receive[2]) = (0xEF, 0x40);
                receive[3] = (byte)int.Log2(cells.SectorCount * cells.SectorBytes);
                break;
            case 0x03:
                cells.Read(address, receive, 4, count - 4);
                break;
            case 0x02 when Begin(ProgramSeconds):
                for (int at = 4; at < count; at++)
                {
                    cells.Program((address & ~0xFF) | ((address + at - 4) & 0xFF), send, at, 1);
                }

                break;
            case 0x20 when count == 4 && Begin(EraseSeconds):
                cells.Erase(address / cells.SectorBytes);
                break;
        }
    }

    private bool Begin(double seconds)
    {
        bool allowed = _writeEnabled && !IsProtected;
        _writeEnabled = false;
        _busyUntil = allowed ? clock.Seconds + seconds : _busyUntil;
        return allowed;
    }
}
