using SeamWatch.Surface.Processing.Events;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Processing;

/// <summary>Puts every detection in exactly one event, and gives each event its kind, place and size.</summary>
internal static class EventStage
{
    /// <summary>A long change is worked through in pieces, which bounds the memory and the length of a write.</summary>
    private static readonly TimeSpan Piece = TimeSpan.FromMinutes(20);

    /// <returns>
    /// The range, widened to the times and the detections of every event that was written or removed.
    /// </returns>
    public static TimeRange Update(Archive archive, Site site, TimeRange changed)
    {
        var solver = new EventSolver(archive, site);
        TimeRange touched = changed;
        for (DateTime from = changed.From; FirstOnset(archive, from) is DateTime first && first <= changed.To;)
        {
            var piece = new TimeRange(first, changed.To - first > Piece ? first + Piece : changed.To);
            List<List<HeardPulse>> batches =
                solver.Batches.Touching(piece, HeardPulse.In(archive, solver.Batches.Context(piece)));
            List<SolvedEvent> events = [.. batches.SelectMany(solver.Solve)];
            var onsets = new TimeRange(batches[0][0].Time, batches[^1][^1].Time);
            archive.Write(() => touched = touched.Union(new EventWriter(archive, solver).Replace(events, onsets)));
            from = piece.To.AddTicks(1);
        }

        return touched;
    }

    private static DateTime? FirstOnset(Archive archive, DateTime from) =>
        archive.Query("SELECT min(time) FROM detections WHERE time >= ?1", row => row.TimeOrNull(0), from).First();
}
