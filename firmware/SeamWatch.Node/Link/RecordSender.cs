using SeamWatch.Protocol;

namespace SeamWatch.Node.Link;

/// <summary>
/// Sends the outbox's records under rising tags, and again until each is acknowledged. Lanes that are up to date go
/// first and at once. A backlog goes at the pace that the collector sets, so that a bus full of old records still has
/// room for new ones.
/// </summary>
internal sealed class RecordSender
{
    /// <summary>The most records that are out at once. A backlog may take half.</summary>
    public const int Window = 32;

    public readonly Transfer Transfer = new(Outbox.SlotBytes);

    public int Resent;
    public int Unreadable;

    private const int ResendMs = 1500;

    // With no answer for this long the collector is taken to be away, and one record now and then is enough to find it.
    private const int SilenceMs = 6000;
    private const int BurstRecords = 8;

    // Twice the window, because an acknowledgement may also name records that an earlier one has released.
    private const int Remembered = 2 * Window;

    private readonly Outbox _outbox;
    private readonly int _node;
    private readonly Entry[] _entries = new Entry[Remembered];
    private readonly int[] _releasing = new int[SectorPool.Lanes];

    // Tags, before they are cut to a byte: the oldest that is out, and the next to be given.
    private int _first;
    private int _next;

    private Entry? _leaving;
    private long _heardMs;
    private long _backlogDueMs;
    private int _paceMs = 100;

    // Until this time, or the next record or acknowledgement, there is nothing to send.
    private long _idleUntilMs;
    private int _appendedSeen;

    public RecordSender(Outbox outbox, int node)
    {
        _outbox = outbox;
        _node = node;
        _first = _next = outbox.Pool.Newest.NextSequence & 0xFF;
        for (int index = 0; index < Remembered; index++)
        {
            _entries[index] = new Entry();
        }
    }

    /// <summary>Puts the next record that is due into <see cref="Transfer"/>.</summary>
    public bool TryLoad(long nowMs)
    {
        // The wait for an acknowledgement starts only now that the last record has left: on a crowded bus that can take
        // longer than the wait, and sending it again at once would crowd the bus for good.
        if (_leaving != null)
        {
            _leaving.DueMs = nowMs + ResendMs;
            _leaving = null;
        }

        if (nowMs < _idleUntilMs && _appendedSeen == _outbox.Appended)
        {
            return false;
        }

        _appendedSeen = _outbox.Appended;
        _idleUntilMs = long.MaxValue;
        if (_first == _next)
        {
            _heardMs = nowMs;
        }

        bool silent = nowMs - _heardMs > SilenceMs;
        if (TryResend(nowMs, silent ? _first + 1 : _next) || (!silent && TrySendNew(nowMs)))
        {
            _idleUntilMs = 0;
            return Transfer.Remaining > 0;
        }

        return false;
    }

    /// <returns>False if the acknowledgement does not prove what it says.</returns>
    public bool OnAck(CanFrame frame, long nowMs)
    {
        int firstTag = FrameId.TagOf(frame.Id);
        int checks = 0;
        for (int bits = Ack.BitmapOf(frame), tag = firstTag; bits != 0; bits >>= 1, tag++)
        {
            checks += (bits & 1) * _entries[tag & (Remembered - 1)].Check;
        }

        if (Ack.BitmapOf(frame) == 0 || !Ack.Proves(frame, checks))
        {
            return false;
        }

        for (int bits = Ack.BitmapOf(frame), tag = firstTag; bits != 0; bits >>= 1, tag++)
        {
            _entries[tag & (Remembered - 1)].Done |= (bits & 1) != 0;
        }

        _heardMs = nowMs;
        _paceMs = Ack.PaceMsOf(frame);
        _idleUntilMs = 0;
        ReleaseDone();
        return true;
    }

    private bool TryResend(long nowMs, int endTag)
    {
        for (int tag = _first; tag != endTag; tag++)
        {
            Entry entry = _entries[tag & (Remembered - 1)];
            if (!entry.Done)
            {
                if (nowMs >= entry.DueMs)
                {
                    Resent++;
                    Load(entry, tag);
                    return true;
                }

                WakeAt(entry.DueMs);
            }
        }

        return false;
    }

    private bool TrySendNew(long nowMs)
    {
        int behind = SectorPool.None;
        for (int lane = Outbox.KeptLane; lane >= Outbox.WeakestLane && _next - _first < Window; lane--)
        {
            int waiting = _outbox.Waiting[lane];
            if (waiting > 0 && _outbox.CanTake(lane))
            {
                if (waiting <= Window)
                {
                    SendNew(lane, Priority.Fresh);
                    return true;
                }

                behind = behind == SectorPool.None ? lane : behind;
            }
        }

        if (behind == SectorPool.None || _next - _first >= Window / 2)
        {
            return false;
        }

        if (nowMs < _backlogDueMs)
        {
            WakeAt(_backlogDueMs);
            return false;
        }

        // Polls come in steps, so time that was not used may be made up for, a few records at most.
        long earliestMs = nowMs - (BurstRecords * _paceMs);
        _backlogDueMs = (_backlogDueMs > earliestMs ? _backlogDueMs : earliestMs) + _paceMs;
        SendNew(behind, Priority.Backlog);
        return true;
    }

    private void SendNew(int lane, Priority priority)
    {
        Entry entry = _entries[_next & (Remembered - 1)];
        entry.Lane = lane;
        entry.Address = _outbox.Take(lane);
        entry.Priority = priority;
        entry.Done = false;
        Load(entry, _next++);
    }

    private void Load(Entry entry, int tag)
    {
        if (_outbox.TryRead(entry.Address, Transfer.Fields.Bytes, out MessageKind kind))
        {
            entry.Check = MessageCheck.Of(Transfer.Fields.Bytes, NodeRecord.Bytes);
            _leaving = entry;
            Transfer.Send(FrameId.Of(entry.Priority, kind, tag, _node), NodeRecord.Frames);
        }
        else
        {
            Unreadable++;
            entry.Done = true;
            ReleaseDone();
        }
    }

    private void WakeAt(long timeMs) => _idleUntilMs = timeMs < _idleUntilMs ? timeMs : _idleUntilMs;

    /// <summary>Releases in the order of sending, which is each lane's own order, with one write for a lane.</summary>
    private void ReleaseDone()
    {
        int[] releasing = _releasing;
        for (; _first != _next && _entries[_first & (Remembered - 1)].Done; _first++)
        {
            releasing[_entries[_first & (Remembered - 1)].Lane]++;
        }

        for (int lane = Outbox.WeakestLane; lane <= Outbox.KeptLane; lane++)
        {
            if (releasing[lane] > 0)
            {
                _outbox.Release(lane, releasing[lane]);
                releasing[lane] = 0;
            }
        }
    }

    private sealed class Entry
    {
        public int Lane;
        public int Address;
        public Priority Priority;
        public int Check;
        public long DueMs;
        public bool Done;
    }
}
