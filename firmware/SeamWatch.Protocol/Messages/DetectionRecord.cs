namespace SeamWatch.Protocol;

/// <summary>One pulse on one input. Its time is the P onset.</summary>
internal sealed class DetectionRecord() : NodeRecord(MessageKind.Detection)
{
    public readonly ScaledEnergy Energy = new();

    public int Input;
    public TimeQuality Quality;

    /// <summary>1, -1, or 0 if unclear.</summary>
    public int Polarity;
    public bool Clipped;
    public bool CutShort;

    /// <summary>One standard deviation, of pick and clock together.</summary>
    public long TimeErrorMicroseconds;
    public long DurationMicroseconds;
    public long SnrQ4;
    public int FrequencyHz;
    public long PeakCounts;

    /// <summary>The amplifier's gain, as a power of two.</summary>
    public int GainShift;

    protected override void WriteBody(BitCursor fields)
    {
        fields.PutTime(Ticks);
        fields.Put(Input | ((int)Quality << 2) | ((Polarity & 3) << 4) | (Clipped ? 64 : 0) | (CutShort ? 128 : 0), 8);
        fields.PutScaled(TimeErrorMicroseconds, 5, 5);
        fields.PutScaled(DurationMicroseconds, 8, 5);
        fields.PutScaled(SnrQ4, 8, 5);
        fields.PutCapped(FrequencyHz, 12);
        fields.PutScaled(PeakCounts, 12, 4);
        Energy.Write(fields, ScaledEnergy.PulseBits);
        fields.Put(GainShift, 3);
    }

    protected override void ReadBody(BitCursor fields)
    {
        Ticks = fields.TakeTime();
        Input = fields.TakeInt(2);
        Quality = (TimeQuality)fields.TakeInt(2);
        Polarity = fields.TakeInt(2) switch { 1 => 1, 3 => -1, _ => 0 };
        Clipped = fields.TakeFlag();
        CutShort = fields.TakeFlag();
        TimeErrorMicroseconds = fields.TakeScaled(5, 5);
        DurationMicroseconds = fields.TakeScaled(8, 5);
        SnrQ4 = fields.TakeScaled(8, 5);
        FrequencyHz = fields.TakeInt(12);
        PeakCounts = fields.TakeScaled(12, 4);
        Energy.Read(fields, ScaledEnergy.PulseBits);
        GainShift = fields.TakeInt(3);
    }
}
