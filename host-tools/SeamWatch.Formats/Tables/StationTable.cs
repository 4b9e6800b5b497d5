namespace SeamWatch.Formats;

/// <summary>A sensor's axis: clockwise from the grid's north, and down from the horizontal as in SEED.</summary>
internal sealed record StationAxis(string Name, double AzimuthDegrees, double DipDegrees);

/// <summary>A station in the grid: x east, y north, z elevation.</summary>
internal sealed record StationRow(string Name, double XMetres, double YMetres, double ZMetres)
{
    /// <summary>The table says that the station is not underground.</summary>
    public bool Surface { get; init; }

    /// <summary>Empty unless the table gives orientations.</summary>
    public IReadOnlyList<StationAxis> Axes { get; init; } = [];
}

/// <summary>
/// A user's table of stations, in a mine's grid or by latitude and longitude, a row a station or a channel.
/// </summary>
internal sealed class StationTable
{
    private const int MostStations = 10_000;
    private const double FarthestMetres = 500_000;
    private const double LargestCoordinateMetres = 1e8;

    private readonly Dictionary<string, StationRow> _byName;

    private StationTable(StationRow[] stations, LocalProjection? projection)
    {
        (Stations, Projection) = (stations, projection);
        _byName = stations.ToDictionary(station => station.Name, StringComparer.OrdinalIgnoreCase);
    }

    public IReadOnlyList<StationRow> Stations { get; }

    /// <summary>Null if the table is in a grid already.</summary>
    public LocalProjection? Projection { get; }

    public StationRow? Find(string name) => _byName.GetValueOrDefault(name);

    public static StationTable Read(string path)
    {
        using Table table = Table.Open(path, "station", "x_m", "y_m", "z_m", "latitude", "longitude");
        var columns = new StationColumns(table);
        var rows = new OrderedDictionary<string, (StationRow Station, long Line)>(StringComparer.OrdinalIgnoreCase);
        while (table.Read())
        {
            StationRow station = columns.ReadRow();
            if (double.Hypot(double.Hypot(station.XMetres, station.YMetres), station.ZMetres) > LargestCoordinateMetres)
            {
                throw table.Bad($"station {Table.Quote(station.Name)} is not on the earth. Check the units.");
            }

            rows[station.Name] = rows.TryGetValue(station.Name, out var first)
                ? (Merge(first.Station, first.Line, station, table), first.Line)
                : (station, table.Line);
            if (rows.Count > MostStations)
            {
                throw table.Bad($"a table holds at most {MostStations} stations.");
            }
        }

        return rows.Count == 0 ? throw new InvalidDataException($"{path}: there are no stations below the header.")
            : columns.IsGeographic ? Project([.. rows.Values], path)
            : new StationTable([.. rows.Values.Select(row => row.Station)], null);
    }

    /// <summary>A table with a row for each channel names a station several times, at one place.</summary>
    private static StationRow Merge(StationRow first, long firstLine, StationRow again, Table table) =>
        (first.XMetres, first.YMetres, first.ZMetres) == (again.XMetres, again.YMetres, again.ZMetres)
            ? first with { Axes = [.. first.Axes.Concat(again.Axes).DistinctBy(axis => axis.Name)] }
            : throw table.Bad($"station {Table.Quote(again.Name)} is also on line {firstLine}, at another place. "
                + "Keep the row that holds for these data.");

    /// <param name="rows">With longitude for x and latitude for y.</param>
    private static StationTable Project((StationRow Station, long Line)[] rows, string path)
    {
        var projection = LocalProjection.Around(rows.Select(row => (row.Station.YMetres, row.Station.XMetres)));
        double Distance(StationRow station) => projection.DistanceMetres(station.YMetres, station.XMetres);
        (StationRow farthest, long line) = rows.MaxBy(row => Distance(row.Station));
        if (Distance(farthest) > FarthestMetres)
        {
            throw new InvalidDataException($"{path}, line {line}: station {Table.Quote(farthest.Name)} is over "
                + $"{FarthestMetres / 1000} km from the middle of the network. Check its latitude and longitude.");
        }

        StationRow InGrid(StationRow station)
        {
            (double x, double y) = projection.ToGrid(station.YMetres, station.XMetres);
            return station with { XMetres = x, YMetres = y };
        }

        return new StationTable([.. rows.Select(row => InGrid(row.Station))], projection);
    }
}
