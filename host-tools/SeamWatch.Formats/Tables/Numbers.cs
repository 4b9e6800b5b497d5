using System.Globalization;
using System.Text.RegularExpressions;

namespace SeamWatch.Formats;

/// <summary>Numbers as people write them: with a decimal point or comma, and with marks between thousands.</summary>
internal static partial class Numbers
{
    private const int LongestNumber = 400;

    /// <summary>Both readings of a cell. Where only one is a number, that shows which mark its author uses.</summary>
    public static Readings<double> Read(string text)
    {
        if (!text.Contains(',') && Plain(text) is double plain)
        {
            // Only "1.234" and its like can be read the other way too.
            return text is [_, .., '.', _, _, _]
                ? new(plain, Spelt(text, DecimalComma()))
                : new(plain, text.Contains('.') ? null : plain);
        }

        string tidy = text.Replace('\u2212', '-');
        return text.Length > LongestNumber ? default : new(Spelt(tidy, DecimalPoint()), Spelt(tidy, DecimalComma()));
    }

    private static double? Plain(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value)
            ? value
            : null;

    private static double? Spelt(string text, Regex spelling)
    {
        if (!spelling.IsMatch(text))
        {
            return null;
        }

        char mark = spelling == DecimalComma() ? ',' : '.';
        Span<char> plain = stackalloc char[LongestNumber];
        int length = 0;
        foreach (char letter in text)
        {
            if (letter == mark || char.IsAsciiLetterOrDigit(letter) || letter is '+' or '-')
            {
                plain[length++] = letter == mark ? '.' : letter;
            }
        }

        return Plain(new string(plain[..length]));
    }

    [GeneratedRegex(@"^[+-]?([0-9]*|[1-9][0-9]{0,2}([, '’\u00A0\u2009\u202F][0-9]{3})+)(\.[0-9]*)?([eE][+-]?[0-9]+)?$")]
    private static partial Regex DecimalPoint();

    [GeneratedRegex(@"^[+-]?([0-9]*|[1-9][0-9]{0,2}([. '’\u00A0\u2009\u202F][0-9]{3})+)(,[0-9]*)?([eE][+-]?[0-9]+)?$")]
    private static partial Regex DecimalComma();
}
