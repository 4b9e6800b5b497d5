using SeamWatch.Protocol;

namespace SeamWatch.Node.Link;

/// <summary>
/// The first bytes of a sector of the outbox. Besides its own place, each header holds the node's lasting counters as
/// they stood when it was written, so the newest header is all that a restart needs.
/// </summary>
internal sealed class SectorHeader(IFlash flash)
{
    public const int Bytes = 32;
    public const int NoSector = -1;

    private const int FormatVersion = 1;
    private const int PreviousOffset = 5;
    private const int CheckedBytes = 28;
    private const int Salt = 0x534D5700 + FormatVersion;

    public int Lane;

    /// <summary>Rises by one for each sector that is taken, from 1.</summary>
    public int Ordinal;

    /// <summary>The sector before this one in its lane.</summary>
    public int Previous;

    /// <summary>The sector that was shed to make room for this one.</summary>
    public int Victim;
    public int Stream;
    public int NextSequence;
    public int ShedPulses;
    public int RefusedRecords;

    /// <summary>Its contents are of no more use, though it has not been erased yet.</summary>
    public bool Retired;

    private readonly BitCursor _fields = new(new byte[Bytes]);

    public bool TryRead(int sector)
    {
        BitCursor fields = _fields;
        flash.Read(sector * flash.SectorBytes, fields.Bytes, 0, Bytes);
        if (fields.Bytes[0] == 0xFF || !MessageCheck.IsSound(fields.Bytes, CheckedBytes, Salt))
        {
            return false;
        }

        fields.Rewind();
        Lane = fields.TakeInt(8);
        Ordinal = fields.TakeInt(32);
        Previous = fields.TakeInt(16) - 1;
        Victim = fields.TakeInt(16) - 1;
        Stream = fields.TakeInt(24);
        NextSequence = fields.TakeInt(32);
        ShedPulses = fields.TakeInt(32);
        RefusedRecords = fields.TakeInt(32);
        Retired = fields.Bytes[CheckedBytes] != 0xFF;
        return true;
    }

    /// <summary>Reads <see cref="Previous"/> alone and unchecked, at a tenth of the cost.</summary>
    public int PeekPrevious(int sector)
    {
        flash.Read((sector * flash.SectorBytes) + PreviousOffset, _fields.Bytes, 0, 2);
        return (_fields.Bytes[0] | (_fields.Bytes[1] << 8)) - 1;
    }

    public void Write(int sector)
    {
        BitCursor fields = _fields;
        fields.Rewind();
        fields.Put(Lane, 8);
        fields.Put(Ordinal, 32);
        fields.Put(Previous + 1, 16);
        fields.Put(Victim + 1, 16);
        fields.Put(Stream, 24);
        fields.Put(NextSequence, 32);
        fields.Put(ShedPulses, 32);
        fields.Put(RefusedRecords, 32);
        MessageCheck.Seal(fields.Bytes, CheckedBytes, Salt);
        flash.Program(sector * flash.SectorBytes, fields.Bytes, 0, CheckedBytes);
    }

    /// <summary>Any cleared bit of the mark counts, so a power cut leaves it either made or not made.</summary>
    public void Retire(int sector)
    {
        _fields.Bytes[0] = 0;
        flash.Program((sector * flash.SectorBytes) + CheckedBytes, _fields.Bytes, 0, 1);
    }
}
