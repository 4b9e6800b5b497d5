namespace SeamWatch.Formats;

/// <summary>
/// The one reader for users' tables, a row at a time. A cell that can be read in two ways (1,234 or 01/02/2024) is
/// settled by the other cells of the file, or else refused: it is never guessed from this machine's locale.
/// </summary>
internal sealed class Table : IDisposable
{
    public const long LargestBytes = 1L << 30;

    private const int QuotedLetters = 60;

    private static readonly HashSet<string> Unknown =
        new(["", "-", "NA", "N/A", "#N/A", "NaN", "NaT", "null", "None"], StringComparer.OrdinalIgnoreCase);

    private readonly FileStream _file;
    private readonly char _separator;
    private readonly TableRows _rows;
    private readonly long _headerLine;
    private readonly ILookup<string, TableColumn> _byKey;
    private readonly TableConventions _conventions;
    private readonly Lazy<TableColumn?> _date;

    /// <summary>Reads a file that is already open, and closes it when disposed.</summary>
    public Table(FileStream file, string name, params string[] expected)
    {
        (_file, Name) = (file, name);
        var layout = TableLayout.Find(file, name, expected);
        (_rows, _separator) = (new TableRows(file, layout, name), layout.Separator);
        _rows.Read();
        _headerLine = Line;
        Columns = [.. Enumerable.Range(0, _rows.Width).Select(index => new TableColumn(index, _rows[index]))];
        _byKey = Columns.ToLookup(column => ColumnNames.Key(column.Name));
        _date = new(() => Find("date"));
        _conventions = new TableConventions(file, layout, name, Columns.Count);
    }

    /// <summary>The path as it was given.</summary>
    public string Name { get; }

    public IReadOnlyList<TableColumn> Columns { get; }

    /// <summary>Of the current row, counted from 1.</summary>
    public long Line => _rows.Line;

    /// <param name="expected">
    /// Names of columns, which tell the header from any title above it. None is required.
    /// </param>
    public static Table Open(string path, params string[] expected)
    {
        FileStream file = InputFile.Open(path, LargestBytes);
        try
        {
            return new Table(file, path, expected);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>
    /// The column of this name, or else of the best alias. Numbers are then given in the name's unit.
    /// </summary>
    public TableColumn? Find(string name, params string[] aliases)
    {
        foreach ((string key, double scale) in ColumnNames.Spellings(name, aliases))
        {
            switch (_byKey[key].ToArray())
            {
                case [var only]:
                    return only with { Scale = scale };
                case [var first, var second, ..]:
                    throw new InvalidDataException($"{Name}, line {_headerLine}: columns {first.Index + 1} and "
                        + $"{second.Index + 1} are both named {Quote(first.Name)}. Rename the one that is not meant.");
            }
        }

        return null;
    }

    public TableColumn Require(string name, params string[] aliases) => Find(name, aliases) ?? throw Lacks($"'{name}'");

    /// <summary>The error for a header that has no such column.</summary>
    public InvalidDataException Lacks(string column) => new($"{Name}, line {_headerLine}: there is no column {column}. "
        + $"The header has {string.Join(", ", Columns.Take(30).Select(each => Quote(each.Name)))}.");

    public bool Read()
    {
        if (!_rows.Read())
        {
            return false;
        }

        for (int index = Columns.Count; index < _rows.Width; index++)
        {
            if (_rows[index].Length > 0)
            {
                throw Bad($"the row has {_rows.Width} cells and the header has {Columns.Count}. "
                    + $"A cell with {Quote(_separator.ToString())} in it, such as a decimal comma, needs quotes.");
            }
        }

        return true;
    }

    public string Text(TableColumn column) => OptionalText(column) ?? throw Bad(column, "is missing");

    /// <summary>
    /// Null for an empty cell. The apostrophe that keeps a spreadsheet from running a cell is taken off.
    /// </summary>
    public string? OptionalText(TableColumn? column) => (column is null ? "" : _rows[column.Index]) switch
    {
        "" => null,
        ['\'', '=' or '+' or '-' or '@', ..] guarded => guarded[1..],
        var text => text,
    };

    /// <summary>The cell is empty, or holds NA or its like.</summary>
    public bool IsUnknown(TableColumn column) => Known(column) is null;

    public double Number(TableColumn column) => OptionalNumber(column) ?? throw Bad(column, "is not a number");

    /// <summary>Always finite. Null for no column, an empty cell, or one such as NA.</summary>
    public double? OptionalNumber(TableColumn? column)
    {
        if (column is null || Known(column) is not { } text)
        {
            return null;
        }

        Readings<double> readings = Numbers.Read(text);
        double? number =
            column.Scale * (readings.IsAmbiguous ? readings.In(DecimalMark(column, text)) : readings.Either);
        return number is double value && double.IsFinite(value) ? value : throw Bad(column, "is not a number");
    }

    public DateTime Time(TableColumn column) => OptionalTime(column) ?? throw Bad(column, "is not a time");

    /// <summary>In UTC. A time of day takes its day from the column named date.</summary>
    public DateTime? OptionalTime(TableColumn? column)
    {
        if (column is null || Known(column) is not { } text)
        {
            return null;
        }

        TableColumn day = column;
        if (Times.IsTimeOfDay(text) && _date.Value is { } date)
        {
            (day, text) = (date, $"{Text(date)} {text}");
        }

        Readings<DateTime> readings = Times.Read(text);
        return (readings.IsAmbiguous ? readings.In(DateOrder(day)) : readings.Either)
            ?? throw Bad(column, "is not a time with its date and full year, such as 2026-03-01T06:00:00Z");
    }

    /// <summary>The error for the current row.</summary>
    public InvalidDataException Bad(string cause) => new($"{Name}, line {Line}: {cause}");

    /// <summary>The error for a cell. The cause reads on from the quoted cell: "must be over 0".</summary>
    public InvalidDataException Bad(TableColumn column, string cause) => new(
        $"{Name}, line {Line}, column {Quote(column.Name)}: "
        + (_rows[column.Index] is { Length: > 0 } text
            ? $"{Quote(text)} {cause.TrimEnd('.')}."
            : "the cell is empty."));

    public void Dispose()
    {
        _rows.Dispose();
        _file.Dispose();
    }

    /// <summary>Users' text in a message: short, on one line, and unable to move the cursor.</summary>
    public static string Quote(string text) =>
        $"'{string.Concat(text.Take(QuotedLetters).Select(letter => char.IsControl(letter) ? ' ' : letter))}"
        + (text.Length > QuotedLetters ? "...'" : "'");

    private Convention DecimalMark(TableColumn column, string text) =>
        _conventions.DecimalMark(column.Index, hasComma: text.Contains(',')) ?? throw Bad(column,
            $"is ambiguous: its {(text.Contains(',') ? "comma" : "point")} may mark decimals or thousands, "
            + "and the other cells do not settle which. Write it with no thousands mark, or with a fourth decimal");

    private Convention DateOrder(TableColumn column) => _conventions.DateOrder(column.Index) ?? throw Bad(column,
        "is ambiguous: the day or the month may come first, and the other dates do not settle which. "
        + "Write the year first");

    private string? Known(TableColumn column) =>
        OptionalText(column) is { } text && (text.Length > 4 || !Unknown.Contains(text)) ? text : null;
}
