using SeamWatch.Analysis.Hazard;

namespace SeamWatch.Surface.Storage;

/// <summary>An indicator that passed its limit.</summary>
/// <param name="Start">Of the first period that it stands in.</param>
/// <param name="End">Of the last. Null while it stands.</param>
/// <param name="Withdrawn">Later data or other settings no longer bear it out.</param>
internal sealed record Alarm(
    long Id, AlarmKinds Kind, DateTime Start, DateTime? End, string Cause, bool Withdrawn,
    DateTime? AcknowledgedAt, string? AcknowledgedBy, string? Note)
{
    public AlarmState State => Withdrawn ? AlarmState.Withdrawn : End is null ? AlarmState.Active : AlarmState.Cleared;
}

internal enum AlarmState
{
    Active,
    Cleared,
    Withdrawn,
}

/// <summary>The archive's alarms.</summary>
internal static class Alarms
{
    /// <summary>Those that stood at any time in the range, in order of time.</summary>
    public static IEnumerable<Alarm> AlarmsIn(this Archive archive, TimeRange range) => archive.Query(
        "SELECT * FROM alarms WHERE start_time <= ?2 AND (end_time IS NULL OR end_time > ?1) ORDER BY start_time, id",
        Read, range.From, range.To);

    public static Alarm? FindAlarm(this Archive archive, long id) =>
        archive.Query("SELECT * FROM alarms WHERE id = ?1", Read, id).FirstOrDefault();

    /// <summary>
    /// Records that someone has seen the alarm, which does not clear it. The first acknowledgement is the one kept.
    /// </summary>
    /// <returns>False if there is no such alarm, or it is acknowledged already.</returns>
    public static bool AcknowledgeAlarm(this Archive archive, long id, string by, string? note, DateTime at) =>
        archive.Execute(
        "UPDATE alarms SET acknowledged_at = ?2, acknowledged_by = ?3, note = ?4 "
        + "WHERE id = ?1 AND acknowledged_at IS NULL",
        id, at, by, note) > 0;

    /// <summary>
    /// Begins working out again from a period's start: alarms raised since are withdrawn, and those that
    /// reach it stand.
    /// </summary>
    public static void RewindAlarms(this Archive archive, DateTime start)
    {
        archive.Execute(
            "UPDATE alarms SET withdrawn = 1, end_time = coalesce(end_time, start_time + 1) WHERE start_time >= ?1",
            start);
        archive.Execute("UPDATE alarms SET end_time = NULL WHERE start_time < ?1 AND end_time >= ?1 AND NOT withdrawn",
            start);
    }

    /// <summary>An alarm that is raised again for the same period keeps its number and its acknowledgement.</summary>
    public static void RaiseAlarm(this Archive archive, AlarmKinds kind, DateTime start, string cause)
    {
        int revived = archive.Execute(
            "UPDATE alarms SET withdrawn = 0, end_time = NULL, cause = ?3 WHERE kind = ?1 AND start_time = ?2",
            kind, start, cause);
        if (revived == 0)
        {
            archive.Execute("INSERT INTO alarms (kind, start_time, cause) VALUES (?1, ?2, ?3)", kind, start, cause);
        }
    }

    public static void ClearAlarm(this Archive archive, AlarmKinds kind, DateTime end) =>
        archive.Execute("UPDATE alarms SET end_time = ?2 WHERE kind = ?1 AND end_time IS NULL", kind, end);

    private static Alarm Read(Row row) => new(
        row.Integer(0), row.Named<AlarmKinds>(1), row.Time(2), row.TimeOrNull(3), row.Text(4), row.Flag(5),
        row.TimeOrNull(6), row.TextOrNull(7), row.TextOrNull(8));
}
