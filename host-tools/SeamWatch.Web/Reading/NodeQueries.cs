using SeamWatch.Protocol;

namespace SeamWatch.Web.Reading;

/// <summary>A channel's latest sum.</summary>
internal sealed record LatestSum(int Node, string Station, string Channel, DateTime End, bool Stuck);

/// <summary>What a station's sums say of a stretch of time, by the worst of its channels.</summary>
/// <param name="Listened">The share of the stretch. A stuck channel is not listening.</param>
/// <param name="Unlocked">The share in which the clock was not locked to GPS.</param>
internal sealed record StationRecord(string Station, double Listened, double Unlocked, long Pulses, bool Clipped);

/// <summary>What the archive's records say of the nodes, beside what the nodes say of themselves.</summary>
internal static class NodeQueries
{
    private const string Stuck = "coalesce(noise_counts, noise_m_per_s) IS 0 AND pulses = 0 AND live_s > 0";

    /// <summary>No sum is longer.</summary>
    private static readonly TimeSpan LongestSum = TimeSpan.FromHours(1);

    /// <summary>Of each channel that has begun one since a time.</summary>
    public static List<LatestSum> LatestSums(this Archive archive, DateTime since) =>
    [
        .. archive.Query(
            $"SELECT node, station, channel, max(end_time), {Stuck} "
            + "FROM sums WHERE start_time >= ?1 GROUP BY +node, input",
            row => new LatestSum((int)row.Integer(0), row.Text(1), row.Text(2), row.Time(3), row.Flag(4)),
            since),
    ];

    /// <summary>How often each node sends its sums, as it last reported.</summary>
    public static Dictionary<int, TimeSpan> SumLengths(this Archive archive) => archive.Query(
        "SELECT node, value, max(rowid) FROM node_settings WHERE name = 'period_s' GROUP BY node",
        row => ((int)row.Integer(0), TimeSpan.FromSeconds(row.Integer(1)))).ToDictionary();

    /// <summary>Of each input. A run that was spoilt says nothing of the sensor, and is passed over.</summary>
    public static List<(int Node, int Input, SensorVerdict Verdict)> LatestVerdicts(this Archive archive) =>
    [
        .. archive.Query(
            "SELECT node, input, verdict, max(rowid) FROM calibrations "
            + "WHERE verdict NOT IN (?1, ?2) GROUP BY node, input",
            row => ((int)row.Integer(0), (int)row.Integer(1), row.Named<SensorVerdict>(2)), SensorVerdict.Disturbed,
            SensorVerdict.Clipped),
    ];

    /// <summary>Of every station in the site file, whether or not it sent anything.</summary>
    public static List<StationRecord> StationRecords(this Mine mine, Period period)
    {
        var channels = mine.Archive.Query(
            $"""
            SELECT station, channel, total(iif({Stuck}, 0, live_s * 1e7 / (end_time - start_time)) * share),
                total(iif(time_quality = 'locked', 0, share)), sum(iif(start_time >= ?1, pulses, 0)), max(clipped)
            FROM (SELECT *, 1.0 * (min(end_time, ?2) - max(start_time, ?1)) / (?2 - ?1) AS share FROM sums
                WHERE start_time >= ?1 - ?3 AND start_time < ?2 AND end_time > ?1)
            GROUP BY station, channel
            """,
            row => (Channel: row.Text(1),
                Record: new StationRecord(row.Text(0), row.Real(2), row.Real(3), row.Integer(4), row.Flag(5))),
            period.Start, period.End, LongestSum)
                .ToDictionary(each => (each.Record.Station, each.Channel), each => each.Record);
        return
        [
            .. from station in mine.Site.Stations
               let own = station.Channels.Select(
                   channel => channels.GetValueOrDefault(
                       (station.Name, channel.Name), new StationRecord(station.Name, 0, 0, 0, false)))
               select new StationRecord(
                   station.Name, Math.Min(1, own.Min(each => each.Listened)),
                   Math.Min(1, own.Max(each => each.Unlocked)),
                   own.Max(each => each.Pulses), own.Any(each => each.Clipped)),
        ];
    }

    /// <summary>The RMS noise of each of a node's inputs in each sum, in order of time.</summary>
    public static IEnumerable<(int Input, Period Period, double Counts)> NoiseOf(
        this Archive archive, int node, TimeRange range) =>
        archive.Query(
            """
            SELECT input, start_time, end_time, noise_counts FROM sums INDEXED BY sums_by_time
            WHERE start_time BETWEEN ?2 AND ?3 AND node = ?1 AND noise_counts > 0 ORDER BY start_time
            """,
            row => ((int)row.Integer(0), new Period(row.Time(1), row.Time(2)), row.Real(3)), node,
            range.From, range.To);
}
