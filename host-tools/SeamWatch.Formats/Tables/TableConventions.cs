namespace SeamWatch.Formats;

/// <summary>
/// Settles ambiguous cells by the cells that are not. It reads the file again, and only when it is asked.
/// </summary>
internal sealed class TableConventions(FileStream file, TableLayout layout, string name, int width)
{
    /// <summary>A survey that has found something stops here, so that a long file is not read twice.</summary>
    private const int EnoughRows = 2000;

    private readonly Dictionary<int, HashSet<Convention>> _dateOrders = [];
    private HashSet<Convention>[]? _decimalMarks;
    private HashSet<Convention> _allDecimalMarks = [];

    /// <summary>For a cell such as 1,234 or 1.234. Null if the file leaves it open.</summary>
    public Convention? DecimalMark(int column, bool hasComma)
    {
        if (_decimalMarks is null)
        {
            _decimalMarks =
                Survey(0, width, cell => cell.AsSpan().ContainsAny('.', ',') ? Numbers.Read(cell).Shows : null);
            _allDecimalMarks = [.. _decimalMarks.SelectMany(marks => marks)];
        }

        if (_decimalMarks[column].Count > 0)
        {
            return Only(_decimalMarks[column]);
        }

        // Semicolons go with decimal commas. Other columns are weaker evidence, since they may hold lists or names:
        // they cannot turn the separator's own decimal mark into a thousands mark.
        Convention asDecimal = hasComma ? Convention.European : Convention.American;
        Convention custom = layout.Separator == ';' ? Convention.European : Convention.American;
        Convention? shown = _allDecimalMarks.Count == 0 && asDecimal == custom ? custom : Only(_allDecimalMarks);
        return shown != asDecimal && asDecimal == custom && (layout.Separator is ',' or ';') ? null : shown;
    }

    /// <summary>For a cell such as 01/02/2024. Null if the column leaves it open.</summary>
    public Convention? DateOrder(int column)
    {
        if (!_dateOrders.TryGetValue(column, out HashSet<Convention>? shown))
        {
            _dateOrders[column] = shown = Survey(column, 1, cell => Times.Read(cell).Shows)[0];
        }

        return Only(shown);
    }

    private static Convention? Only(HashSet<Convention> shown) => shown.Count == 1 ? shown.First() : null;

    /// <summary>The conventions that each of some columns shows. The file is left where the main pass had it.</summary>
    private HashSet<Convention>[] Survey(int first, int columns, Func<string, Convention?> shows)
    {
        HashSet<Convention>[] shown = [.. Enumerable.Range(0, columns).Select(_ => new HashSet<Convention>())];
        long position = file.Position;
        bool found = false;
        using var rows = new TableRows(file, layout, name);
        for (rows.Read(); rows.Read() && !(found && rows.Line > EnoughRows);)
        {
            for (int each = 0; each < Math.Min(columns, rows.Width); each++)
            {
                if (shows(rows[first + each]) is Convention convention)
                {
                    found |= shown[each].Add(convention);
                }
            }
        }

        file.Position = position;
        return shown;
    }
}
