using SeamWatch.Protocol;

namespace SeamWatch.Surface.Collection;

/// <summary>A node's calibration of one input, in SI units. What the run could not measure is null.</summary>
/// <param name="Misfit">What the fit leaves, as a share of the swing.</param>
/// <param name="Change">The largest relative change since the run before.</param>
internal sealed record CalibrationRun(
    int Node,
    int Input,
    DateTime Time,
    SensorVerdict Verdict,
    double? NaturalHz,
    double? Damping,
    double? SensitivityVoltsPerMetrePerSecond,
    double? ResistanceOhms,
    long NoiseCounts,
    long OffsetCounts,
    long HumCounts,
    long? HumHz,
    double Misfit,
    double Change)
{
    public static CalibrationRun Of(CalibrationRecord record)
    {
        CalibrationResult result = record.Result;
        return new CalibrationRun(
            record.Node, result.Channel, new DateTime(record.Ticks, DateTimeKind.Utc), result.Verdict,
            Measured(result.NaturalMilliHz) / 1000, Measured(result.DampingPermille) / 1000,
            Measured(result.SensitivityMillivoltsPerMps) / 1000, Measured(result.ResistanceOhms), result.NoiseCounts,
            result.OffsetCounts, result.HumCounts, result.HumHz == 0 ? null : result.HumHz,
            result.MisfitPermille / 1000.0, result.ChangePermille / 1000.0);
    }

    private static double? Measured(int value) => value == 0 ? null : value;
}
