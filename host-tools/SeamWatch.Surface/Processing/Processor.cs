using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Processing;

/// <summary>
/// Brings everything that is derived up to date with what the nodes have sent. Each stage works a stretch of time out
/// again from the records, so late data gives the same result as data on time, and a run that is cut off is repeated.
/// </summary>
internal static class Processor
{
    private static readonly TimeSpan JoinedWithin = TimeSpan.FromMinutes(5);

    /// <returns>Whether there was anything to do.</returns>
    public static bool CatchUp(Archive archive, Site site)
    {
        if (archive.Integer("SELECT max(id) FROM pending") is not long last)
        {
            return false;
        }

        foreach (TimeRange range in Pending(archive, last))
        {
            Update(archive, site, range);
        }

        archive.Execute("DELETE FROM pending WHERE id <= ?1", last);
        return true;
    }

    private static void Update(Archive archive, Site site, TimeRange changed)
    {
        changed = EventStage.Update(archive, site, changed);

        MultipletStage.Update(archive, site, changed);

        VibrationStage.Update(archive, site, changed);

        EmissionStage.Update(archive, site, changed);

        HazardStage.Update(archive, site, changed);
    }

    private static List<TimeRange> Pending(Archive archive, long last)
    {
        List<TimeRange> joined = [];
        foreach (TimeRange range in archive.Query(
            "SELECT from_time, to_time FROM pending WHERE id <= ?1 ORDER BY from_time",
            row => new TimeRange(row.Time(0), row.Time(1)), last))
        {
            if (joined.Count > 0 && range.From - joined[^1].To <= JoinedWithin)
            {
                joined[^1] = joined[^1].Union(range);
            }
            else
            {
                joined.Add(range);
            }
        }

        return joined;
    }
}
