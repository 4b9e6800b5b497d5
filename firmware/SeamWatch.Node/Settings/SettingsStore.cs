using SeamWatch.Protocol;

namespace SeamWatch.Node.Settings;

/// <summary>
/// Keeps the settings in the first two sectors of the flash. A save goes to the slot that does not hold the newest
/// good record, so a power cut at any byte leaves either the old settings or the new.
/// </summary>
/// <remarks>
/// A record is a version byte, a count byte, the generation, that many pairs of a key byte and a value, and a CRC-32;
/// numbers are 32-bit little-endian. Values carry their keys so that they outlive a change of firmware: an unknown key
/// is passed over, and a missing one keeps its default.
/// </remarks>
internal sealed class SettingsStore(IFlash flash)
{
    public const int Sectors = 2;

    private const int Version = 1;
    private const int CountAt = 1;
    private const int GenerationAt = 2;
    private const int HeaderBytes = 6;
    private const int PairBytes = 5;
    private const int CrcBytes = 4;

    // As many as fit the smallest sector, of 512 bytes.
    private const int MaxPairs = 100;
    private const int NoSlot = -1;

    private readonly byte[] _record = new byte[HeaderBytes + (MaxPairs * PairBytes) + CrcBytes];
    private readonly NodeSettings _stored = new();
    private readonly NodeSettings _defaults = new();

    // Of the newest good record; 0 if there is none.
    private int _generation;

    /// <summary>Returns false, and changes nothing, if neither slot holds valid settings.</summary>
    public bool Load(NodeSettings into)
    {
        if (ReadNewest() == NoSlot)
        {
            return false;
        }

        into.CopyFrom(_stored);
        return true;
    }

    /// <summary>Returns false if the settings are not valid, or the flash did not keep them.</summary>
    public bool Save(NodeSettings settings)
    {
        if (settings.Validate() != null)
        {
            return false;
        }

        int newest = ReadNewest();
        if (newest != NoSlot && StoredEquals(settings))
        {
            return true;
        }

        int slot = newest == 0 ? 1 : 0;
        int length = Encode(settings, _generation + 1);
        flash.Erase(slot);
        flash.Program(slot * flash.SectorBytes, _record, 0, length);
        return ReadSlot(slot) == _generation + 1;
    }

    private int ReadNewest()
    {
        int second = ReadSlot(1);
        int first = ReadSlot(0);
        _generation = second > first ? ReadSlot(1) : first;
        return _generation == 0 ? NoSlot : second > first ? 1 : 0;
    }

    /// <summary>Decodes a slot into <see cref="_stored"/>, and returns its generation, or 0 if it is no good.</summary>
    private int ReadSlot(int slot)
    {
        flash.Read(slot * flash.SectorBytes, _record, 0, _record.Length);
        int end = HeaderBytes + (_record[CountAt] * PairBytes);
        if (_record[0] != Version || _record[CountAt] > MaxPairs || ReadInt(end) != Crc32.Of(_record, 0, end))
        {
            return 0;
        }

        _stored.CopyFrom(_defaults);
        for (int at = HeaderBytes; at < end; at += PairBytes)
        {
            if (_record[at] < NodeSettings.KeyLimit)
            {
                _stored[(SettingKey)_record[at]] = ReadInt(at + 1);
            }
        }

        return _stored.Validate() == null ? ReadInt(GenerationAt) : 0;
    }

    private bool StoredEquals(NodeSettings settings)
    {
        foreach (SettingInfo info in SettingTable.All)
        {
            if (_stored[info.Key] != settings[info.Key])
            {
                return false;
            }
        }

        return true;
    }

    private int Encode(NodeSettings settings, int generation)
    {
        _record[0] = Version;
        _record[CountAt] = (byte)SettingTable.All.Length;
        WriteInt(GenerationAt, generation);
        int at = HeaderBytes;
        foreach (SettingInfo info in SettingTable.All)
        {
            _record[at] = (byte)info.Key;
            WriteInt(at + 1, settings[info.Key]);
            at += PairBytes;
        }

        WriteInt(at, Crc32.Of(_record, 0, at));
        return at + CrcBytes;
    }

    private int ReadInt(int at) => MessageCheck.Of(_record, at + 4);

    private void WriteInt(int at, int value) => MessageCheck.Write(_record, at, value);
}
