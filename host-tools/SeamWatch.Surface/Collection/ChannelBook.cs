using SeamWatch.Formats;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Collection;

/// <summary>One of the gains that an input has had.</summary>
/// <param name="Dated">From the site's gain_changes, rather than from an edit of counts_per_m_per_s.</param>
/// <param name="AmplifierGain">The node's setting when this came into use; null until then.</param>
internal sealed record GainEntry(
    int Node, int Input, bool Dated, DateTime From, DateTime LoggedAt, double? CountsPerMetrePerSecond,
    int? AmplifierGain);

/// <summary>
/// Names each input of each node, and knows the gain that it had at any time. An edit of a channel's gain holds from
/// when the collector first sees it, so old data keeps its old calibration even if it arrives late. A dated gain change
/// holds from its date, and so does a gain for a channel that had none: the archive is then brought into line.
/// </summary>
internal sealed class ChannelBook
{
    private static readonly DateTime Always = new(1900, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    private readonly Archive _archive;
    private readonly Dictionary<(int Node, int Input), Listed> _listed = [];

    /// <summary>Logs the site's gains. Call it inside a write.</summary>
    public ChannelBook(Archive archive, Site site, DateTime now)
    {
        _archive = archive;
        foreach (Station station in site.Stations)
        {
            foreach (Channel channel in station.Channels)
            {
                List<GainEntry> logged = archive.Gains(station.Node, channel.Input);
                List<GainEntry> gains = Reconcile(logged, station, channel, now);
                _listed[(station.Node, channel.Input)] = new Listed(station, channel, gains);
                if (!gains.SequenceEqual(logged))
                {
                    Store(gains);
                    Revise(station, channel, logged, gains);
                }
            }
        }
    }

    /// <summary>A sentence for each gain that differs from the last site file's.</summary>
    public List<string> Edits { get; } = [];

    /// <summary>What the data of an input that the site does not list is kept under, until it does.</summary>
    public static (string Station, string Channel) UnlistedNames(int node, int input) =>
        ($"node-{node}", $"input-{input}");

    public Station? StationOf(int node, int input) => _listed.GetValueOrDefault((node, input))?.Station;

    public (string Station, string Channel) NamesOf(int node, int input) =>
        _listed.TryGetValue((node, input), out Listed? listed)
            ? (listed.Station.Name, listed.Channel.Name)
            : UnlistedNames(node, input);

    /// <summary>
    /// The gain of data that was taken at this time and with this amplifier gain. Call it inside a write.
    /// </summary>
    public double? GainOf(int node, int input, DateTime time, int amplifierGain)
    {
        if (!_listed.TryGetValue((node, input), out Listed? listed))
        {
            return null;
        }

        int index = InForce(listed.Gains, time);
        GainEntry entry = listed.Gains[index];
        if (entry.AmplifierGain is null && (entry.From == Always || time >= entry.LoggedAt))
        {
            listed.Gains[index] = entry = entry with { AmplifierGain = amplifierGain };
            Store(listed.Gains);
        }

        return entry.CountsPerMetrePerSecond * amplifierGain / (entry.AmplifierGain ?? amplifierGain);
    }

    /// <summary>The edits come first in the list and the dated changes after them, each in order of time.</summary>
    private static int InForce(List<GainEntry> gains, DateTime time)
    {
        int index = gains.Count - 1;
        while (index > 0 && gains[index].From > time)
        {
            index--;
        }

        return index;
    }

    private List<GainEntry> Reconcile(List<GainEntry> logged, Station station, Channel channel, DateTime now)
    {
        int node = station.Node;
        List<GainEntry> gains = logged.FindAll(entry => !entry.Dated);
        GainEntry? last = gains.LastOrDefault();
        if (last is null || last.CountsPerMetrePerSecond != channel.CountsPerMetrePerSecond)
        {
            DateTime from = last?.CountsPerMetrePerSecond is null
                ? last?.From ?? Always
                : NoteEdit(station, channel, last, now);
            gains.RemoveAll(entry => entry.From == from);
            gains.Add(new GainEntry(node, channel.Input, false, from, now, channel.CountsPerMetrePerSecond, null));
        }

        gains.AddRange((channel.GainChanges ?? []).Select(change =>
            logged.Find(entry => entry.Dated && entry.From == change.From
                && entry.CountsPerMetrePerSecond == change.CountsPerMetrePerSecond)
            ?? new GainEntry(node, channel.Input, true, change.From, now, change.CountsPerMetrePerSecond, null)));
        return gains;
    }

    /// <summary>
    /// When an edit takes effect: never within what is stored, though the clock be that of an old recording.
    /// </summary>
    private DateTime NoteEdit(Station station, Channel channel, GainEntry last, DateTime now)
    {
        DateTime stored = _archive.Query(
            "SELECT end_time FROM sums WHERE +node = ?1 AND input = ?2 AND start_time >= ?3 ORDER BY start_time DESC",
            row => row.Time(0), station.Node, channel.Input, now).FirstOrDefault();
        DateTime from = ((DateTime[])[now, stored, last.From]).Max();
        Edits.Add(
            $"the gain of {station.Name} {channel.Name} is new from {Cells.Time(from)}. Earlier data keeps "
            + $"{Cells.Text(last.CountsPerMetrePerSecond)} counts per m/s; "
            + "to correct that too, give a date in gain_changes.");
        return from;
    }

    private void Store(List<GainEntry> gains)
    {
        _archive.Execute("DELETE FROM gains WHERE node = ?1 AND input = ?2", gains[0].Node, gains[0].Input);
        foreach (GainEntry entry in gains)
        {
            _archive.Execute(
                "INSERT INTO gains VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)", entry.Node, entry.Input, entry.Dated,
                entry.From, entry.LoggedAt, entry.CountsPerMetrePerSecond, entry.AmplifierGain);
        }
    }

    /// <summary>
    /// Works the stored values out again over each stretch of time whose gain is no longer what it was.
    /// </summary>
    private void Revise(Station station, Channel channel, List<GainEntry> before, List<GainEntry> after)
    {
        DateTime[] edges =
            [.. before.Concat(after).Select(entry => entry.From).Append(DateTime.MaxValue).Distinct().Order()];
        foreach ((DateTime from, DateTime to) in edges.Zip(edges.Skip(1)))
        {
            GainEntry entry = after[InForce(after, from)];
            if (before.Count == 0 || before[InForce(before, from)] != entry)
            {
                Recalibrate(station, channel, from, to, entry.CountsPerMetrePerSecond);
            }
        }
    }

    private void Recalibrate(Station station, Channel channel, DateTime from, DateTime to, double? gain)
    {
        // Data from before a renaming keeps its names, which say where it was taken; only stand-in names are replaced.
        const string Names = "station = iif(station = ?6, ?7, station), channel = iif(station = ?6, ?8, channel)";
        object?[] values =
        [
            station.Node, channel.Input, from, to, gain, UnlistedNames(station.Node, channel.Input).Station,
            station.Name, channel.Name,
        ];
        int changed = _archive.Execute(
            $"""
            UPDATE detections SET {Names}, counts_per_m_per_s = ?5, peak_m_per_s = peak_counts / ?5,
                energy_m2_per_s = energy_counts2_s / (?5 * ?5)
            WHERE node = ?1 AND input = ?2 AND time >= ?3 AND time < ?4 AND energy_counts2_s IS NOT NULL
            """,
            values);
        changed += _archive.Execute(
            $"""
            UPDATE sums SET {Names}, counts_per_m_per_s = ?5, noise_m_per_s = noise_counts / ?5,
                energy_m2_per_s = energy_counts2_s / (?5 * ?5)
            WHERE node = ?1 AND input = ?2 AND start_time >= ?3 AND start_time < ?4 AND energy_counts2_s IS NOT NULL
            """,
            values);
        if (changed == 0)
        {
            return;
        }

        _archive.Execute(
            """
            UPDATE waveforms SET counts_per_m_per_s = ?5
            WHERE station = ?1 AND channel = ?2 AND start_time >= ?3 AND start_time < ?4
            """,
            station.Name, channel.Name, from, to, gain);
        _archive.Execute(
            """
            INSERT INTO pending (from_time, to_time) SELECT min(first), max(last) FROM (
                SELECT min(time) AS first, max(time) AS last FROM detections
                WHERE node = ?1 AND input = ?2 AND time >= ?3 AND time < ?4
                UNION ALL SELECT min(start_time), max(end_time) FROM sums
                WHERE node = ?1 AND input = ?2 AND start_time >= ?3 AND start_time < ?4)
            """,
            station.Node, channel.Input, from, to);
    }

    private sealed record Listed(Station Station, Channel Channel, List<GainEntry> Gains);
}
