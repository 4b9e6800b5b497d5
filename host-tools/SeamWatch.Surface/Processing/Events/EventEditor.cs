using SeamWatch.Analysis.Association;
using SeamWatch.Analysis.Location;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Processing.Events;

/// <summary>
/// A person's corrections. Each works the event out again at once, keeps the automatic result beside it, and leaves the
/// later stages a note to catch up. A correction that makes no sense throws <see cref="InvalidDataException"/>.
/// </summary>
internal static class EventEditor
{
    private static readonly TimeSpan FurthestPick = TimeSpan.FromSeconds(30);

    /// <summary>Moves a pick, or adds one.</summary>
    /// <param name="time">Null rejects the pick.</param>
    public static ListedEvent SetPick(Archive archive, Site site, long id, string station, Phase phase, DateTime? time)
    {
        ListedEvent found = Require(archive, id);
        Refuse(Onsets(archive, id) is null, $"event {id} is from a catalogue, and has no picks to move.");
        Refuse(site.FindStation(station) is null, $"the site has no station '{station}'.");
        Refuse((time - found.Time)?.Duration() > FurthestPick,
            $"a pick must be within {FurthestPick.TotalSeconds} s of its event.");
        DateTime? other = archive.PicksOf(id).Find(pick => pick.Station == station && pick.Phase != phase)?.Time;
        Refuse(phase == Phase.P ? time >= other : time <= other, $"at {station} the S must come after the P.");
        return Edit(archive, site, found, () => archive.Execute(
            "INSERT OR REPLACE INTO pick_edits (event, station, phase, time) VALUES (?1, ?2, ?3, ?4)", id, station,
            phase, time));
    }

    /// <param name="site">Null in an archive that holds only a catalogue.</param>
    public static ListedEvent SetKind(Archive archive, Site? site, long id, EventKind kind) =>
        Edit(archive, site, Require(archive, id), () =>
        {
            // For an event from a catalogue, which is never worked out again, these three are the whole of the change.
            archive.Execute(
                """
                INSERT OR IGNORE INTO automatic_events
                SELECT id, time, kind, x_m, y_m, z_m, rms_s, error_m, energy_j, flag FROM events WHERE id = ?1
                """, id);
            archive.Execute("INSERT OR REPLACE INTO kind_edits (event, kind) VALUES (?1, ?2)", id, kind);
            archive.Execute("UPDATE events SET kind = ?2 WHERE id = ?1", id, kind);
        });

    /// <summary>Goes back to the automatic result.</summary>
    public static ListedEvent Undo(Archive archive, Site? site, long id) =>
        Edit(archive, site, Require(archive, id), () =>
        {
            archive.Execute(
                "UPDATE events SET kind = a.kind FROM automatic_events a WHERE id = ?1 AND a.event = ?1", id);
            archive.Execute("DELETE FROM pick_edits WHERE event = ?1", id);
            archive.Execute("DELETE FROM kind_edits WHERE event = ?1", id);
            archive.Execute("DELETE FROM automatic_events WHERE event = ?1", id);
        });

    private static ListedEvent Edit(Archive archive, Site? site, ListedEvent found, Action change)
    {
        TimeRange? onsets = Onsets(archive, found.Id);
        var origin = new TimeRange(found.Time, found.Time);
        archive.Write(() =>
        {
            change();
            archive.MarkChanged(onsets?.Union(origin) ?? origin);
        });
        if (onsets is { } range && site is not null)
        {
            EventStage.Update(archive, site, range);
        }

        return Require(archive, found.Id);
    }

    private static TimeRange? Onsets(Archive archive, long id) => archive.Query(
        "SELECT min(time), max(time) FROM event_detections JOIN detections ON id = detection WHERE event = ?1",
        row => row.TimeOrNull(0) is DateTime first ? new TimeRange(first, row.Time(1)) : (TimeRange?)null, id).First();

    private static ListedEvent Require(Archive archive, long id) =>
        archive.FindEvent(id) ?? throw new InvalidDataException($"there is no event {id}.");

    private static void Refuse(bool condition, string cause)
    {
        if (condition)
        {
            throw new InvalidDataException(cause);
        }
    }
}
