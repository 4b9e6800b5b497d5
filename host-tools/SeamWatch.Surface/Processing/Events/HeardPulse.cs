using SeamWatch.Protocol;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Processing.Events;

/// <summary>A row of the detections table, as far as events need it.</summary>
internal sealed record HeardPulse(
    long Id, string Station, string Channel, int Input, DateTime Time, TimeQuality Quality, double ErrorSeconds,
    double DurationSeconds, double Snr, double? FrequencyHz, double? PeakCounts, double? EnergyCountsSquaredSeconds,
    double? EnergySquareMetresPerSecond, bool Clipped, bool CutShort)
{
    public bool IsTimed => Quality >= TimeQuality.Holdover;

    /// <summary>In an order that does not depend on the order in which they came.</summary>
    public static List<HeardPulse> In(Archive archive, TimeRange range) =>
    [
        .. archive.Query(
            """
            SELECT id, station, channel, input, time, time_quality, time_error_s, duration_s, snr, frequency_hz,
                peak_counts, energy_counts2_s, energy_m2_per_s, clipped, cut_short
            FROM detections WHERE time BETWEEN ?1 AND ?2 ORDER BY time, station, channel, stream, sequence
            """,
            row => new HeardPulse(
                row.Integer(0), row.Text(1), row.Text(2), (int)row.Integer(3), row.Time(4), row.Named<TimeQuality>(5),
                row.Real(6), row.Real(7), row.Real(8), row.RealOrNull(9), row.RealOrNull(10), row.RealOrNull(11),
                row.RealOrNull(12), row.Flag(13), row.Flag(14)),
            range.From, range.To),
    ];
}
