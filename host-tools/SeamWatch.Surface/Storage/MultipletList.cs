using SeamWatch.Analysis;

namespace SeamWatch.Surface.Storage;

/// <summary>A multiplet and its growth. Days are counted back from the archive's latest event.</summary>
/// <param name="EnergyJoules">Of the members that have one.</param>
/// <param name="Centre">The mean place of the members that are located.</param>
internal sealed record ListedMultiplet(
    long Id, long Events, DateTime First, DateTime Last, long LastDay, long DayBefore, double? EnergyJoules,
        Point3? Centre);

/// <summary>An event that has waveforms.</summary>
/// <param name="Reason">Why it could not be compared; empty if it could.</param>
internal sealed record ScreenedListing(long Event, DateTime Time, long? Multiplet, string Reason);

/// <summary>Reads the archive's multiplets.</summary>
internal static class MultipletList
{
    /// <summary>In order of id.</summary>
    public static List<ListedMultiplet> Multiplets(this Archive archive) =>
    [
        .. archive.Query(
            """
            SELECT multiplet, count(*), min(time), max(time), sum(time > now - ?1),
                sum(time > now - 2 * ?1 AND time <= now - ?1), sum(energy_j), avg(x_m), avg(y_m), avg(z_m)
            FROM (SELECT max(time) AS now FROM events) CROSS JOIN multiplet_members CROSS JOIN events ON id = event
            GROUP BY multiplet ORDER BY multiplet
            """,
            row => new ListedMultiplet(
                row.Integer(0), row.Integer(1), row.Time(2), row.Time(3),
                row.Integer(4), row.Integer(5), row.RealOrNull(6),
                row.RealOrNull(7) is double x ? new Point3(x, row.Real(8), row.Real(9)) : null),
            TimeSpan.FromDays(1)),
    ];

    /// <summary>
    /// The id under which a multiplet's members are now, which differs once it has merged; null if there are none.
    /// </summary>
    public static long? CurrentMultiplet(this Archive archive, long id) => archive.Integer(
        "SELECT multiplet FROM multiplet_members "
        + "WHERE multiplet = (SELECT coalesce(merged_into, id) FROM multiplets WHERE id = ?1)",
        id);

    /// <summary>In order of time, so that a member's index is the multiplet's growth.</summary>
    public static List<ListedEvent> MembersOf(this Archive archive, long multiplet) =>
    [
        .. archive.Query("SELECT event FROM multiplet_members WHERE multiplet = ?1", row => row.Integer(0), multiplet)
            .ToList()
            .Select(archive.FindEvent).OfType<ListedEvent>().OrderBy(member => (member.Time, member.Id)),
    ];

    /// <summary>In order of time, streamed.</summary>
    public static IEnumerable<ScreenedListing> ScreenedEvents(this Archive archive) => archive.Query(
        """
        SELECT id, time, multiplet, reason
        FROM multiplet_screenings LEFT JOIN multiplet_members USING (event) CROSS JOIN events ON id = event
        ORDER BY time, id
        """,
        row => new ScreenedListing(row.Integer(0), row.Time(1), row.IntegerOrNull(2), row.Text(3)));
}
