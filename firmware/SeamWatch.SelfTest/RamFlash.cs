using System;
using SeamWatch.Node;
using SeamWatch.Node.Link;
using SeamWatch.Node.Settings;

namespace SeamWatch.SelfTest;

/// <summary>A small flash in RAM, so that the test leaves a board's own storage alone.</summary>
internal sealed class RamFlash : IFlash
{
    private readonly byte[] _blank;
    private readonly byte[] _bytes;

    public RamFlash()
    {
        _blank = new byte[SectorBytes];
        _bytes = new byte[SectorCount * SectorBytes];
        for (int i = 0; i < _blank.Length; i++)
        {
            _blank[i] = 0xFF;
        }

        for (int sector = 0; sector < SectorCount; sector++)
        {
            Erase(sector);
        }
    }

    public int SectorBytes => 1024;

    public int SectorCount => SettingsStore.Sectors + SectorPool.MinSectors + 14;

    public void Read(int address, byte[] into, int offset, int count) =>
        Array.Copy(_bytes, address, into, offset, count);

    public void Program(int address, byte[] from, int offset, int count)
    {
        for (int i = 0; i < count; i++)
        {
            _bytes[address + i] = (byte)(_bytes[address + i] & from[offset + i]);
        }
    }

    public void Erase(int sector) => Array.Copy(_blank, 0, _bytes, sector * SectorBytes, SectorBytes);
}
