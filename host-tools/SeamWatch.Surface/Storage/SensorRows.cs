using SeamWatch.Analysis.Sensors;
using SeamWatch.Surface.Sites;

namespace SeamWatch.Surface.Storage;

/// <param name="CalibratedAt">Null if the site file gives it.</param>
/// <param name="VoltsPerMetrePerSecond">The calibration's sensitivity, if it has one.</param>
internal sealed record KnownSensor(Sensor Sensor, DateTime? CalibratedAt = null, double? VoltsPerMetrePerSecond = null);

/// <summary>How one channel's sensor suited a tremor. The columns are described in Schema/1-sensors.sql.</summary>
internal sealed record ChannelBand(
    string Station, string Channel, FlatBand? Band, bool OutOfBand, double? OutsideShare =
        null, double? EnergyFactor = null);

/// <summary>What the archive knows of the sensors.</summary>
internal static class SensorRows
{
    private const string Usable =
        "node = ?1 AND input = ?2 AND verdict IN ('good', 'changed', 'hum') AND natural_hz > 0 AND damping > 0";

    /// <summary>The site file's sensor at a time, or else the node's last calibration before it.</summary>
    public static KnownSensor? SensorOf(this Archive archive, Station station, Channel channel, DateTime utc) =>
        channel.SensorAt(utc) is { } given
            ? new KnownSensor(given)
            : archive.CalibratedSensor(station.Node, channel.Input, utc);

    /// <summary>From the last run that fitted a free swing.</summary>
    public static KnownSensor? CalibratedSensor(this Archive archive, int node, int input, DateTime utc) =>
        archive.Query(
        $"""
        SELECT natural_hz, damping, time, sensitivity_v_per_m_per_s FROM calibrations
        WHERE {Usable} AND time <= ?3 ORDER BY time DESC, sequence DESC LIMIT 1
        """,
        row => new KnownSensor(new Sensor(row.Real(0), row.Real(1)), row.Time(2), row.RealOrNull(3)), node, input, utc)
        .FirstOrDefault();

    /// <summary>When what is known of a channel's sensor changes, in no order.</summary>
    public static List<DateTime> SensorTimes(this Archive archive, Station station, Channel channel) =>
    [
        .. channel.SensorChanges?.Select(change => change.From) ?? [],
        .. archive.Query(
            $"SELECT time FROM calibrations WHERE {Usable}", row => row.Time(0), station.Node, channel.Input)
            .Where(time => channel.SensorAt(time) is null),
    ];

    public static void ReplaceBands(this Archive archive, long id, IEnumerable<ChannelBand> bands)
    {
        archive.Execute("DELETE FROM event_bands WHERE event = ?1", id);
        foreach (ChannelBand each in bands)
        {
            archive.Execute(
                "INSERT INTO event_bands VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8)",
                id, each.Station, each.Channel, each.Band?.LowHz, each.Band?.HighHz, each.OutOfBand, each.OutsideShare,
                each.EnergyFactor);
        }
    }

    public static List<ChannelBand> BandsOf(this Archive archive, long id) =>
    [
        .. archive.Query(
            """
            SELECT station, channel, low_hz, high_hz, out_of_band, outside_share, energy_factor
            FROM event_bands WHERE event = ?1 ORDER BY station, channel
            """,
            row => new ChannelBand(
                row.Text(0), row.Text(1),
                row.RealOrNull(2) is double low
                    ? new FlatBand(low, row.RealOrNull(3) ?? double.PositiveInfinity)
                    : null,
                row.Flag(4), row.RealOrNull(5), row.RealOrNull(6)),
            id),
    ];
}
