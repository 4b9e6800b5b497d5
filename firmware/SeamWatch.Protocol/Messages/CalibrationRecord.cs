namespace SeamWatch.Protocol;

/// <summary>The result of calibrating one input, timed to the second at which the run ended.</summary>
internal sealed class CalibrationRecord() : NodeRecord(MessageKind.Calibration)
{
    public readonly CalibrationResult Result = new();

    protected override void WriteBody(BitCursor fields)
    {
        fields.PutSecond(Ticks);
        fields.Put(Result.Channel, 2);
        fields.Put((int)Result.Verdict, 4);
        fields.PutCapped(Result.DampingPermille, 13);
        fields.PutScaled(Result.NoiseCounts, 8, 4);
        fields.PutScaled(Result.NaturalMilliHz, 12, 4);
        fields.PutScaled(Result.SensitivityMillivoltsPerMps, 12, 4);
        fields.PutScaled(Result.ResistanceOhms, 12, 4);
        fields.PutScaled(Result.OffsetCounts < 0 ? -Result.OffsetCounts : Result.OffsetCounts, 9, 4);
        fields.PutFlag(Result.OffsetCounts < 0);
        fields.Put(Result.HumHz == 0 ? 0 : Result.HumHz == 50 ? 1 : 2, 2);
        fields.PutScaled(Result.HumCounts, 8, 4);
        fields.PutCapped(Result.MisfitPermille, 10);
        fields.PutCapped(Result.ChangePermille, 10);
    }

    protected override void ReadBody(BitCursor fields)
    {
        Ticks = fields.TakeSecond();
        Result.Channel = fields.TakeInt(2);
        Result.Verdict = (SensorVerdict)fields.TakeInt(4);
        Result.DampingPermille = fields.TakeInt(13);
        Result.NoiseCounts = (int)fields.TakeScaled(8, 4);
        Result.NaturalMilliHz = (int)fields.TakeScaled(12, 4);
        Result.SensitivityMillivoltsPerMps = (int)fields.TakeScaled(12, 4);
        Result.ResistanceOhms = (int)fields.TakeScaled(12, 4);
        Result.OffsetCounts = (int)fields.TakeScaled(9, 4) * (fields.TakeFlag() ? -1 : 1);
        Result.HumHz = fields.TakeInt(2) switch { 0 => 0, 1 => 50, _ => 60 };
        Result.HumCounts = (int)fields.TakeScaled(8, 4);
        Result.MisfitPermille = fields.TakeInt(10);
        Result.ChangePermille = fields.TakeInt(10);
    }
}
