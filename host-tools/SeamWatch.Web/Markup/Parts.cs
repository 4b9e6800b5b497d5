namespace SeamWatch.Web.Markup;

/// <param name="Cell">Gives markup, or a value that is shown as text.</param>
internal sealed record Column<T>(string Heading, Func<T, object?> Cell, bool IsNumber = false);

/// <summary>The pieces that every page and the report are put together from.</summary>
internal static class Parts
{
    /// <param name="id">The page's script replaces a card by its id when the card's contents change.</param>
    /// <param name="width">A class of the style sheet, such as "half". A card is as wide as the page unless
    /// told.</param>
    public static Html Card(string id, string title, Html body, string width = "") =>
        $"""<section id="{id}" class="card {width}" data-live><h2>{title}</h2>{body}</section>""";

    public static Html Pair(Html left, Html right) =>
        $"""<div class="pair"><div>{left}</div><div>{right}</div></div>""";

    public static Html Note(string text) => $"""<p class="note">{text}</p>""";

    public static Html Nothing(string text) => $"""<p class="nothing">{text}</p>""";

    /// <summary>One large number, with what it is above and its qualification below.</summary>
    public static Html Figure(string name, string value, string detail = "", string tone = "") =>
        $"""<div class="figure {tone}"><span>{name}</span><strong>{value}</strong><small>{detail}</small></div>""";

    public static Html Figures(params Html[] figures) =>
        $"""<div class="figures">{Html.Each(figures, figure => figure)}</div>""";

    /// <summary>Names beside values. A fact with no value is left out.</summary>
    public static Html Facts(params (string Name, object? Value)[] facts) => $"""
        <dl class="facts">
        {Html.Each(facts.Where(fact => fact.Value is not null), fact => $"<dt>{fact.Name}</dt><dd>{fact.Value}</dd>")}
        </dl>
        """;

    public static Html Doubts(IEnumerable<string> doubts) =>
        Html.Each(doubts, doubt => $"<li>{doubt}</li>") is { IsEmpty: false } items
            ? $"""<ul class="doubts">{items}</ul>"""
            : Html.Empty;

    /// <summary>A plot's legend. Each style is a class that the style sheet draws as a swatch.</summary>
    public static Html Legend(params IEnumerable<(string Style, string Meaning)> keys) =>
        $"""
        <p class="legend">{Html.Each(keys, key => $"""<span><i class="{key.Style}"></i>{key.Meaning}</span>""")}</p>
        """;

    public static Html Options<T>(IEnumerable<(T Value, string Label)> options, T chosen) => Html.Each(
        options,
        option =>
            $"""
            <option value="{option.Value}"{(Equals(option.Value, chosen) ? " selected" : "")}>{option.Label}</option>
            """);

    public static Html Table<T>(IEnumerable<T> rows, string whenEmpty, params Column<T>[] columns)
    {
        static Html Alignment(Column<T> column) => Html.If(column.IsNumber, $" class=\"number\"");

        Html body = Html.Each(
            rows, row => $"<tr>{Html.Each(columns, column => $"<td{Alignment(column)}>{column.Cell(row)}</td>")}</tr>");
        Html head = Html.Each(columns, column => $"<th{Alignment(column)}>{column.Heading}</th>");
        return body.IsEmpty
            ? Nothing(whenEmpty)
            : $"""<div class="scrolls"><table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>""";
    }
}
