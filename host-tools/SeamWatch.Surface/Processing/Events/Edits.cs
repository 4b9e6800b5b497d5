using SeamWatch.Analysis.Association;
using SeamWatch.Analysis.Location;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Processing.Events;

/// <param name="Time">Null rejects the pick.</param>
internal sealed record PickEdit(string Station, Phase Phase, DateTime? Time);

/// <summary>What people have changed in one event.</summary>
internal sealed record Edits(EventKind? Kind, List<PickEdit> Picks)
{
    /// <summary>For a pick that a person has added, and that has no automatic one to take its error from.</summary>
    private const double AddedErrorSeconds = 0.002;

    public static Edits Of(Archive archive, long id) => new(
        archive.Query("SELECT kind FROM kind_edits WHERE event = ?1", row => (EventKind?)row.Named<EventKind>(0), id)
            .FirstOrDefault(),
        [
            .. archive.Query(
                "SELECT station, phase, time FROM pick_edits WHERE event = ?1 ORDER BY station, phase",
                row => new PickEdit(row.Text(0), row.Named<Phase>(1), row.TimeOrNull(2)), id),
        ]);

    public List<EventPick> Apply(List<EventPick> automatic, Site site)
    {
        List<EventPick> picks = [.. automatic.Select(pick => pick with { ResidualSeconds = null, Used = false })];
        foreach (PickEdit edit in Picks)
        {
            EventPick? old = picks.Find(pick => pick.Station == edit.Station && pick.Phase == edit.Phase);
            picks.RemoveAll(pick => pick == old);
            if (edit.Time is DateTime time && site.FindStation(edit.Station) is { } station)
            {
                picks.Add(new EventPick(
                    station.Name, old?.Channel ?? station.Channels[0].Name, edit.Phase, time,
                    old?.ErrorSeconds ?? AddedErrorSeconds, Picker.Person)
                {
                    AutomaticTime = old?.Time,
                });
            }
        }

        return picks;
    }
}
