using System.Text.RegularExpressions;
using SeamWatch.Formats;

namespace SeamWatch.Cli.Energy;

/// <summary>
/// One row of a table of readings. Each array has a cell for every geophone, null where the file has none.
/// </summary>
/// <param name="Time">The period's start, if times were asked for.</param>
internal sealed record ReadingRow(string Period, DateTime? Time, double?[] Values, double?[] DistancesMetres);

/// <summary>
/// A user's table of readings: period, then eu1, eu2... from an ARES system, or flux1, flux2... in m²/s, or flux1_x,
/// flux1_y, flux1_z... for three components. Optional distance1_m, distance2_m... follow the face from row to row.
/// </summary>
internal sealed partial record ReadingTable(
    string Path, bool IsEu, bool HasComponents, bool HasDistances, List<ReadingRow> Rows)
{
    public const int MostRows = 200_000;

    // Far beyond any real reading in either unit, and well inside what the arithmetic holds.
    private const double Least = 1e-60, Most = 1e60;

    public int Geophones => Rows[0].Values.Length;

    public string[] Names => [.. Enumerable.Range(1, Geophones).Select(number => $"{(IsEu ? "eu" : "flux")}{number}")];

    public static ReadingTable Read(string path, bool withTimes)
    {
        using Table table = Table.Open(path, "period", "eu1", "eu2", "flux1", "flux2", "flux1_x");
        TableColumn period = table.Require("period", "period start", "time", "hour", "shift", "okres", "i");
        (bool isEu, TableColumn[][] geophones) = ReadingColumns(table);
        TableColumn?[] distances =
            [.. geophones.Select((_, index) => table.Find($"distance{index + 1}_m", $"d{index + 1}"))];
        if (distances.Any(column => column is not null) && Array.IndexOf(distances, null) is >= 0 and int absent)
        {
            throw table.Lacks($"'distance{absent + 1}_m', though other geophones have theirs");
        }

        List<ReadingRow> rows = [];
        while (table.Read())
        {
            double?[] values = Array.ConvertAll(geophones, components => Sum(table, components));
            DateTime? time = withTimes ? table.Time(period) : null;
            if (rows.Count > 0 && time <= rows[^1].Time)
            {
                throw table.Bad(period, "is not later than the row before");
            }

            rows.Add(new ReadingRow(
                table.Text(period), time, values,
                [.. distances.Select((column, index) => Distance(table, column, values[index]))]));
            if (rows.Count > MostRows)
            {
                throw table.Bad($"a table has at most {MostRows} periods.");
            }
        }

        return rows.Count > 0
            ? new ReadingTable(path, isEu, geophones[0].Length > 1, distances[0] is not null, rows)
            : throw new InvalidDataException($"{path}: there are no periods in it.");
    }

    private static (bool IsEu, TableColumn[][] Geophones) ReadingColumns(Table table)
    {
        var found = table.Columns.Select(
            column => (Column: column, Name: ReadingName().Match(ColumnNames.Key(column.Name))))
            .Where(each => each.Name.Success).ToList();
        string[] units = [.. found.Select(each => each.Name.Groups["unit"].Value).Distinct()];
        if (units.Length != 1)
        {
            throw units.Length == 0
                ? table.Lacks("'eu1' or 'flux1'")
                : table.Bad("the header has both eu and flux columns. Keep one kind.");
        }

        string[] suffixes = found.Any(each => each.Name.Groups["axis"].Success) ? ["x", "y", "z"] : [""];
        int count = found.Max(
            each => int.Parse(each.Name.Groups["number"].Value, System.Globalization.CultureInfo.InvariantCulture));
        TableColumn Column(int number, string axis) =>
            found.FindAll(each => each.Name.Groups["number"].Value == $"{number}"
                && each.Name.Groups["axis"].Value == axis) switch
            {
                [var only] => only.Column,
                [] => throw table.Lacks($"'{units[0]}{number}{(axis == "" ? "" : "_")}{axis}'"),
                var several => throw table.Bad($"two columns are named {Table.Quote(several[0].Column.Name)}."),
            };

        return count <= FaceOptions.MostGeophones
            ? (units[0] == "eu", [.. Enumerable.Range(1, count)
                .Select(number => suffixes.Select(axis => Column(number, axis)).ToArray())])
            : throw table.Bad($"a table has at most {FaceOptions.MostGeophones} geophones.");
    }

    /// <summary>Energies add. With a component missing the total is unknown.</summary>
    private static double? Sum(Table table, TableColumn[] components)
    {
        double? sum = 0;
        foreach (TableColumn column in components)
        {
            double? value = table.OptionalNumber(column);
            sum += value is null or 0 or (>= Least and <= Most)
                ? value
                : throw table.Bad(column, value < 0
                    ? "is negative; leave the cell empty for a missing reading"
                    : "is not a possible reading");
        }

        return sum;
    }

    private static double? Distance(Table table, TableColumn? column, double? reading) =>
        column is null || reading is null ? null
        : table.Number(column) is >= 0.1 and <= FaceOptions.FarthestMetres and var metres ? metres
        : throw table.Bad(column, $"must be from 0.1 to {FaceOptions.FarthestMetres} m");

    // "EU1(i)" is the paper's own heading, and "flux1_m2_per_s" carries its unit.
    [GeneratedRegex("^(?<unit>eu|flux)(?<number>[1-9][0-9]{0,3})(?<axis>[xyz])?(i|m2pers|m2s)?$")]
    private static partial Regex ReadingName();
}
