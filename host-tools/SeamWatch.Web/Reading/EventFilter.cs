using SeamWatch.Analysis;
using SeamWatch.Analysis.Association;

namespace SeamWatch.Web.Reading;

/// <summary>A rectangle of the plan, in metres.</summary>
internal sealed record Area(double West, double East, double South, double North);

/// <summary>As much of an event as a plot needs.</summary>
internal readonly record struct EventPoint(long Id, DateTime Time, Point3? Position, double? EnergyJoules)
{
    public static EventPoint Of(ListedEvent each) => new(each.Id, each.Time, each.Position, each.EnergyJoules);
}

/// <summary>Chooses events. A limit of energy or of place leaves out the events that have none.</summary>
/// <param name="Kind">Null for every kind.</param>
internal sealed record EventFilter(
    TimeRange Range, EventKind? Kind, double? LeastJoules = null, double? MostJoules = null, Area? Area = null)
{
    private const int MostReserved = 500_000;

    private const string Chosen = """
        FROM events WHERE time BETWEEN ?1 AND ?2 AND (?3 IS NULL OR kind = ?3)
        AND (?4 IS NULL OR energy_j >= ?4) AND (?5 IS NULL OR energy_j <= ?5)
        AND (?6 IS NULL OR (x_m BETWEEN ?6 AND ?7 AND y_m BETWEEN ?8 AND ?9))
        """;

    private object?[] Values =>
        [Range.From, Range.To, Kind, LeastJoules, MostJoules, Area?.West, Area?.East, Area?.South, Area?.North];

    /// <summary>In order of time.</summary>
    public List<EventPoint> Points(Archive archive)
    {
        // The index alone gives the count, and a list that grew to it by doubling would take longer than the scan.
        long most =
            archive.Integer("SELECT count(*) FROM events WHERE time BETWEEN ?1 AND ?2", Range.From, Range.To)!.Value;
        var points = new List<EventPoint>((int)Math.Min(most, MostReserved));

        // 9e999 is infinity to SQLite, and stands for NULL.
        archive.Scan(
            $"""
            SELECT id, time, iif(x_m + y_m + z_m IS NULL, 9e999, x_m), y_m, z_m, coalesce(energy_j, 9e999)
            {Chosen} ORDER BY time, id
            """,
            row => points.Add(new EventPoint(
                row.Integer(0), row.Time(1),
                row.Real(2) is var x && double.IsFinite(x) ? new Point3(x, row.Real(3), row.Real(4)) : null,
                row.Real(5) is var joules && double.IsFinite(joules) ? joules : null)),
            Values);
        return points;
    }

    /// <summary>
    /// The first events in order of time. Of those at the range's very start, only ids over the one given.
    /// </summary>
    public List<ListedEvent> Page(Archive archive, long afterId, int count) => Whole(archive, archive.Query(
        $"SELECT id {Chosen} AND (time > ?1 OR id > ?10) ORDER BY time, id LIMIT ?11", row => row.Integer(0),
            [.. Values, afterId, count]));

    public static List<ListedEvent> Whole(Archive archive, IEnumerable<long> ids) =>
        [.. ids.Select(archive.FindEvent).OfType<ListedEvent>()];
}
