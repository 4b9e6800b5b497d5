using System.CommandLine;
using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;
using SeamWatch.Formats;

namespace SeamWatch.Cli.Output;

internal enum OutputFormat
{
    Table,
    Csv,
    Json,
}

/// <summary>Prints a command's rows. CSV and JSON are streamed; a table is aligned a page of rows at a time.</summary>
internal static class Listing
{
    private const int PageRows = 5000;

    private static readonly JsonSerializerOptions JsonText = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    /// <summary>Where results go.</summary>
    public static TextWriter Output(this ParseResult call) => call.InvocationConfiguration.Output;

    /// <summary>Where progress and warnings go.</summary>
    public static TextWriter Errors(this ParseResult call) => call.InvocationConfiguration.Error;

    public static void Warn(this ParseResult call, string message) => call.Errors().WriteLine($"warning: {message}");

    /// <summary>For a command that runs on: dated lines on standard error, from any thread.</summary>
    public static Action<string> Journal(this ParseResult call)
    {
        TextWriter errors = TextWriter.Synchronized(call.Errors());
        return message => errors.WriteLine($"{DateTime.UtcNow:u} {message}");
    }

    /// <param name="rows">A value for each column: text, a number, a UTC time, an enum, or null for unknown.</param>
    public static void Write(TextWriter output, OutputFormat format, string[] columns, IEnumerable<object?[]> rows)
    {
        switch (format)
        {
            case OutputFormat.Csv:
                WriteCsv(output, columns, rows);
                break;
            case OutputFormat.Json:
                WriteJson(output, columns, rows);
                break;
            default:
                WriteTable(output, columns, rows);
                break;
        }

        output.Flush();
    }

    private static void WriteCsv(TextWriter output, string[] columns, IEnumerable<object?[]> rows)
    {
        // The first row is fetched before the header, so that a job that fails at once prints nothing.
        using IEnumerator<object?[]> row = rows.GetEnumerator();
        bool more = row.MoveNext();
        output.WriteLine(Cells.CsvLine(columns));
        for (; more; more = row.MoveNext())
        {
            output.WriteLine(Cells.CsvLine(row.Current));
        }
    }

    private static void WriteJson(TextWriter output, string[] columns, IEnumerable<object?[]> rows)
    {
        bool first = true;
        foreach (object?[] row in rows)
        {
            output.WriteLine(first ? "[" : ",");
            string members = string.Join(", ", columns.Zip(row, (name, value) => $"{Json(name)}: {Json(value)}"));
            output.Write($"  {{{members}}}");
            first = false;
        }

        output.WriteLine(first ? "[]" : $"{output.NewLine}]");
    }

    private static string Json(object? value) => (value, Cells.Text(value)) switch
    {
        (not string, "") => "null",
        (bool, var text) => text,
        (_, var text) => IsNumber(value) ? text : JsonSerializer.Serialize(text, JsonText),
    };

    private static void WriteTable(TextWriter output, string[] columns, IEnumerable<object?[]> rows)
    {
        foreach (object?[][] page in rows.Chunk(PageRows).DefaultIfEmpty([]))
        {
            string[][] lines = [columns, .. page.Select(row => row.Select(Readable).ToArray())];
            int[] widths = [.. columns.Select((_, column) => lines.Max(line => line[column].Length))];
            bool[] numeric = [.. columns.Select((_, column) => page.Any(row => IsNumber(row[column])))];
            foreach (string[] line in lines)
            {
                output.WriteLine(string.Join("  ", line.Select((text, column) =>
                    numeric[column] ? text.PadLeft(widths[column]) : text.PadRight(widths[column]))).TrimEnd());
            }
        }
    }

    private static bool IsNumber(object? value) => value is double or float or int or long or short or byte or decimal;

    /// <summary>
    /// Five figures, but never fewer than a mine grid's decimetres. Users' text cannot move the cursor.
    /// </summary>
    private static string Readable(object? value) => value switch
    {
        double number when double.IsFinite(number) => number.ToString(
            Math.Abs(number) switch { 0 => "0", < 1e-4 or >= 1e8 => "0.###e+0", >= 1e4 => "0.#", _ => "G5" },
            CultureInfo.InvariantCulture),
        _ => string.Concat(Cells.Text(value).Select(letter => char.IsControl(letter) ? '?' : letter)),
    };
}
