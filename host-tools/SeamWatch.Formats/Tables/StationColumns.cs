namespace SeamWatch.Formats;

/// <summary>Which columns of a station table hold what.</summary>
internal sealed class StationColumns
{
    private readonly Table _table;
    private readonly TableColumn _name, _x, _y, _z;
    private readonly TableColumn? _underground, _channel, _azimuth, _dip;

    /// <summary>Each names a component, and is followed by the x, y and z of its axis.</summary>
    private readonly TableColumn[] _components;

    public StationColumns(Table table)
    {
        _table = table;
        _name = table.Require("station");

        // A table that has an easting may use x, y and z for something else, such as the direction of an axis.
        if (table.Find("easting_m") is { } easting)
        {
            (_x, _y, _z) = (easting, table.Require("northing_m"), table.Require("elevation_m"));
        }
        else if (table.Find("x_m") is { } x)
        {
            (_x, _y, _z) = (x, table.Require("y_m"), table.Require("z_m"));
        }
        else
        {
            IsGeographic = true;
            _y = table.Find("latitude") ?? throw table.Lacks("'x_m' or 'latitude'");
            (_x, _z) = (table.Require("longitude"), table.Require("elevation_m"));
        }

        (_underground, _channel) = (table.Find("underground"), table.Find("channel"));
        (_azimuth, _dip) = _channel is null ? default : (table.Find("azimuth_deg"), table.Find("dip_deg"));
        _components = [.. table.Columns.Where(StartsAxis)];
    }

    /// <summary>Rows then hold longitude for x and latitude for y.</summary>
    public bool IsGeographic { get; }

    public StationRow ReadRow() => new(_table.Text(_name), Coordinate(_x, 360), Coordinate(_y, 90), _table.Number(_z))
    {
        Surface =
            _table.OptionalText(_underground)?.ToUpperInvariant() is "FALSE" or "NO" or "N" or "0" or "FAŁSZ" or "NIE",
        Axes = [.. Axes()],
    };

    private double Coordinate(TableColumn column, double largestDegrees) =>
        _table.Number(column) is var value && IsGeographic && Math.Abs(value) > largestDegrees
            ? throw _table.Bad(column, $"is not from -{largestDegrees} to {largestDegrees} degrees")
            : value;

    private bool StartsAxis(TableColumn column) =>
        column.Name.StartsWith("cmp", StringComparison.OrdinalIgnoreCase)
        && _table.Columns.Skip(column.Index + 1).Take(3).Select(next => ColumnNames.Key(next.Name))
            .SequenceEqual(["x", "y", "z"]);

    private IEnumerable<StationAxis> Axes()
    {
        if (_table.OptionalText(_channel) is { } channel
            && _table.OptionalNumber(_azimuth) is double azimuth && _table.OptionalNumber(_dip) is double dip)
        {
            yield return Math.Abs(dip) <= 90
                ? new StationAxis(channel, azimuth, dip)
                : throw _table.Bad(_dip!, "is not from -90 (up) to 90 (down)");
        }

        foreach (TableColumn component in _components)
        {
            double? Part(int offset) => _table.OptionalNumber(_table.Columns[component.Index + offset]);
            if (_table.OptionalText(component) is { } name
                && (Part(1), Part(2), Part(3)) is (double east, double north, double up))
            {
                yield return new StationAxis(
                    name, ((180 * double.Atan2Pi(east, north)) + 360) % 360,
                    -180 * double.Atan2Pi(up, double.Hypot(east, north)));
            }
        }
    }
}
