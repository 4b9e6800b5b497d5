using SeamWatch.Analysis;
using SeamWatch.Analysis.Location;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Processing.Events;

/// <summary>
/// Replaces the events of a stretch of detections. Each old id goes to the new event that has most of its detections,
/// and a person's edits go with it. Call it inside <see cref="Archive.Write"/>.
/// </summary>
internal sealed class EventWriter(Archive archive, EventSolver solver)
{
    /// <param name="onsets">From the first to the last of the events' detections.</param>
    /// <returns>A range that also holds the events' times, old and new.</returns>
    public TimeRange Replace(List<SolvedEvent> events, TimeRange onsets)
    {
        Dictionary<long, long> owners = archive.Query(
            "SELECT detection, event FROM detections JOIN event_detections ON detection = id "
            + "WHERE time BETWEEN ?1 AND ?2",
            row => (row.Integer(0), row.Integer(1)), onsets.From, onsets.To).ToDictionary();
        List<OldEvent> olds = OldEvents(events, owners);
        ILookup<int, OldEvent> heirs = olds.Where(old => old.FirstOnset >= onsets.From).ToLookup(old => old.Heir);

        TimeRange touched = olds.Aggregate(onsets, (range, old) => range.Union(new TimeRange(old.Time, old.Time)));
        foreach ((int index, SolvedEvent solved) in events.Index())
        {
            // Where events have merged, the id that people have worked on lives on; otherwise the oldest.
            OldEvent[] inherited = [.. heirs[index].OrderBy(old => (!old.Edited, old.Id))];
            foreach (OldEvent merged in inherited.Skip(1).Where(old => old.Edited))
            {
                archive.Execute(
                    "UPDATE OR IGNORE pick_edits SET event = ?2 WHERE event = ?1", merged.Id, inherited[0].Id);
                archive.Execute(
                    "UPDATE OR IGNORE kind_edits SET event = ?2 WHERE event = ?1", merged.Id, inherited[0].Id);
            }

            DateTime time = Store(solved, inherited.FirstOrDefault(), owners);
            touched = touched.Union(new TimeRange(time, time));
        }

        foreach (OldEvent old in olds)
        {
            archive.Execute(
                "DELETE FROM events WHERE id = ?1 AND NOT EXISTS (SELECT 1 FROM event_detections WHERE event = ?1)",
                old.Id);
        }

        return touched;
    }

    private List<OldEvent> OldEvents(List<SolvedEvent> events, Dictionary<long, long> owners) =>
    [
        .. events.Index()
            .SelectMany(each => each.Item.Pulses.Where(pulse => owners.ContainsKey(pulse.Id))
                .Select(pulse => (Old: owners[pulse.Id], New: each.Index)))
            .GroupBy(link => link.Old, link => link.New)
            .Select(old => archive.Query(
                """
                SELECT time,
                    (SELECT min(time) FROM event_detections JOIN detections d ON d.id = detection WHERE event = ?1),
                    EXISTS (SELECT 1 FROM pick_edits WHERE event = ?1)
                        OR EXISTS (SELECT 1 FROM kind_edits WHERE event = ?1)
                FROM events WHERE id = ?1
                """,
                row => new OldEvent(
                    old.Key, row.Time(0), row.Time(1), row.Flag(2),
                    old.CountBy(heir => heir).MaxBy(count => count.Value).Key),
                old.Key).First()),
    ];

    private DateTime Store(SolvedEvent automatic, OldEvent? old, Dictionary<long, long> owners)
    {
        SolvedEvent solved = automatic;
        if (old is { Edited: true })
        {
            solved = solver.Revise(automatic, Edits.Of(archive, old.Id));
            Point3? position = automatic.Place?.Position;
            archive.Execute(
                "INSERT OR REPLACE INTO automatic_events VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10)",
                old.Id, automatic.Time, automatic.Kind, position?.X, position?.Y, position?.Z,
                automatic.Place?.RmsSeconds,
                automatic.Place?.ErrorMetres, automatic.Energy?.Joules, automatic.Flag);
        }

        long id = old?.Id ?? archive.Integer(
            "INSERT INTO events (time, kind, stations, flag) VALUES (?1, ?2, ?3, ?4) RETURNING id",
            solved.Time, solved.Kind, solved.Stations, solved.Flag)!.Value;

        // Most events are new and weak, and the insert has said all that there is to say of them.
        if (old is not null || solved.Place is not null || solved.Energy is not null)
        {
            Update(id, solved);
            archive.ReplaceBands(id, solved.Bands);
            archive.Execute("DELETE FROM picks WHERE event = ?1", id);
        }

        foreach (HeardPulse pulse in solved.Pulses.Where(pulse => owners.GetValueOrDefault(pulse.Id) != id))
        {
            archive.Execute("INSERT OR REPLACE INTO event_detections (detection, event) VALUES (?1, ?2)", pulse.Id, id);
        }

        foreach (EventPick pick in solved.Picks)
        {
            archive.Execute(
                """
                INSERT INTO picks (event, station, channel, phase, time, time_error_s, residual_s, used, picker,
                    automatic_time)
                VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10)
                """,
                id, pick.Station, pick.Channel, pick.Phase, pick.Time, pick.ErrorSeconds, pick.ResidualSeconds,
                pick.Used, pick.Picker, pick.AutomaticTime);
        }

        return solved.Time;
    }

    private void Update(long id, SolvedEvent solved)
    {
        Hypocentre? place = solved.Place;
        ErrorEllipsoid? error = place?.Ellipsoid;
        archive.Execute(
            """
            UPDATE events SET time = ?2, kind = ?3, stations = ?4, flag = ?5, x_m = ?6, y_m = ?7, z_m = ?8,
                rms_s = ?9, error_m = ?10, error_horizontal_m = ?11, error_vertical_m = ?12, error_middle_m = ?13,
                error_minor_m = ?14, error_azimuth_deg = ?15, error_plunge_deg = ?16, energy_j = ?17, magnitude = ?18,
                moment_n_m = ?19, corner_hz = ?20
            WHERE id = ?1
            """,
            id, solved.Time, solved.Kind, solved.Stations, solved.Flag,
            place?.Position.X, place?.Position.Y, place?.Position.Z, place?.RmsSeconds, place?.ErrorMetres,
            error?.HorizontalMetres, error?.VerticalMetres, error?.Middle.Length, error?.Minor.Length,
            error?.AzimuthDegrees, error?.PlungeDegrees,
            solved.Energy?.Joules, solved.Magnitude, solved.Spectrum?.MomentNewtonMetres, solved.Spectrum?.CornerHz);
    }

    /// <param name="FirstOnset">If it is before the stretch, the id belongs to whatever holds that onset.</param>
    /// <param name="Heir">The index of the new event that has most of its detections.</param>
    private sealed record OldEvent(long Id, DateTime Time, DateTime FirstOnset, bool Edited, int Heir);
}
