namespace SeamWatch.Protocol;

/// <summary>One input's total over a period, which starts at the record's time: a whole second.</summary>
internal sealed class SumRecord() : NodeRecord(MessageKind.Sum)
{
    public const int WhollyLive = 0xFFFF;

    /// <summary>The total of the energies, as sent, of every pulse whose onset lies in the period.</summary>
    public ScaledEnergy Energy = new();

    public int Seconds;

    /// <summary>The share of the period for which the input was listening, out of <see cref="WhollyLive"/>.</summary>
    public int LiveShare;
    public int GainShift;
    public int Input;
    public TimeQuality Quality;
    public bool Clipped;
    public int Pulses;
    public long NoiseCounts;

    protected override void WriteBody(BitCursor fields)
    {
        fields.PutSecond(Ticks);
        fields.Put(Seconds, 12);
        fields.PutCapped(LiveShare, 16);
        fields.Put(GainShift, 3);
        fields.Put(Input, 2);
        fields.Put((int)Quality, 2);
        fields.PutFlag(Clipped);
        fields.PutCapped(Pulses, 15);
        fields.PutScaled(NoiseCounts, 10, 4);
        Energy.Write(fields, ScaledEnergy.SumBits);
    }

    protected override void ReadBody(BitCursor fields)
    {
        Ticks = fields.TakeSecond();
        Seconds = fields.TakeInt(12);
        LiveShare = fields.TakeInt(16);
        GainShift = fields.TakeInt(3);
        Input = fields.TakeInt(2);
        Quality = (TimeQuality)fields.TakeInt(2);
        Clipped = fields.TakeFlag();
        Pulses = fields.TakeInt(15);
        NoiseCounts = fields.TakeScaled(10, 4);
        Energy.Read(fields, ScaledEnergy.SumBits);
    }
}
