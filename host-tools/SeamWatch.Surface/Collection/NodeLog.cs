using SeamWatch.Protocol;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Collection;

/// <summary>The last that was heard from a board.</summary>
/// <param name="Duplicate">Another board has been answering to the same id at the same time.</param>
internal sealed record NodeHealth(int Node, string Bus, DateTime LastHeard, bool Duplicate, NodeStatus Status)
{
    /// <summary>A node sends its status each minute; this allows for two to be lost.</summary>
    public static readonly TimeSpan SilentAfter = TimeSpan.FromSeconds(200);
}

/// <param name="Previous">Null for the first value that is known.</param>
internal sealed record SettingChange(DateTime Time, TimeQuality Quality, string Name, long? Previous, long Value);

internal enum AlertKind
{
    Duplicate,
    Babbling,
    Foreign,
    Unlisted,
    Shedding,
    Overloaded,
}

/// <param name="Node">0 for the bus itself.</param>
internal sealed record NodeAlert(DateTime Time, int Node, AlertKind Kind, string Text);

/// <summary>What the archive knows of the nodes themselves.</summary>
internal static class NodeLog
{
    /// <summary>
    /// For each id, the board that was heard last and any that was heard alongside it, in order of id.
    /// </summary>
    public static List<NodeHealth> NodeHealths(this Archive archive) =>
    [
        .. archive.Query(
            """
            SELECT node, bus, last_heard, status, EXISTS (
                SELECT 1 FROM nodes AS other WHERE other.node = own.node AND other.serial != own.serial
                    AND other.last_heard > own.first_heard AND own.last_heard > other.first_heard
                    AND abs(other.last_heard - own.last_heard) <= ?1) AS duplicate
            FROM nodes AS own
            WHERE last_heard >= (SELECT max(last_heard) FROM nodes WHERE node = own.node) - iif(duplicate, ?1, 0)
            ORDER BY node, serial
            """,
            row => new NodeHealth(
                (int)row.Integer(0), row.Text(1), row.Time(2), row.Flag(4), new Message(0, row.Bytes(3)).AsStatus()!),
            NodeHealth.SilentAfter),
    ];

    /// <summary>The first value of each setting and every change, in the order in which they were made.</summary>
    public static List<SettingChange> SettingChanges(this Archive archive, int node) =>
    [
        // A node without GPS dates its start wrongly, but its sequence numbers never run back.
        .. archive.Query(
            """
            WITH placed AS (
                SELECT *, min(rowid) OVER (PARTITION BY stream) AS board FROM node_settings WHERE node = ?1),
            steps AS (SELECT *, lag(value) OVER (PARTITION BY name ORDER BY board, sequence) AS previous FROM placed)
            SELECT time, time_quality, name, previous, value FROM steps WHERE previous IS NOT value
            ORDER BY board, sequence
            """,
            row => new SettingChange(
                row.Time(0), row.Named<TimeQuality>(1), row.Text(2), row.IntegerOrNull(3), row.Integer(4)),
            node),
    ];

    /// <summary>The edits of an input's gain and then its dated changes, each in order of time.</summary>
    public static List<GainEntry> Gains(this Archive archive, int node, int input) =>
    [
        .. archive.Query(
            """
            SELECT dated, from_time, logged_at, counts_per_m_per_s, amplifier_gain FROM gains
            WHERE node = ?1 AND input = ?2 ORDER BY dated, from_time
            """,
            row => new GainEntry(
                node, input, row.Flag(0), row.Time(1), row.Time(2), row.RealOrNull(3), (int?)row.IntegerOrNull(4)),
            node, input),
    ];

    /// <summary>All of a node's calibrations, in order of time.</summary>
    public static List<CalibrationRun> Calibrations(this Archive archive, int node) =>
    [
        .. archive.Query(
            """
            SELECT input, time, verdict, natural_hz, damping, sensitivity_v_per_m_per_s, resistance_ohm, noise_counts,
                offset_counts, hum_counts, hum_hz, misfit, change
            FROM calibrations WHERE node = ?1 ORDER BY time, sequence
            """,
            row => new CalibrationRun(
                node, (int)row.Integer(0), row.Time(1), row.Named<SensorVerdict>(2), row.RealOrNull(3),
                row.RealOrNull(4), row.RealOrNull(5), row.RealOrNull(6), row.Integer(7), row.Integer(8), row.Integer(9),
                row.IntegerOrNull(10), row.Real(11), row.Real(12)),
            node),
    ];

    public static List<NodeAlert> NodeAlerts(this Archive archive, DateTime since) =>
    [
        .. archive.Query(
            "SELECT time, node, kind, text FROM node_alerts WHERE time >= ?1 ORDER BY time, id",
            row => new NodeAlert(row.Time(0), (int)row.Integer(1), row.Named<AlertKind>(2), row.Text(3)), since),
    ];

    /// <summary>
    /// What a bus's last collector may still have wanted waveforms for: its last five minutes of pulses.
    /// </summary>
    public static List<PulseSummary> LatestPulsesWithoutWaveforms(this Archive archive, string bus) =>
    [
        .. archive.Query(
            """
            SELECT node, input, time, duration_s, snr, energy_counts2_s FROM detections AS pulse
            WHERE time >= (SELECT time FROM detections ORDER BY id DESC LIMIT 1) - ?2 AND energy_counts2_s IS NOT NULL
                AND node IN (SELECT node FROM nodes WHERE bus = ?1)
                AND NOT EXISTS (SELECT 1 FROM waveforms WHERE station = pulse.station
                    AND start_time BETWEEN pulse.time - ?3 AND pulse.time AND end_time >= pulse.time)
            ORDER BY time LIMIT 10000
            """,
            row => new PulseSummary(
                (int)row.Integer(0), (int)row.Integer(1), row.Time(2), row.Real(3), row.Real(4), row.Real(5)),
            bus, TimeSpan.FromMinutes(5), Waveforms.Longest),
    ];

    public static void StoreStatus(this Archive archive, Message message, int serial, string bus, DateTime heard) =>
        archive.Execute(
            """
            INSERT INTO nodes VALUES (?1, ?2, ?3, ?4, ?4, ?5)
            ON CONFLICT DO UPDATE SET bus = ?3, last_heard = ?4, status = ?5
            """,
            message.Node, serial, bus, heard, message.Bytes);

    public static void StoreAlert(this Archive archive, NodeAlert alert) => archive.Execute(
        "INSERT INTO node_alerts (time, node, kind, text) VALUES (?1, ?2, ?3, ?4)",
        alert.Time, alert.Node, alert.Kind, alert.Text);

    /// <summary>Whether another board has been heard under this id since this one first was, and lately.</summary>
    public static bool HasTwin(this Archive archive, int node, int serial) => archive.Integer(
        """
        SELECT count(*) FROM nodes AS own JOIN nodes AS other USING (node)
        WHERE node = ?1 AND own.serial = ?2 AND other.serial != ?2
            AND other.last_heard > own.first_heard AND own.last_heard - other.last_heard <= ?3
        """,
        node, serial, NodeHealth.SilentAfter) > 0;
}
