using SeamWatch.Analysis;
using SeamWatch.Analysis.Vibration;

namespace SeamWatch.Surface.Storage;

/// <summary>The archive holds these bits, so their values are kept.</summary>
[Flags]
internal enum ShakingDoubts
{
    None = 0,

    /// <summary>The station did not trigger, or its record has not been fetched.</summary>
    NoWaveform = 1,
    NoGain = 2,

    /// <summary>The channels do not span the horizontal plane at right angles.</summary>
    NoHorizontals = 4,

    /// <summary>The record is taken as it is, so what lies under the sensor's band is missed.</summary>
    SensorUnknown = 8,
    Clipped = 16,

    /// <summary>The record ends, or the next tremor begins, while the ground still shakes.</summary>
    CutShort = 32,
}

/// <summary>One channel's vibration.</summary>
internal sealed record ChannelVibration(string Channel, DateTime? Onset, VibrationFit Fit);

/// <summary>One tremor at one surface station, in SI units.</summary>
internal sealed record StationShaking(string Station, Point3 Position, ShakingDoubts Doubts)
{
    public Shaking? Horizontal { get; init; }

    public string? DamageClass { get; init; }

    public IReadOnlyList<ChannelVibration> Channels { get; init; } = [];

    /// <summary>The resonance with the most energy on any channel.</summary>
    public Resonance? Strongest => Channels.Select(each => each.Fit.Strongest).MaxBy(each => each?.Energy);
}

/// <summary>The archive's surface vibration.</summary>
internal static class ShakingRows
{
    public static List<StationShaking> ShakingsOf(this Archive archive, long id) =>
    [
        .. archive.Query(
            """
            SELECT station, x_m, y_m, z_m, doubts, velocity_m_per_s, acceleration_m_per_s2, duration_s, damage_class
            FROM shakings WHERE event = ?1 ORDER BY station
            """,
            row => new StationShaking(
                row.Text(0), new Point3(row.Real(1), row.Real(2), row.Real(3)), (ShakingDoubts)row.Integer(4))
            {
                Horizontal =
                    row.RealOrNull(5) is double velocity ? new Shaking(velocity, row.Real(6), row.RealOrNull(7)) : null,
                DamageClass = row.TextOrNull(8),
            },
            id).ToList().Select(shaking => shaking with { Channels = ChannelsOf(archive, id, shaking.Station) }),
    ];

    /// <summary>In order of time, streamed.</summary>
    public static IEnumerable<(ListedEvent Tremor, StationShaking Shaking)> ShakingsIn(
        this Archive archive, TimeRange range) =>
        from id in archive.Query(
            """
            SELECT id FROM events
            WHERE time BETWEEN ?1 AND ?2 AND EXISTS (SELECT 1 FROM shakings WHERE event = id) ORDER BY time, id
            """,
            row => row.Integer(0), range.From, range.To)
        let tremor = archive.FindEvent(id)!
        from shaking in archive.ShakingsOf(id)
        select (tremor, shaking);

    public static void StoreShaking(this Archive archive, long id, StationShaking shaking, string basis)
    {
        archive.Execute("DELETE FROM shakings WHERE event = ?1 AND station = ?2", id, shaking.Station);
        (Point3 place, Shaking? horizontal) = (shaking.Position, shaking.Horizontal);

        // A person's edit in the console may have merged the event away since it was read.
        int stored = archive.Execute(
            "INSERT INTO shakings SELECT id, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11 FROM events WHERE id = ?1",
            id, shaking.Station, place.X, place.Y, place.Z, horizontal?.PeakVelocity, horizontal?.PeakAcceleration,
            horizontal?.DurationSeconds, shaking.DamageClass, (long)shaking.Doubts, basis);
        foreach ((string channel, DateTime? onset, VibrationFit fit) in stored > 0 ? shaking.Channels : [])
        {
            foreach ((int number, Resonance? each) in fit.Resonances.Prepend(fit.Envelope).Index())
            {
                archive.Execute(
                    "INSERT INTO vibrations VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11)",
                    id, shaking.Station, channel, number, onset, each?.FrequencyHz, each?.AlphaPerSecond,
                    each?.Amplitude,
                    each?.Error, fit.Peak, (long)fit.Doubts);
            }
        }
    }

    private static List<ChannelVibration> ChannelsOf(Archive archive, long id, string station) =>
    [
        .. archive.Query(
            """
            SELECT channel, onset, peak_m_per_s, doubts, f0_hz, alpha_per_s, amplitude_m_per_s, error
            FROM vibrations WHERE event = ?1 AND station = ?2 ORDER BY channel, number
            """,
            row => new ChannelVibration(row.Text(0), row.TimeOrNull(1), new VibrationFit(
                row.Real(2), null,
                row.RealOrNull(5) is double alpha
                    ? new Resonance(row.RealOrNull(4), alpha, row.Real(6), row.RealOrNull(7))
                    : null,
                [], (VibrationDoubts)row.Integer(3))),
            id, station)
            .GroupBy(row => row.Channel)
            .Select(rows => rows.First() with
            {
                Fit = rows.First().Fit with { Resonances = [.. rows.Skip(1).Select(row => row.Fit.Envelope!)] },
            }),
    ];
}
