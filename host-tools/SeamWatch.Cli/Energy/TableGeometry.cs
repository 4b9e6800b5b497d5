using System.CommandLine;
using SeamWatch.Analysis;
using SeamWatch.Analysis.Energy;
using SeamWatch.Surface.Energy;
using SeamWatch.Surface.Sites;

namespace SeamWatch.Cli.Energy;

/// <summary>
/// Places the geophones of a table of readings: by flags, by the table's own distances, or by a site file.
/// </summary>
internal sealed class TableGeometry(FaceOptions face)
{
    private readonly Option<string?> _site =
        new("--site")
        {
            Description = "Take the geometry from a site file. `period` is then each period's start.",
            HelpName = "JSON",
        };

    private readonly Option<double[]?> _along = FaceOptions.List(
        "--along", "M,M", "Each geophone's place along the face: 0 in the main gate, its length in the tail gate.",
        -100, FaceOptions.FarthestMetres);

    private readonly Option<double?> _clipLevel =
        Options.Positive("--clip-level", "READING", "Readings this large are clipped.");

    public Option<string?> Longwall { get; } = new("--longwall")
    {
        Description = "Which longwall, if there are several.",
        HelpName = "NAME",
    };

    /// <summary>The flags that only a table needs.</summary>
    public Option[] TableOnly => [.. face.All, _along, _clipLevel, _site];

    public static Longwall Choose(Site site, string? name)
    {
        string known = site.Longwalls.Count == 0
            ? "none"
            : string.Join(", ", site.Longwalls.Select(longwall => longwall.Name));
        return site.Longwalls.Where(longwall => name is null || longwall.Name == name).ToArray() is [var only]
            ? only
            : throw new UsageException($"Name one of the site's longwalls with --longwall. It has: {known}.");
    }

    public (ReadingTable Table, List<Survey> Periods) Read(ParseResult call, string path)
    {
        if (call.GetValue(_site) is not { } sitePath)
        {
            FaceOptions.Forbid(call, "without --site", Longwall);
            Face given = face.Face(call);
            ReadingTable plain = ReadingTable.Read(path, withTimes: false);
            return (plain, Surveys(call, plain, ByFlags(call, plain, given)));
        }

        FaceOptions.Forbid(call, "with --site", [.. face.Geometry, _along]);
        Site site = SiteFile.Read(sitePath);
        Longwall longwall = Choose(site, call.GetValue(Longwall));
        ReadingTable table = ReadingTable.Read(path, withTimes: true);
        RequireCount(table, longwall.Geophones.Count, $"longwall '{longwall.Name}'");
        return (table, Surveys(call, table, row => BySite(site, longwall, table, row)));
    }

    private static void RequireCount(ReadingTable table, int count, string source)
    {
        if (count != table.Geophones)
        {
            throw new InvalidDataException(
                $"{table.Path}: it has readings of {table.Geophones} geophones, and {source} has {count}.");
        }
    }

    private static Placed BySite(Site site, Longwall longwall, ReadingTable table, ReadingRow row)
    {
        DateTime start = row.Time!.Value;
        if (!longwall.WorksAt(start))
        {
            throw new InvalidDataException(
                $"{table.Path}: longwall '{longwall.Name}' was not working at {row.Period}; see its face_positions.");
        }

        // A shift or a pass is as the site has it; a row of any other length is taken to be as long as the
        // site's periods.
        var layout =
            new FaceLayout(site, longwall, new Period(start, start + site.CalendarOf(longwall).At(start).Length));
        Geophone? Place(Station station) => layout.Place(station, station.Channels) is { } place && table.HasComponents
            ? place with { Axes = Geophone.ThreeComponents }
            : layout.Place(station, station.Channels);

        return new Placed(layout.Face, [.. layout.Stations.Select(Place)], layout.IsOld);
    }

    private Func<ReadingRow, Placed> ByFlags(ParseResult call, ReadingTable table, Face given)
    {
        if (table.HasDistances)
        {
            FaceOptions.Forbid(call, "when the table has its own distances", face.Distances);
        }

        double[]? distances = table.HasDistances ? null : FaceOptions.Need(call, face.Distances);
        double[] along = FaceOptions.Given(call, _along) ?? new double[table.Geophones];
        RequireCount(table, distances?.Length ?? table.Geophones, "--distances");
        RequireCount(table, along.Length, "--along");
        IReadOnlyList<Point3> axes = table.HasComponents ? Geophone.ThreeComponents : face.Axes(call);
        return row => new Placed(
            given,
            [.. along.Select((metres, index) =>
                (distances?[index] ?? row.DistancesMetres[index]) is double ahead
                    ? new Geophone(ahead, metres) { Axes = axes }
                    : null)],
            IsOld: false);
    }

    private List<Survey> Surveys(ParseResult call, ReadingTable table, Func<ReadingRow, Placed> place)
    {
        AresSystem ares = face.Ares(call);
        double clipLevel = call.GetValue(_clipLevel) ?? double.PositiveInfinity;
        Dictionary<(Face, Geophone), Response> responses = [];
        return table.Rows.ConvertAll(row =>
        {
            (Face at, Geophone?[] geophones, bool isOld) = place(row);
            Reading? Read(Geophone? geophone, int index)
            {
                if (geophone is null || row.Values[index] is not double value)
                {
                    return null;
                }

                if (!responses.TryGetValue((at, geophone), out Response? response))
                {
                    responses[(at, geophone)] = response = Response.ToFace(at, geophone);
                }

                return new Reading(response, table.IsEu ? value / ares.EuPerFlux(geophone.AheadMetres) : value,
                    value >= clipLevel);
            }

            return new Survey(at, geophones, [.. geophones.Select(Read)], isOld ? EmissionDoubts.OldFacePosition : 0);
        });
    }

    private sealed record Placed(Face Face, Geophone?[] Geophones, bool IsOld);
}
