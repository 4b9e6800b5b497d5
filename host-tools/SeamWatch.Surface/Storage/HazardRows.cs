using SeamWatch.Analysis.Hazard;
using SeamWatch.Surface.Sites;

namespace SeamWatch.Surface.Storage;

/// <summary>The archive's hazard figures, and the tremors that they are made from.</summary>
internal static class HazardRows
{
    /// <summary>Leaves out an event `e` that was heard only by nodes which had never been told the time.</summary>
    private const string DatedTremor = $"""
        kind = 'tremor' AND (SELECT max({SumTimes.Dated}) FROM event_detections m
            JOIN detections d ON d.id = m.detection WHERE m.event = e.id) IS NOT 0
        """;

    /// <summary>The periods that hold any part of the range, in order of time.</summary>
    public static IEnumerable<HazardFigure> HazardIn(this Archive archive, TimeRange range) => archive.Query(
        """
        SELECT * FROM hazard WHERE start_time <= ?2 AND end_time > ?1
        AND start_time >= coalesce((SELECT max(start_time) FROM hazard WHERE start_time <= ?1), ?1) ORDER BY start_time
        """,
        Read, range.From, range.To);

    /// <summary>The open period, whose probability is the present Z.</summary>
    public static HazardFigure? LatestHazard(this Archive archive) =>
        archive.Query("SELECT * FROM hazard ORDER BY start_time DESC LIMIT 1", Read).FirstOrDefault();

    public static void StoreHazard(this Archive archive, HazardFigure figure)
    {
        PeriodTotals totals = figure.Totals;
        archive.Execute(
            "INSERT OR REPLACE INTO hazard "
            + "VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, ?15, ?16, ?17)",
            totals.Start, totals.End, totals.Tremors.EnergyJoules, totals.Tremors.Tremors,
            totals.Tremors.LateEnergyJoules, totals.Tremors.LateTremors, totals.Coverage, (int)totals.Doubts,
            totals.EmissionJoules, totals.Pulses, figure.Probability, figure.Exceeded, figure.ActivityDeviationPercent,
            figure.EnergyDeviationPercent, figure.Class, (int)figure.Alarms, (int)figure.Doubts);
    }

    public static void DeleteHazard(this Archive archive, DateTime from) =>
        archive.Execute("DELETE FROM hazard WHERE start_time >= ?1", from);

    public static (DateTime Start, byte[] State)? HazardCheckpointBy(this Archive archive, DateTime time) =>
        archive.Query(
            "SELECT start_time, state FROM hazard_checkpoints WHERE start_time <= ?1 ORDER BY start_time DESC LIMIT 1",
            row => ((DateTime, byte[])?)(row.Time(0), row.Bytes(1)), time).FirstOrDefault();

    /// <summary>Replaces those after a time.</summary>
    public static void StoreHazardCheckpoints(
        this Archive archive, DateTime after, List<(DateTime Start, byte[] State)> checkpoints)
    {
        archive.Execute("DELETE FROM hazard_checkpoints WHERE start_time > ?1", after);
        checkpoints.ForEach(each =>
            archive.Execute("INSERT INTO hazard_checkpoints VALUES (?1, ?2)", each.Start, each.State));
    }

    public static TimeRange? ImportedSpan(this Archive archive) => archive.Query(
        """
        SELECT (SELECT min(time) FROM events WHERE imported_id IS NOT NULL),
            (SELECT max(time) FROM events WHERE imported_id IS NOT NULL)
        """,
        row => row.TimeOrNull(0) is { } first ? new TimeRange(first, row.Time(1)) : (TimeRange?)null).Single();

    public static DateTime? LatestTremorTime(this Archive archive) =>
        archive.Query($"SELECT max(time) FROM events e WHERE {DatedTremor}", row => row.TimeOrNull(0)).Single();

    /// <summary>
    /// Each tremor once: an imported one gives way to one of our own that has an energy, and an unsized one to it.
    /// </summary>
    public static IEnumerable<(DateTime Time, double? Joules)> TremorEnergies(
        this Archive archive, Period period, TimeSpan sameWithin) =>
        archive.Query(
            $"""
            SELECT time, energy_j FROM events e WHERE time >= ?1 AND time < ?2 AND {DatedTremor} AND NOT CASE
                WHEN imported_id IS NOT NULL THEN EXISTS (
                    SELECT 1 FROM events WHERE time BETWEEN e.time - ?3 AND e.time + ?3
                    AND kind = 'tremor' AND imported_id IS NULL AND energy_j IS NOT NULL)
                ELSE energy_j IS NULL AND EXISTS (
                    SELECT 1 FROM events WHERE time BETWEEN e.time - ?3 AND e.time + ?3
                    AND kind = 'tremor' AND imported_id IS NOT NULL)
            END ORDER BY time
            """,
            row => (row.Time(0), row.RealOrNull(1) is >= 0 and var joules ? joules : (double?)null), period.Start,
            period.End, sameWithin);

    private static HazardFigure Read(Row row) => new(
        new PeriodTotals(
            row.Time(0), row.Time(1),
            new PeriodActivity(row.Real(2), (int)row.Integer(3), row.Real(4), (int)row.Integer(5)),
            row.Real(6), (HazardDoubts)row.Integer(7), row.Real(8), row.Integer(9)),
        row.Real(10), row.IntegerOrNull(11) is long exceeded ? exceeded != 0 : null,
        row.RealOrNull(12), row.RealOrNull(13), row.TextOrNull(14) is null ? null : row.Named<HazardClass>(14),
        (AlarmKinds)row.Integer(15), (HazardDoubts)row.Integer(16));
}
