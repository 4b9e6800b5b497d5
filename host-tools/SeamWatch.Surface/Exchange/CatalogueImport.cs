using SeamWatch.Analysis.Association;
using SeamWatch.Formats;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Exchange;

/// <param name="Updated">Events that an earlier import held at the same time.</param>
/// <param name="AlreadyRecorded">Events that the network located itself.</param>
/// <param name="Retracted">Events that the catalogue itself calls "not existing".</param>
internal sealed record ImportCounts(long Added, long Updated, long AlreadyRecorded, long Retracted);

/// <summary>Puts a catalogue into the archive, all or nothing, and so that no energy is counted twice.</summary>
internal static class CatalogueImport
{
    /// <summary>Two systems that time one tremor differ by less than this.</summary>
    private static readonly TimeSpan SameEventWithin = TimeSpan.FromSeconds(1);

    /// <summary>More than a map's projection accounts for within one mine.</summary>
    private const double SamePlaceWithinMetres = 100;

    public static ImportCounts Import(
        this Archive archive, List<CatalogueEvent> events, Origin? origin, Action<string> warn)
    {
        var counts = new ImportCounts(0, 0, 0, events.Count(IsRetracted));
        archive.Write(() =>
        {
            LocalProjection? projection = ProjectionFor(archive, events, origin, warn);
            MagnitudeRelation relation = archive.ReadSite()?.Rock.Magnitude ?? new();
            bool hasOwn = archive.Integer("SELECT 1 FROM event_detections LIMIT 1") is not null;
            long before = Count(archive), stored = 0, recorded = 0;
            Dictionary<DateTime, int> atTime = [];
            WarnOfAnotherGrid(events, projection, warn);
            WarnOfMovedTimes(archive, events, warn);
            foreach (CatalogueEvent each in events.Where(each => !IsRetracted(each)))
            {
                if (hasOwn && IsRecorded(archive, each.Time))
                {
                    recorded++;
                    continue;
                }

                // An event is known by its time, since a revised catalogue changes everything else, its own ids too.
                int nth = atTime[each.Time] = atTime.GetValueOrDefault(each.Time) + 1;
                Store(archive, $"{Cells.Time(each.Time)}#{nth}", each, Place(each, projection), relation);
                stored++;
            }

            long added = Count(archive) - before;
            counts = counts with { Added = added, Updated = stored - added, AlreadyRecorded = recorded };
            if (stored > 0)
            {
                archive.MarkChanged(new TimeRange(atTime.Keys.Min(), atTime.Keys.Max()));
            }
        });
        return counts;
    }

    /// <summary>The site's origin, or in an archive with no site the one that its catalogues were placed by.</summary>
    public static Origin? ReadOrigin(this Archive archive) => archive.ReadSite()?.Origin ?? archive.CatalogueOrigin();

    public static Origin? CatalogueOrigin(this Archive archive) => archive.Query(
        "SELECT latitude, longitude FROM catalogue_origin",
        row => new Origin { Latitude = row.Real(0), Longitude = row.Real(1) })
        .FirstOrDefault();

    private static bool IsRetracted(CatalogueEvent each) => each.Kind == "not existing";

    private static long Count(Archive archive) => archive.Integer("SELECT count(*) FROM events") ?? 0;

    private static bool IsRecorded(Archive archive, DateTime time) => archive.Integer(
        "SELECT 1 FROM events WHERE time BETWEEN ?1 - ?2 AND ?1 + ?2 AND imported_id IS NULL AND energy_j IS NOT NULL",
        time, SameEventWithin) is not null;

    /// <summary>Relocation moves an origin time a little, and the event then passes for a new one.</summary>
    private static void WarnOfMovedTimes(Archive archive, List<CatalogueEvent> events, Action<string> warn)
    {
        DateTime[] times = [.. events.Select(each => each.Time).Order()];
        if (times.Length == 0)
        {
            return;
        }

        DateTime[] earlier = [.. archive.Query(
            "SELECT time FROM events WHERE time BETWEEN ?1 - ?3 AND ?2 + ?3 AND imported_id IS NOT NULL ORDER BY time",
            row => row.Time(0), times[0], times[^1], SameEventWithin)];
        DateTime[] added = [.. times.Except(earlier)];
        bool IsNearAdded(DateTime time) => Array.BinarySearch(added, time - SameEventWithin) is var found
            && (found < 0 ? ~found : found) is var next && next < added.Length && added[next] <= time + SameEventWithin;
        if (earlier.Except(times).Where(IsNearAdded).ToList() is [var first, ..] doubled)
        {
            warn($"{doubled.Count} events of an earlier import lie within a second of a new one, "
                + $"the first at {Cells.Time(first)}. Both are kept: if they are the same events with revised times, "
                + "their energy now counts twice.");
        }
    }

    private static void WarnOfAnotherGrid(List<CatalogueEvent> events, LocalProjection? projection, Action<string> warn)
    {
        double MetresApart(CatalogueEvent each) =>
            each is { XMetres: double x, YMetres: double y, Latitude: double latitude, Longitude: double longitude }
            && projection?.ToGrid(latitude, longitude) is var (east, north)
                ? double.Hypot(x - east, y - north)
                : 0;
        if (events.Find(each => MetresApart(each) > SamePlaceWithinMetres) is { } stray)
        {
            warn($"by the archive's origin, the latitude and longitude of the event at {Cells.Time(stray.Time)} are "
                + $"{MetresApart(stray):0} m from its x and y, which are used. Is the catalogue in another grid?");
        }
    }

    private static LocalProjection? ProjectionFor(
        Archive archive, List<CatalogueEvent> events, Origin? given, Action<string> warn)
    {
        Origin? known = archive.ReadOrigin();
        if (known is not null && given is not null && known != given)
        {
            throw new InvalidDataException(
                $"{archive.Path}: its grid has its origin at {known.Latitude},{known.Longitude} already.");
        }

        CatalogueEvent? first = events.Find(each => each is { XMetres: null, Latitude: not null, Longitude: not null });
        bool hasGrid = archive.Integer(
            "SELECT 1 FROM sites UNION ALL SELECT 1 FROM events WHERE x_m IS NOT NULL LIMIT 1") is not null
            || events.Exists(each => each.XMetres is not null);
        Origin? origin = known ?? given;
        if (origin is null && first is not null && !hasGrid)
        {
            origin = new Origin { Latitude = first.Latitude!.Value, Longitude = first.Longitude!.Value };
        }

        if (known is null && origin is not null)
        {
            archive.Execute(
                "INSERT INTO catalogue_origin (latitude, longitude) VALUES (?1, ?2)",
                origin.Latitude,
                origin.Longitude);
        }
        else if (origin is null && first is not null)
        {
            warn("the archive's grid is not tied to the globe, so events given by latitude and longitude get no place. "
                + "Import again with --origin.");
        }

        return origin is null ? null : new LocalProjection(origin.Latitude, origin.Longitude);
    }

    private static (double X, double Y)? Place(CatalogueEvent each, LocalProjection? projection) => each switch
    {
        { XMetres: double x, YMetres: double y } => (x, y),
        { Latitude: double latitude, Longitude: double longitude } => projection?.ToGrid(latitude, longitude),
        _ => null,
    };

    private static EventKind KindOf(string? word) => word?.ToLowerInvariant() switch
    {
        "ae" => EventKind.Ae,
        "electrical" => EventKind.Electrical,
        "machinery" => EventKind.Machinery,
        { } other when other.Contains("explosion") || other.Contains("blast") => EventKind.Machinery,
        _ => EventKind.Tremor,
    };

    private static void Store(
        Archive archive, string key, CatalogueEvent each, (double X, double Y)? place, MagnitudeRelation relation)
    {
        double? fromMagnitude = each is { EnergyJoules: null, Magnitude: double magnitude }
            ? Math.Pow(10, relation.Intercept + (relation.Slope * magnitude))
            : null;
        string?[] flags = [each.Flag, fromMagnitude is null ? null : "energy_from_magnitude"];
        archive.Execute(
            """
            INSERT INTO events (imported_id, time, kind, stations, x_m, y_m, z_m, rms_s,
                energy_j, magnitude, moment_n_m, flag)
            VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12)
            ON CONFLICT (imported_id) DO UPDATE SET
                kind = coalesce((SELECT kind FROM kind_edits WHERE event = id), ?3), stations = ?4,
                x_m = ?5, y_m = ?6, z_m = ?7, rms_s = ?8, energy_j = ?9, magnitude = ?10, moment_n_m = ?11, flag = ?12
            """,
            key, each.Time, KindOf(each.Kind), each.Stations, place?.X, place?.Y, each.ZMetres, each.RmsSeconds,
            each.EnergyJoules ?? fromMagnitude, each.Magnitude,
            each.MomentNewtonMetres, string.Join('+', flags.OfType<string>()));
    }
}
