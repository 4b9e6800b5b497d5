using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace SeamWatch.Web.Markup;

/// <summary>
/// Markup, written as an interpolated string. The literal parts are markup and every value is escaped, unless it is
/// markup itself. No string converts to it, so a station's name or a note cannot become a tag by an oversight.
/// </summary>
[InterpolatedStringHandler]
internal sealed class Html(int literalLength, int formattedCount)
{
    private readonly StringBuilder _text = new(literalLength + (8 * formattedCount));

    public static Html Empty => new(0, 0);

    public bool IsEmpty => _text.Length == 0;

    public static Html Of(Html markup) => markup;

    /// <summary>The markup is worked out whether or not it is used, so it must not rest on the condition.</summary>
    public static Html If(bool condition, Html markup) => condition ? markup : Empty;

    public static Html Each<T>(IEnumerable<T> items, Func<T, Html> write)
    {
        Html all = Empty;
        foreach (T item in items)
        {
            all.AppendFormatted(write(item));
        }

        return all;
    }

    public void AppendLiteral(string markup) => _text.Append(markup);

    public void AppendFormatted<T>(T value, string? format = null)
    {
        if (value is Html markup)
        {
            _text.Append(markup._text);
            return;
        }

        string? text = value is IFormattable number
            ? number.ToString(format, CultureInfo.InvariantCulture)
            : value?.ToString();
        _text.Append(System.Security.SecurityElement.Escape(text));
    }

    public override string ToString() => _text.ToString();
}
