namespace SeamWatch.Node.Signal;

/// <summary>Finished pulses waiting to be taken. When it is full the newest is dropped, and counted.</summary>
internal sealed class PulseQueue
{
    private const int Capacity = 32;

    public int Dropped;

    private readonly Pulse[] _slots = new Pulse[Capacity];
    private int _head;
    private int _count;

    public PulseQueue()
    {
        for (int slot = 0; slot < Capacity; slot++)
        {
            _slots[slot] = new Pulse();
        }
    }

    public void Add(Pulse pulse)
    {
        if (_count == Capacity)
        {
            Dropped++;
            return;
        }

        _slots[(_head + _count++) % Capacity].CopyFrom(pulse);
    }

    public bool TryTake(Pulse into)
    {
        if (_count == 0)
        {
            return false;
        }

        into.CopyFrom(_slots[_head]);
        _head = (_head + 1) % Capacity;
        _count--;
        return true;
    }

    /// <summary>The earliest waiting onset, or <paramref name="sample"/> if that is earlier still.</summary>
    public long EarliestOr(long sample)
    {
        for (int index = 0; index < _count; index++)
        {
            long onset = _slots[(_head + index) % Capacity].OnsetQ16 >> 16;
            sample = onset < sample ? onset : sample;
        }

        return sample;
    }
}
