using SeamWatch.Analysis;
using SeamWatch.Analysis.Location;
using SeamWatch.Formats;
using SeamWatch.Surface.Sites;

namespace SeamWatch.Cli.Location;

/// <summary>A user's table of blasts: event, a place given as for stations, and perhaps the time of firing.</summary>
internal static class BlastTable
{
    private const int MostBlasts = 500, MostStations = 500;

    /// <summary>A firing time from a shift log is no use; nor is one after the first arrival.</summary>
    private static readonly TimeSpan LongestTravel = TimeSpan.FromSeconds(30);

    public static List<Blast> Read(string path, IReadOnlyDictionary<string, List<TablePick>> arrivals, Origin? origin)
    {
        using Table table = Table.Open(path, "event", "x_m", "y_m", "z_m", "latitude", "longitude");
        TableColumn name = table.Require("event");
        TableColumn? fired = table.Find("time");
        Func<Point3> place = PlaceReader(table, origin);
        Dictionary<string, Blast> blasts = [];
        HashSet<string> stations = [];
        while (table.Read())
        {
            List<TablePick> picks = arrivals.GetValueOrDefault(table.Text(name))
                ?? throw table.Bad(name, "has no arrivals");
            DateTime first = picks.Min(pick => pick.Time);
            TimeSpan? lead = first - table.OptionalTime(fired);
            if (lead < TimeSpan.Zero || lead > LongestTravel)
            {
                throw table.Bad(
                    fired!, "is not just before the blast's first arrival; leave it empty if the firing was not timed");
            }

            var blast = new Blast(
                place(), -lead?.TotalSeconds, [.. picks.Select(pick => (pick.Station.Name, pick.ToArrival(first, 1)))]);
            if (!blasts.TryAdd(table.Text(name), blast))
            {
                throw table.Bad(name, "is listed twice");
            }

            stations.UnionWith(picks.Select(pick => pick.Station.Name));
            if (blasts.Count > MostBlasts || stations.Count > MostStations)
            {
                throw table.Bad($"one fit takes at most {MostBlasts} blasts and {MostStations} stations.");
            }
        }

        return blasts.Count > 0
            ? [.. blasts.Values]
            : throw new InvalidDataException($"{path}: there are no blasts below the header.");
    }

    private static Func<Point3> PlaceReader(Table table, Origin? origin)
    {
        TableColumn z = table.Require("z_m");
        if (origin is not null && table.Find("latitude") is { } latitude)
        {
            var projection = new LocalProjection(origin.Latitude, origin.Longitude);
            TableColumn longitude = table.Require("longitude");
            return () =>
            {
                (double east, double north) = projection.ToGrid(table.Number(latitude), table.Number(longitude));
                return new Point3(east, north, table.Number(z));
            };
        }

        (TableColumn x, TableColumn y) = (table.Require("x_m"), table.Require("y_m"));
        return () => new Point3(table.Number(x), table.Number(y), table.Number(z));
    }
}
