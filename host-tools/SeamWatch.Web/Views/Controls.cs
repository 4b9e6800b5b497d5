using System.Globalization;
using SeamWatch.Web.Hosting;

namespace SeamWatch.Web.Views;

/// <summary>
/// The controls that several views have. A view's whole state is in its address, so it can be kept and sent on.
/// </summary>
internal static class Controls
{
    private static readonly (string, string)[] Stretches =
        [("1h", "Last hour"), ("8h", "Last 8 hours"), ("24h", "Last 24 hours"), ("7d", "Last 7 days"),
            ("30d", "Last 30 days"), ("all", "All")];

    /// <summary>A form that asks for a stretch of time, and for whatever else is given.</summary>
    public static Html Filter(Visit visit, string path, string usual, Html more)
    {
        string Field(string name) => visit.Query.Time(name, visit.Mine.Clock) is { } time
            ? visit.Mine.Clock.ToLocal(time).ToString("s", CultureInfo.InvariantCulture)
            : "";

        string last = (Field("from") + Field("to")).Length > 0 ? "" : visit.Query.Text("last") ?? usual;
        var stretches = Stretches.Append((last, last.Length > 0 ? $"Last {last}" : "As given"))
            .DistinctBy(each => each.Item1);
        return $"""
            <form class="card filter" action="{path}">
            <label>Stretch of data<select name="last">{Parts.Options(stretches, last)}</select></label>
            <label>From (mine time)<input type="datetime-local" step="1" name="from" value="{Field("from")}"></label>
            <label>To (mine time)<input type="datetime-local" step="1" name="to" value="{Field("to")}"></label>
            {more}<button class="main">Show</button><a href="{path}">Reset</a></form>
            """;
    }

    /// <summary>Links that each set a parameter, of which one is in force.</summary>
    public static Html Choice(
        Query query, string name, string chosen, params IEnumerable<(string Value, string Label)> choices) =>
        $"""<span class="choice">{Html.Each(choices, each => $"""
            <a href="{query.With((name, each.Value), ("page", null))}"
            aria-current="{(each.Value == chosen ? "true" : "false")}" data-stay>{each.Label}</a>
            """)}</span>""";

    /// <summary>The rows of a long list that the address asks for, and links to those on either side.</summary>
    public static (Range Rows, Html Links) Paging(Query query, int count, string parameter = "page")
    {
        const int Rows = 25;
        int pages = Math.Max(1, (count + Rows - 1) / Rows),
            page = (int)Math.Min(query.Integer(parameter, 1, least: 1), pages);
        Html Link(int to, string label) =>
            Html.If(to >= 1 && to <= pages, $"""<a href="{query.With((parameter, to))}" data-stay>{label}</a>""");
        return (
            ((page - 1) * Rows)..Math.Min(count, page * Rows),
            Html.If(
                pages > 1,
                $"""
                <p class="buttons">{Link(page - 1, "Previous")}
                <span>Page {page} of {Units.Count(pages)}</span>{Link(page + 1, "Next")}</p>
                """));
    }

    public static Html Acknowledge(Alarm alarm) =>
        $"""<button data-acknowledge="{alarm.Id}" data-cause="{alarm.Cause}">Acknowledge…</button>""";
}
