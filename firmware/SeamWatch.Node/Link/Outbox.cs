using SeamWatch.Protocol;

namespace SeamWatch.Node.Link;

/// <summary>Is shown each record once it is safely in flash.</summary>
internal delegate void RecordHandler(MessageKind kind, byte[] message);

/// <summary>
/// The records that have not been acknowledged, in flash. Lane 0 holds waveforms; lanes 1 to 8 hold pulses, an octave
/// of SNR each; the last holds sums, settings and calibrations, and is never shed. A full flash sheds from lane 0 up.
/// </summary>
/// <remarks>
/// A record is in flash before it is sent, so a restart never uses a sequence number twice. Only a lane's head sector
/// is sent from, and a head is never shed, so no record is both delivered and counted as shed. A lane keeps its last
/// sector even when all of it is acknowledged, since that may hold the newest sequence number.
/// </remarks>
internal sealed class Outbox
{
    public const int WaveformLane = 0;
    public const int WeakestLane = 1;
    public const int KeptLane = SectorPool.Lanes - 1;

    /// <summary>The message, its kind, and a byte that is cleared once it and all before it are acknowledged.</summary>
    public const int SlotBytes = NodeRecord.Bytes + 2;

    public readonly SectorPool Pool;
    public readonly int SlotsPerSector;

    /// <summary>For each lane, the records that have not been released.</summary>
    public readonly int[] Waiting = new int[SectorPool.Lanes];

    public RecordHandler? Recorded;

    /// <summary>Rises with each record, so that the sender sees cheaply when to look.</summary>
    public int Appended;

    /// <summary>Sectors of waveforms that gave way to records, or for which there was no room.</summary>
    public int ShedWaveforms;

    private const int KindOffset = NodeRecord.Bytes;
    private const int MarkOffset = NodeRecord.Bytes + 1;

    private readonly int _node;
    private readonly int _serial;
    private readonly BitCursor _slot = new(new byte[SlotBytes]);

    // For each lane: slots filled in its tail; slots released, and slots handed to the sender, in its head.
    private readonly int[] _written = new int[SectorPool.Lanes];
    private readonly int[] _released = new int[SectorPool.Lanes];
    private readonly int[] _taken = new int[SectorPool.Lanes];

    public Outbox(IFlash flash, int node, int serial)
    {
        Pool = new SectorPool(flash);
        SlotsPerSector = (Pool.SectorBytes - SectorHeader.Bytes) / SlotBytes;
        _node = node;
        _serial = serial;
        for (int lane = WeakestLane; lane <= KeptLane; lane++)
        {
            Recover(lane);
        }
    }

    public int Backlog
    {
        get
        {
            int records = 0;
            foreach (int waiting in Waiting)
            {
                records += waiting;
            }

            return records;
        }
    }

    public int FullPercent => 100 * Backlog / (Pool.Sectors * SlotsPerSector);

    /// <summary>An SNR under 4 takes the weakest lane, and one of 256 or more the strongest.</summary>
    public static int LaneOf(DetectionRecord detection)
    {
        int lane = WeakestLane + BitCursor.ExponentOf(detection.SnrQ4, 6);
        return lane < KeptLane ? lane : KeptLane - 1;
    }

    /// <summary>Numbers and stores a record. It is refused, and counted, only if nothing at all can be shed.</summary>
    public void Append(NodeRecord record, int lane)
    {
        if ((Pool.Tails[lane] == SectorPool.None || _written[lane] == SlotsPerSector) && !TryExtend(lane, record.Ticks))
        {
            Pool.Newest.RefusedRecords++;
            return;
        }

        record.Node = _node;
        record.Stream = Pool.Newest.Stream;
        record.Sequence = Pool.Newest.NextSequence++;
        record.Write(_slot);
        _slot.Bytes[KindOffset] = (byte)record.Kind;
        Pool.Flash.Program(AddressOf(Pool.Tails[lane], _written[lane]++), _slot.Bytes, 0, MarkOffset);
        Waiting[lane]++;
        Appended++;
        Recorded?.Invoke(record.Kind, _slot.Bytes);
    }

    /// <summary>Adds a sector to a lane. Waveforms displace only older waveforms.</summary>
    /// <param name="ticks">
    /// The time, which makes the stream of a board whose flash was wiped differ from its last.
    /// </param>
    public bool TryExtend(int lane, long ticks)
    {
        if (Pool.Newest.Ordinal == 0)
        {
            long mixed = (ticks ^ _serial) * 0x2545F4914F6CDD1D;
            Pool.Newest.Stream = (int)(mixed >> 40) & 0xFFFFFF;
        }

        if (Pool.HasSpare)
        {
            Pool.Extend(lane);
        }
        else if (Pool.Counts[WaveformLane] > 1)
        {
            ShedWaveforms += lane == WaveformLane ? 0 : 1;
            Pool.ExtendAtCostOf(lane, WaveformLane, keepHead: false);
        }
        else if (lane == WaveformLane || !TryShedPulses(lane))
        {
            return false;
        }

        _written[lane] = 0;
        MoveOn(lane);
        return true;
    }

    public bool CanTake(int lane) => _taken[lane] < SlotsPerSector && _taken[lane] - _released[lane] < Waiting[lane];

    /// <summary>The address of the lane's next record. It stays in flash until it is released.</summary>
    public int Take(int lane) => AddressOf(Pool.Heads[lane], _taken[lane]++);

    /// <param name="slot">At least <see cref="SlotBytes"/> long.</param>
    /// <returns>False if the record was torn by a power cut, or has decayed.</returns>
    public bool TryRead(int address, byte[] slot, out MessageKind kind)
    {
        Pool.Flash.Read(address, slot, 0, SlotBytes);
        kind = (MessageKind)slot[KindOffset];
        return MessageCheck.IsSound(slot, NodeRecord.Bytes, slot[KindOffset]);
    }

    /// <summary>Lets go of the lane's oldest records, which have been taken.</summary>
    public void Release(int lane, int records)
    {
        _released[lane] += records;
        Waiting[lane] -= records;
        _slot.Bytes[0] = 0;
        Pool.Flash.Program(AddressOf(Pool.Heads[lane], _released[lane] - 1) + MarkOffset, _slot.Bytes, 0, 1);
        MoveOn(lane);
    }

    private bool TryShedPulses(int lane)
    {
        for (int weak = WeakestLane; weak < KeptLane; weak++)
        {
            // Only a full sector goes, or two weak lanes would take one sector from each other with every pulse.
            if (Pool.Counts[weak] > 2 || (Pool.Counts[weak] == 2 && _written[weak] == SlotsPerSector))
            {
                Pool.Newest.ShedPulses += SlotsPerSector;
                Waiting[weak] -= SlotsPerSector;
                Pool.ExtendAtCostOf(lane, weak, keepHead: true);
                return true;
            }
        }

        return false;
    }

    private void MoveOn(int lane)
    {
        if (_released[lane] == SlotsPerSector && Pool.Counts[lane] > 1)
        {
            Pool.ReleaseHead(lane);
            _released[lane] = _taken[lane] = 0;
        }
    }

    private int AddressOf(int sector, int slot) =>
        (sector * Pool.SectorBytes) + SectorHeader.Bytes + (slot * SlotBytes);

    private void Recover(int lane)
    {
        if (Pool.Counts[lane] == 0)
        {
            return;
        }

        int written = SlotsPerSector;
        while (written > 0 && IsBlank(AddressOf(Pool.Tails[lane], written - 1), SlotBytes))
        {
            written--;
        }

        int released = SlotsPerSector;
        while (released > 0 && IsBlank(AddressOf(Pool.Heads[lane], released - 1) + MarkOffset, 1))
        {
            released--;
        }

        _written[lane] = written;
        _released[lane] = _taken[lane] = released;
        Waiting[lane] = ((Pool.Counts[lane] - 1) * SlotsPerSector) + written - released;
        RecoverSequence(Pool.Tails[lane], written);
        MoveOn(lane);
    }

    private void RecoverSequence(int sector, int written)
    {
        for (int slot = written - 1; slot >= 0; slot--)
        {
            if (TryRead(AddressOf(sector, slot), _slot.Bytes, out _))
            {
                int next = NodeRecord.SequenceOf(_slot.Bytes) + 1;
                Pool.Newest.NextSequence = next - Pool.Newest.NextSequence > 0 ? next : Pool.Newest.NextSequence;
                return;
            }
        }
    }

    private bool IsBlank(int address, int count)
    {
        byte[] bytes = _slot.Bytes;
        Pool.Flash.Read(address, bytes, 0, count);
        int all = 0xFF;
        for (int index = 0; index < count; index++)
        {
            all &= bytes[index];
        }

        return all == 0xFF;
    }
}
