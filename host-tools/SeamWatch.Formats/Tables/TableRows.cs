using System.Text;
using CsvHelper;

namespace SeamWatch.Formats;

/// <summary>One pass over a table's rows as text, from the header on, without empty rows and comments.</summary>
internal sealed class TableRows : IDisposable
{
    private const int LongestRowBytes = 1 << 20;

    private readonly CsvReader _csv;
    private readonly string _name;
    private readonly int _linesAbove;
    private bool _pastHeader;

    public TableRows(FileStream file, TableLayout layout, string name)
    {
        (_name, _linesAbove) = (name, layout.LinesAbove);
        StreamReader text = TextFile.FromStart(file, layout.Encoding);
        for (int line = 0; line < _linesAbove; line++)
        {
            text.ReadLine();
        }

        _csv = CsvReader.Create(text, new CsvReaderOptions
        {
            Separator = layout.Separator,
            HasHeader = false,
            TrimWhitespace = true,
            TrackLineNumbers = true,
            MaxRecordSize = LongestRowBytes,
            OnMalformedRecord = RefuseOpenQuote,
        });
    }

    /// <summary>Where the current row starts, counted from 1 as an editor does.</summary>
    public long Line { get; private set; }

    public int Width => _csv.FieldCount;

    /// <summary>A row may stop short: the cells that it lacks are empty.</summary>
    public string this[int index] => index < Width ? Composed(_csv.Current.GetString(index).Trim()) : "";

    public bool Read()
    {
        try
        {
            while (_csv.Read())
            {
                Line = _linesAbove + _csv.LineNumber;
                if (!_pastHeader || !(IsEmpty() || IsComment()))
                {
                    _pastHeader = true;
                    return true;
                }
            }

            return false;
        }
        catch (CsvFormatException overlong)
        {
            throw new InvalidDataException(
                $"{_name}, line {Line + 1}: a row is over {LongestRowBytes >> 20} MiB long, "
                + "or a quote is never closed.",
                overlong);
        }
    }

    public void Dispose() => _csv.Dispose();

    /// <summary>Some systems store Ś as S and an accent, and a name must match from one file to the next.</summary>
    private static string Composed(string text) =>
        Ascii.IsValid(text) ? text : text.Replace('\uFFFE', '\uFFFD').Normalize();

    private bool IsEmpty()
    {
        for (int index = 0; index < Width; index++)
        {
            // Nearly every row shows by its first byte that it is not empty, at no cost of a string.
            if (_csv.Current.GetSpan(index) is [> (byte)' ' and < 127, ..] || this[index].Length > 0)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>"#3" among other cells may be a name.</summary>
    private bool IsComment() =>
        _csv.Current.GetSpan(0) is [(byte)'#', .. var rest] && (Width == 1 || rest is [(byte)' ', ..]);

    /// <summary>An inch mark inside a cell is harmless, but a quote left open swallows the rows after it.</summary>
    private void RefuseOpenQuote(CsvMalformedRecord row)
    {
        if (row.Reason != CsvMalformedReason.StrayQuote)
        {
            throw new InvalidDataException(
                $"{_name}, line {_linesAbove + row.LineNumber}: a cell opens with a quote and does not end with one.");
        }
    }
}
