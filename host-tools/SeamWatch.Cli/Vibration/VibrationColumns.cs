using SeamWatch.Analysis.Vibration;
using SeamWatch.Formats;
using SeamWatch.Surface.Storage;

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

    /// <summary>An archive's rows: one for each tremor and station.</summary>
    public static (string[], IEnumerable<object?[]>) ByStation(
        IEnumerable<(ListedEvent Tremor, StationShaking Shaking)> all) => (
        [
            "event", "time", "station", "energy_j", "distance_m", .. OfShaking, "f0_hz", "alpha_per_s", "amplitude",
            "flag",
        ],
        from each in all
        let shaking = each.Shaking
        let strongest = shaking.Strongest
        select (object?[])
        [
            each.Tremor.Id, each.Tremor.Time, shaking.Station, each.Tremor.EnergyJoules,
            each.Tremor.Position?.DistanceTo(shaking.Position), .. Cells(shaking.Horizontal, shaking.DamageClass),
            strongest?.FrequencyHz, strongest?.AlphaPerSecond, strongest?.Amplitude, FlagText.Of(shaking.Doubts),
        ]);

    /// <summary>An archive's rows: each channel's, as for a file.</summary>
    public static (string[], IEnumerable<object?[]>) ByChannel(
        IEnumerable<(ListedEvent Tremor, StationShaking Shaking)> all, double endShare) => (
        ["event", "station", "channel", .. OfFit],
        from each in all
        from channel in each.Shaking.Channels
        from row in Rows(channel.Fit, channel.Onset, endShare)
        select (object?[])[each.Tremor.Id, each.Shaking.Station, channel.Channel, .. row]);
}
