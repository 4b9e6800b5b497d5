using SeamWatch.Analysis.Location;
using SeamWatch.Formats;
using SeamWatch.Surface.Sites;

namespace SeamWatch.Cli.Location;

/// <param name="ErrorSeconds">Null if the table gives none.</param>
internal sealed record TablePick(Station Station, Phase Phase, DateTime Time, double? ErrorSeconds, long Line)
{
    public Arrival ToArrival(DateTime epoch, double usualErrorSeconds) =>
        new(Station.PositionAt(Time), Phase, (Time - epoch).TotalSeconds, ErrorSeconds ?? usualErrorSeconds);
}

/// <summary>A user's table of arrivals: event, station, phase, time, and perhaps uncertainty_s.</summary>
internal static class ArrivalTable
{
    private const int MostPicksOfAnEvent = 5000;

    /// <returns>Each event's picks, with the events in the order of their first rows.</returns>
    public static OrderedDictionary<string, List<TablePick>> Read(string path, Site site, Action<string> warn)
    {
        ILookup<string, Station> stations =
            site.Stations.ToLookup(station => station.Name, StringComparer.OrdinalIgnoreCase);
        using Table table = Table.Open(path, "event", "station", "phase", "time");
        (TableColumn name, TableColumn station) = (table.Require("event"), table.Require("station"));
        (TableColumn phase, TableColumn time) = (table.Require("phase"), table.Require("time"));
        TableColumn? error = table.Find("uncertainty_s", "time_error");
        OrderedDictionary<string, List<TablePick>> events = [];
        while (table.Read())
        {
            var pick = new TablePick(
                stations[table.Text(station)].FirstOrDefault() ?? throw table.Bad(station, "is not among the stations"),
                ReadPhase(table, phase), table.Time(time), ReadError(table, error), table.Line);
            events.TryAdd(table.Text(name), []);
            List<TablePick> picks = events[table.Text(name)];
            picks.Add(pick);
            if (picks.Count > MostPicksOfAnEvent)
            {
                throw table.Bad($"an event has at most {MostPicksOfAnEvent} picks.");
            }
        }

        foreach (List<TablePick> picks in events.Values)
        {
            DropImpossible(picks, (pick, cause) => warn($"{path}, line {pick.Line}: {cause}; the pick is left out."));
        }

        return events.Count > 0
            ? events
            : throw new InvalidDataException($"{path}: there are no arrivals below the header.");
    }

    private static Phase ReadPhase(Table table, TableColumn column) => table.Text(column).ToUpperInvariant() switch
    {
        "P" or "PG" or "PN" => Phase.P,
        "S" or "SG" or "SN" => Phase.S,
        _ => throw table.Bad(column, "is neither P nor S"),
    };

    /// <summary>Exports often write 0 for an error that nobody has judged.</summary>
    private static double? ReadError(Table table, TableColumn? column) => table.OptionalNumber(column) switch
    {
        < 0 or > 100 => throw table.Bad(column!, "must be from 0 to 100 s"),
        < 1e-7 => null,
        var seconds => seconds,
    };

    private static void DropImpossible(List<TablePick> picks, Action<TablePick, string> report)
    {
        foreach (IGrouping<string, TablePick> station in picks.GroupBy(pick => pick.Station.Name).ToList())
        {
            DateTime? p = station.Where(pick => pick.Phase == Phase.P).Min(pick => (DateTime?)pick.Time);
            HashSet<(Phase, DateTime)> seen = [];
            foreach (TablePick pick in station)
            {
                string? cause = !seen.Add((pick.Phase, pick.Time)) ? "this row is a repeat"
                    : pick.Phase == Phase.S && pick.Time <= p ? "this S is not after its station's P"
                    : null;
                if (cause is not null)
                {
                    report(pick, cause);
                    picks.Remove(pick);
                }
            }
        }
    }
}
