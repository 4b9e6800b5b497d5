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
        for (int i = 0; i < count; i++)
        {
            (int sector, int at) = Math.DivRem(address + i, sectorBytes);
            into[offset + i] = _sectors[sector]?[at] ?? Erased;
        }
    }

    public void Program(int address, byte[] from, int offset, int count)
    {
        Check(address, count);
        for (int i = 0; i < count; i++)
        {
            (int sector, int at) = Math.DivRem(address + i, sectorBytes);
            if (BytesWritten == _cutAt)
            {
                Sector(sector)[at] &= (byte)(from[offset + i] | _random.Next());
                throw Cut();
            }

            Sector(sector)[at] &= from[offset + i];
            BytesWritten++;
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
        byte[] bytes = Sector(sector);
        for (int at = 0; at < sectorBytes; at++)
        {
            if (_random.Next(sectorBytes) < done)
            {
                bytes[at] |= _random.Next(4) == 0 ? (byte)_random.Next() : Erased;
            }
        }

        throw Cut();
    }

    private byte[] Sector(int sector) => _sectors[sector] ??= [.. Enumerable.Repeat(Erased, sectorBytes)];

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
