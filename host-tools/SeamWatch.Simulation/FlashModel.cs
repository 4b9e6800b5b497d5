using SeamWatch.Node;

namespace SeamWatch.Simulation;

/// <summary>Thrown through the node when its power fails. Whatever it held in RAM is to be thrown away.</summary>
internal sealed class PowerCutException() : Exception("The simulated power failed.");

/// <summary>NOR flash that counts its wear, and can lose power in the middle of any byte.</summary>
internal sealed class FlashModel(int sectorCount, int sectorBytes = 4096, int seed = 0) : IFlash
{
    private const byte Erased = 0xFF;

    // A sector takes memory only once it is touched, since a simulated mine has many nodes.
    private readonly byte[]?[] _sectors = new byte[sectorCount][];
    private readonly byte[] _blank = [.. Enumerable.Repeat(Erased, sectorBytes)];
    private readonly Random _random = new(seed);
    private long _cutAt = long.MaxValue;
    private bool _powered = true;

    public int SectorBytes => sectorBytes;

    public int SectorCount => sectorCount;

    public int[] EraseCounts { get; } = new int[sectorCount];

    /// <summary>Bytes programmed or erased so far: the places at which power can be cut.</summary>
    public long BytesWritten { get; private set; }

    /// <summary>Lets this many more bytes be programmed or erased, and tears the next.</summary>
    public void CutPowerAfter(long bytes) => _cutAt = BytesWritten + bytes;

    public void RestorePower()
    {
        _cutAt = long.MaxValue;
        _powered = true;
    }

    /// <summary>A powered chip with the same contents, to try many cuts from one state.</summary>
    public FlashModel Clone()
    {
        var clone = new FlashModel(sectorCount, sectorBytes, _random.Next());
        for (int sector = 0; sector < sectorCount; sector++)
        {
            clone._sectors[sector] = _sectors[sector]?.ToArray();
        }

        return clone;
    }

    public void Read(int address, byte[] into, int offset, int count)
    {
        Check(address, count);
        for (int done = 0; done < count;)
        {
            Span<byte> cells = Cells(address + done, count - done);
            cells.CopyTo(into.AsSpan(offset + done));
            done += cells.Length;
        }
    }

    public void Program(int address, byte[] from, int offset, int count)
    {
        Check(address, count);
        int whole = (int)Math.Min(count, _cutAt - BytesWritten);
        BytesWritten += whole;
        for (int done = 0; done < whole;)
        {
            foreach (ref byte cell in Cells(address + done, whole - done, toWrite: true))
            {
                cell &= from[offset + done++];
            }
        }

        if (whole < count)
        {
            Cells(address + whole, 1, toWrite: true)[0] &= (byte)(from[offset + whole] | _random.Next());
            throw Cut();
        }
    }

    public void Erase(int sector)
    {
        Check(sector * sectorBytes, sectorBytes);
        EraseCounts[sector]++;
        int done = (int)Math.Min(sectorBytes, _cutAt - BytesWritten);
        BytesWritten += done;
        if (done == sectorBytes)
        {
            _sectors[sector] = null;
            return;
        }

        // A real chip erases all of a sector's cells together, so a cut leaves a scatter of them done, not a prefix.
        Span<byte> bytes = Cells(sector * sectorBytes, sectorBytes, toWrite: true);
        for (int at = 0; at < sectorBytes; at++)
        {
            if (_random.Next(sectorBytes) < done)
            {
                bytes[at] |= _random.Next(4) == 0 ? (byte)_random.Next() : Erased;
            }
        }

        throw Cut();
    }

    /// <summary>As many of the cells as lie in the first one's sector.</summary>
    private Span<byte> Cells(int address, int count, bool toWrite = false)
    {
        (int sector, int at) = Math.DivRem(address, sectorBytes);
        byte[] cells = toWrite ? _sectors[sector] ??= [.. _blank] : _sectors[sector] ?? _blank;
        return cells.AsSpan(at, Math.Min(count, sectorBytes - at));
    }

    private PowerCutException Cut()
    {
        _powered = false;
        return new PowerCutException();
    }

    private void Check(int address, int count)
    {
        if (!_powered)
        {
            throw new PowerCutException();
        }

        ArgumentOutOfRangeException.ThrowIfNegative(address);
        ArgumentOutOfRangeException.ThrowIfGreaterThan((long)address + count, (long)sectorCount * sectorBytes);
    }
}
