using SeamWatch.Analysis.Multiplets;
using SeamWatch.Surface.Processing.Multiplets;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Processing;

/// <summary>
/// Links each event that has waveforms to the events like it, earlier or later, and keeps the multiplets that the links
/// make. A link depends on its two events alone, so the order in which they come changes the ids but not the groups.
/// </summary>
internal static class MultipletStage
{
    /// <summary>An event's search ends when so many nominees have proved unlike it.</summary>
    private const int MostFailures = 16;

    /// <summary>Events a write, which keeps each write short.</summary>
    private const int Batch = 200;

    /// <summary>An origin time is at most so long before the waveforms that it belongs to.</summary>
    private static readonly TimeSpan LongestTravel = TimeSpan.FromSeconds(30);

    public static void Update(Archive archive, Site site, TimeRange changed)
    {
        var records = new EventRecords(archive);
        foreach ((long Id, string? Inputs)[] batch in Stale(archive, site, changed.Widened(LongestTravel)).Chunk(Batch))
        {
            ScreenedEvent?[] screened =
                Array.ConvertAll(batch, stale => stale.Inputs is null ? null : records.Of(stale.Id));
            archive.Write(() =>
            {
                foreach (((long id, string? inputs), ScreenedEvent? found) in batch.Zip(screened))
                {
                    StoreScreening(archive, id, inputs, found);
                }
            });
        }

        while (LinkBatch(archive, site.Multiplets, records))
        {
        }
    }

    /// <summary>
    /// Events whose inputs are not those that were screened. Inputs are null if there is nothing to compare.
    /// </summary>
    private static List<(long Id, string? Inputs)> Stale(Archive archive, Site site, TimeRange range) =>
    [
        .. archive.Query(
            """
            WITH current AS MATERIALIZED (
                SELECT id, time, CASE WHEN kind = 'tremor' OR (kind = 'ae' AND ?4) THEN (
                    SELECT group_concat(w.id || '@' || p.time, ' ' ORDER BY w.id)
                    FROM picks p CROSS JOIN waveforms w
                        ON w.station = p.station
                        AND w.start_time BETWEEN p.time - ?3 AND p.time AND w.end_time >= p.time
                    WHERE p.event = events.id AND p.phase = 'p'
                ) || format(' %.0f %.0f %.0f %.0f', x_m, y_m, z_m, error_m) END AS inputs
                FROM events WHERE time BETWEEN ?1 AND ?2
            )
            SELECT id, current.inputs FROM current LEFT JOIN multiplet_screenings s ON s.event = id
            WHERE current.inputs IS NOT s.inputs ORDER BY time, id
            """,
            row => (row.Integer(0), row.TextOrNull(1)), range.From, range.To, Waveforms.Longest, site.GroupsEmission),
    ];

    /// <summary>
    /// The event stays in its multiplet until its links are looked for, so that the multiplet keeps its id.
    /// </summary>
    private static void StoreScreening(Archive archive, long id, string? inputs, ScreenedEvent? screened)
    {
        archive.Execute("DELETE FROM multiplet_links WHERE event = ?1 OR other = ?1", id);
        archive.Execute("DELETE FROM multiplet_screenings WHERE event = ?1", id);

        // The event may have gone meanwhile, at the hands of someone who is editing.
        if (screened is not null && archive.Execute(
            "INSERT INTO multiplet_screenings (event, inputs, reason, searched) "
            + "SELECT id, ?2, ?3, ?4 FROM events WHERE id = ?1",
            id, inputs, screened.Reason, screened.Records.Count == 0) > 0)
        {
            foreach (EventRecord record in screened.Records)
            {
                archive.StoreSpectrum(id, record);
            }
        }
    }

    /// <returns>Whether there was anything to do.</returns>
    private static bool LinkBatch(Archive archive, MultipletSettings settings, EventRecords records)
    {
        List<long> unsearched = [.. archive.Query(
            $"SELECT event FROM multiplet_screenings WHERE NOT searched ORDER BY event LIMIT {Batch}",
                row => row.Integer(0))];
        List<long> unsettled = [.. archive.Query("SELECT id FROM multiplets WHERE unsettled", row => row.Integer(0))];
        if (unsearched.Count + unsettled.Count == 0)
        {
            return false;
        }

        var graph = new LinkGraph(archive);
        unsettled.ForEach(graph.IncludeMultiplet);
        unsearched.ForEach(id => Search(archive, settings, records, graph, id));

        // A link that was not needed was not kept, so what a lost link held on may yet hold by another.
        foreach (long stray in graph.Strays().Except(unsearched))
        {
            Search(archive, settings, records, graph, stray);
        }

        archive.Write(() =>
        {
            graph.Store();
            unsearched.ForEach(id =>
                archive.Execute("UPDATE multiplet_screenings SET searched = 1 WHERE event = ?1", id));
        });
        return true;
    }

    private static void Search(
        Archive archive, MultipletSettings settings, EventRecords records, LinkGraph graph, long id)
    {
        graph.Include(id);
        if (archive.Integer("SELECT 1 FROM multiplet_screenings WHERE event = ?1", id) is null
            || archive.FindEvent(id) is not { } listed)
        {
            return;
        }

        ScreenedEvent screened = records.Of(id);
        int failures = 0;
        foreach (long other in archive.Nominees(listed, screened, settings.ReachMetres)
            .Where(other => !graph.AreJoined(id, other)))
        {
            if (Likeness.Between(screened, records.Of(other), settings.LeastSimilarity).IsLink)
            {
                graph.Link(id, other);
            }
            else if (++failures == MostFailures)
            {
                return;
            }
        }
    }
}
