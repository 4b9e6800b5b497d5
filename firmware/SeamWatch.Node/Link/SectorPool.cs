using SeamWatch.Node.Settings;

namespace SeamWatch.Node.Link;

/// <summary>
/// Shares the flash among lanes, each a queue of sectors that holds one class of data. Shedding is then the dropping
/// of a sector from the least valued lane: nothing is ever copied.
/// </summary>
/// <remarks>
/// One sector is always free. A victim is named in the header of the sector that takes its place, together with the
/// new count of what has been shed, so after a power cut it is either still queued or gone and counted. Free sectors
/// are used in turn, which levels the wear.
/// </remarks>
internal sealed class SectorPool
{
    public const int None = SectorHeader.NoSector;
    public const int Lanes = 10;

    /// <summary>Each sector costs two bytes of RAM; this many of 4 KiB make 8 MiB.</summary>
    public const int MaxSectors = 2048;

    /// <summary>Two for each lane, which cannot be shed, and a few to move.</summary>
    public const int MinSectors = (2 * Lanes) + 4;
    public const int MinSectorBytes = 512;

    public readonly IFlash Flash;
    public readonly int SectorBytes;
    public readonly int Sectors;

    /// <summary>The lasting counters. Their owners keep them up to date, and each new sector stores them.</summary>
    public readonly SectorHeader Newest;

    // The free sectors are one more lane.
    public readonly int[] Heads = new int[Lanes + 1];
    public readonly int[] Tails = new int[Lanes + 1];
    public readonly int[] Counts = new int[Lanes + 1];

    private const int Free = Lanes;
    private const int First = SettingsStore.Sectors;

    private readonly short[] _next;

    public SectorPool(IFlash flash)
    {
        Flash = flash;
        SectorBytes = flash.SectorBytes;
        int end = flash.SectorCount < MaxSectors ? flash.SectorCount : MaxSectors;
        Sectors = end - First;
        if (Sectors < MinSectors || SectorBytes < MinSectorBytes)
        {
            throw new System.ArgumentException("The flash must have at least 26 sectors of 512 bytes.");
        }

        Newest = new SectorHeader(flash);
        _next = new short[end];
        for (int lane = 0; lane <= Lanes; lane++)
        {
            Heads[lane] = Tails[lane] = None;
        }

        Recover();
    }

    /// <summary>Whether a sector can be taken without shedding one.</summary>
    public bool HasSpare => Counts[Free] > 1;

    public int Next(int sector) => _next[sector];

    /// <summary>Erases a free sector and adds it to the lane. Call it only while <see cref="HasSpare"/>.</summary>
    public void Extend(int lane) => Take(lane, None);

    /// <summary>
    /// Adds a sector to the lane, and sheds another lane's head or, if that is to be kept, its second.
    /// </summary>
    public void ExtendAtCostOf(int lane, int victimLane, bool keepHead)
    {
        int before = keepHead ? Heads[victimLane] : None;
        Take(lane, keepHead ? _next[before] : Heads[victimLane]);
        Retire(victimLane, before);
    }

    public void ReleaseHead(int lane) => Retire(lane, None);

    private void Take(int lane, int victim)
    {
        int sector = Unlink(Free, None);
        Flash.Erase(sector);
        Newest.Lane = lane;
        Newest.Ordinal++;
        Newest.Previous = Tails[lane];
        Newest.Victim = victim;
        Newest.Write(sector);
        Append(lane, sector);
    }

    private void Retire(int lane, int before)
    {
        int sector = Unlink(lane, before);
        Newest.Retire(sector);
        Append(Free, sector);
    }

    /// <summary>Takes out the sector that follows <paramref name="before"/>, or the head.</summary>
    private int Unlink(int lane, int before)
    {
        int sector = before == None ? Heads[lane] : _next[before];
        if (before == None)
        {
            Heads[lane] = _next[sector];
        }
        else
        {
            _next[before] = _next[sector];
        }

        if (Tails[lane] == sector)
        {
            Tails[lane] = before;
        }

        Counts[lane]--;
        return sector;
    }

    private void Append(int lane, int sector)
    {
        _next[sector] = None;
        if (Tails[lane] == None)
        {
            Heads[lane] = sector;
        }
        else
        {
            _next[Tails[lane]] = (short)sector;
        }

        Tails[lane] = sector;
        Counts[lane]++;
    }

    private void Recover()
    {
        // Ordinal, sector and lane in one number, so that sorting puts every lane in order at once.
        long[] found = new long[Sectors];
        var header = new SectorHeader(Flash);
        for (int index = 0; index < Sectors; index++)
        {
            bool sound = header.TryRead(First + index);
            int lane = sound && !header.Retired && header.Lane < Lanes ? header.Lane : Free;
            found[index] = ((long)(sound ? header.Ordinal : 0) << 24) + (((First + index) << 8) | lane);
        }

        Sort(found);
        int victim = Newest.TryRead(SectorOf(found[Sectors - 1])) ? Newest.Victim : None;
        foreach (long entry in found)
        {
            int sector = SectorOf(entry);
            int lane = (int)entry & 0xFF;
            if (sector == victim && lane != Free)
            {
                header.Retire(sector);
                lane = Free;
            }

            Append(lane, sector);
        }
    }

    private static int SectorOf(long entry) => ((int)entry >> 8) & 0xFFFF;

    /// <summary>Shell's sort: the base library has none.</summary>
    private static void Sort(long[] values)
    {
        for (int gap = 364; gap > 0; gap /= 3)
        {
            for (int index = gap; index < values.Length; index++)
            {
                long value = values[index];
                int place = index;
                for (; place >= gap && values[place - gap] > value; place -= gap)
                {
                    values[place] = values[place - gap];
                }

                values[place] = value;
            }
        }
    }
}
