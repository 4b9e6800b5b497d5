namespace SeamWatch.Protocol;

/// <summary>What a node counts, in the order in which a status carries it. New counters go at the end.</summary>
internal enum NodeCounter
{
    // These two are kept in flash. The rest count from the node's start.
    ShedPulses,
    RefusedRecords,

    ShedWaveforms,
    UnreadableRecords,
    ResentRecords,
    BadFrames,
    LostSamples,
    Overloads,
    DroppedPulses,
    RejectedTriggers,
    ClockSteps,
    BadSentences,
    RejectedPps,
    BusOffs,
    BusOverflows,
    TransmitErrors,
    ReceiveErrors,
}

/// <summary>A node's health: sent each minute, and when asked for.</summary>
internal sealed class NodeStatus
{
    public const int CounterCount = (int)NodeCounter.ReceiveErrors + 1;
    public const int Inputs = 4;
    public const int Bytes = 14 * CanFrame.MaxLength;

    public readonly int[] NoiseCounts = new int[Inputs];
    public readonly int[] Counters = new int[CounterCount];

    /// <summary>Major, minor and patch, a byte each from the top.</summary>
    public int Firmware;

    /// <summary>The board's own number, which tells two nodes with one id apart.</summary>
    public int Serial;
    public long Ticks;
    public TimeQuality Quality;
    public int Channels;

    /// <summary>It has fallen behind its ADC in the last minute.</summary>
    public bool Overloaded;
    public bool Calibrating;

    /// <summary>Stored settings are waiting for a restart.</summary>
    public bool RestartPending;
    public int UptimeSeconds;
    public int ClockErrorMicroseconds;
    public int SampleRateMilliHz;

    /// <summary>Records that have not been acknowledged.</summary>
    public int Backlog;

    /// <summary>How much of the flash the backlog takes.</summary>
    public int FullPercent;

    public void Write(BitCursor fields)
    {
        fields.Put(Firmware, 24);
        fields.Put(Serial, 32);
        fields.PutTime(Ticks);
        fields.Put((int)Quality, 2);
        fields.Put(Channels, 3);
        fields.PutFlag(Overloaded);
        fields.PutFlag(Calibrating);
        fields.PutFlag(RestartPending);
        fields.Put(UptimeSeconds, 32);
        fields.Put(ClockErrorMicroseconds, 32);
        fields.Put(SampleRateMilliHz, 24);
        fields.Put(Backlog, 32);
        fields.Put(FullPercent, 8);
        foreach (int noise in NoiseCounts)
        {
            fields.PutScaled(noise, 12, 4);
        }

        foreach (int count in Counters)
        {
            fields.Put(count, 32);
        }
    }

    /// <returns>
    /// False if the message is too short. A longer one comes from a later release, and is read in part.
    /// </returns>
    public bool TryRead(BitCursor fields, int length)
    {
        Firmware = fields.TakeInt(24);
        Serial = fields.TakeInt(32);
        Ticks = fields.TakeTime();
        Quality = (TimeQuality)fields.TakeInt(2);
        Channels = fields.TakeInt(3);
        Overloaded = fields.TakeFlag();
        Calibrating = fields.TakeFlag();
        RestartPending = fields.TakeFlag();
        UptimeSeconds = fields.TakeInt(32);
        ClockErrorMicroseconds = fields.TakeInt(32);
        SampleRateMilliHz = fields.TakeInt(24);
        Backlog = fields.TakeInt(32);
        FullPercent = fields.TakeInt(8);
        for (int input = 0; input < Inputs; input++)
        {
            NoiseCounts[input] = (int)fields.TakeScaled(12, 4);
        }

        for (int counter = 0; counter < CounterCount; counter++)
        {
            Counters[counter] = fields.TakeInt(32);
        }

        return length >= Bytes && Channels <= Inputs;
    }
}
