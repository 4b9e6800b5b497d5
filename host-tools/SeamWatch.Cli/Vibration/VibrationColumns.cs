using SeamWatch.Analysis.Vibration;
using SeamWatch.Formats;

namespace SeamWatch.Cli.Vibration;

/// <summary>The columns that the listings of files and of the archive share.</summary>
internal static class VibrationColumns
{
    public static readonly string[] OfFit =
        ["domain", "f0_hz", "alpha_per_s", "amplitude", "duration_s", "peak", "error", "onset", "flag"];

    public static readonly string[] OfShaking =
        ["horizontal_velocity", "horizontal_acceleration", "duration_5_95_s", "damage_class"];

    /// <summary>
    /// The time domain's row, with no figures where it does not apply, and then one for each resonance.
    /// </summary>
    public static IEnumerable<object?[]> Rows(VibrationFit fit, DateTime? onset, double endShare) =>
        fit.Resonances.Prepend(fit.Envelope).Select((each, index) => (object?[])
        [
            index == 0 ? "time" : "spectrum", each?.FrequencyHz, each?.AlphaPerSecond, each?.Amplitude,
            each?.DurationSeconds(endShare),
            fit.Peak, each?.Error, onset,
            FlagText.Of(index == 0 ? fit.Doubts : fit.Doubts & ~VibrationDoubts.SeveralResonances),
        ]);

    public static object?[] Cells(Shaking? shaking, string? damageClass) =>
        [shaking?.PeakVelocity, shaking?.PeakAcceleration, shaking?.DurationSeconds, damageClass];
}
