namespace SeamWatch.Protocol;

/// <summary>
/// A setting's value from the record's time on. A node makes one for each change, and all when it starts.
/// </summary>
internal sealed class SettingRecord() : NodeRecord(MessageKind.Setting)
{
    public TimeQuality Quality;
    public SettingKey Key;
    public int Value;

    protected override void WriteBody(BitCursor fields)
    {
        fields.PutTime(Ticks);
        fields.Put((int)Quality, 8);
        fields.Put(Value, 32);
        fields.Put((int)Key, 8);
        fields.Put(0, 56);
    }

    protected override void ReadBody(BitCursor fields)
    {
        Ticks = fields.TakeTime();
        Quality = (TimeQuality)(fields.TakeInt(8) & 3);
        Value = fields.TakeInt(32);
        Key = (SettingKey)fields.TakeInt(8);
    }
}
