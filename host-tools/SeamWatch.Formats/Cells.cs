using System.Buffers;
using System.Globalization;

namespace SeamWatch.Formats;

/// <summary>How a value is spelt in any table that we write.</summary>
internal static class Cells
{
    // A semicolon or tab is quoted too, since some locales split on it and would start a new cell there.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    /// <summary>ISO 8601 in UTC, to the microsecond, or to 100 ns where the time has such a digit.</summary>
    public static string Time(DateTime utc) => utc.ToString(
        utc.Ticks % 10 == 0 ? "yyyy-MM-dd'T'HH:mm:ss.ffffff'Z'" : "yyyy-MM-dd'T'HH:mm:ss.fffffff'Z'",
        CultureInfo.InvariantCulture);

    /// <summary>Invariant and at full precision. What is unknown (null, or not a finite number) is empty.</summary>
    public static string Text(object? value) => value switch
    {
        null => "",
        double number when !double.IsFinite(number) => "",
        float number when !float.IsFinite(number) => "",
        DateTime time => Time(time),
        bool flag => flag ? "true" : "false",
        Enum name => name.ToString().ToLowerInvariant(),
        IFormattable number => number.ToString(null, CultureInfo.InvariantCulture),
        _ => value.ToString() ?? "",
    };

    /// <summary>One CSV line. Text that a spreadsheet would run as a formula gets a leading apostrophe.</summary>
    public static string CsvLine(IEnumerable<object?> values) => string.Join(',', values.Select(Csv));

    private static string Csv(object? value)
    {
        string text = Text(value);
        if (value is null or ValueType and not ChannelId)
        {
            return text;
        }

        if (text.TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r' or '\n', ..])
        {
            text = "'" + text;
        }

        return text.AsSpan().IndexOfAny(NeedQuotes) < 0 ? text : $"\"{text.Replace("\"", "\"\"")}\"";
    }
}
