using SeamWatch.Analysis.Association;
using SeamWatch.Formats;
using SeamWatch.Web.Hosting;
using SeamWatch.Web.Plots;

namespace SeamWatch.Web.Views;

/// <summary>The plan, the section and the list of the events that a filter lets through.</summary>
internal static class EventsView
{
    private const string UsualStretch = "7d";

    private static readonly Size MapSize = new(720, 520), LineSize = new(1480, 190);

    public static IEnumerable<(string, string)> Kinds =>
        Enum.GetValues<EventKind>().Select(kind => (Cells.Text(kind), Words.Of(kind)));

    public static Page Of(Visit visit)
    {
        (Mine mine, Query query) = (visit.Mine, visit.Query);
        EventFilter filter = query.Events(query.Range(mine, UsualStretch), EventKind.Tremor);
        List<EventPoint> events = filter.Points(mine.Archive);
        var map = new MineMap(mine, filter.Range, events, linked: true)
        {
            Area = filter.Area,
            SilentNodes = visit.Health.SilentAlone
        };
        string looking = query.Text("looking") == "west" ? "west" : "north";
        Projection section = looking == "west" ? Projection.LookingWest : Projection.LookingNorth;
        Html zoom = filter.Area is null
            ? Html.Of($"<span>Drag a box to look at a part</span>")
            : $"""<a href="{query.With(("area", null), ("page", null))}">Show the whole mine</a>""";
        return new Page("Events", $"""
            {Controls.Filter(visit, "/events", UsualStretch, Fields(query, filter))}
            {Parts.Card("plan", "Plan", $"""
                <p class="tools">{zoom}</p>{map.Draw(Projection.Plan, MapSize, brush: "area")}{map.Legend()}
                """, "half")}
            {Parts.Card("section", "Section", $"""
                <p class="tools">
                {Controls.Choice(query, "looking", looking, ("north", "Looking north"), ("west", "Looking west"))}</p>
                {map.Draw(section, MapSize)}
                """, "half")}
            {Parts.Card("timeline", "Energy against time", Timeline(mine, filter.Range, events))}
            {Parts.Card("list", Summary(events), List(visit, events))}
            """);
    }

    private static Html Fields(Query query, EventFilter filter) => $"""
        <label>Kind<select name="kind">
        {Parts.Options(Kinds.Append(("all", "All kinds")), filter.Kind is null ? "all" : Cells.Text(filter.Kind))}
        </select></label>
        <label>Energy from (J)<input type="number" step="any" min="0" name="min_energy_j"
          placeholder="such as 1e4" value="{query.Text("min_energy_j")}"></label>
        <label>Energy to (J)<input type="number" step="any" min="0" name="max_energy_j"
          value="{query.Text("max_energy_j")}"></label>
        {Html.Each(["area", "looking", "order"], (string name) =>
            $"""<input type="hidden" name="{name}" value="{query.Text(name)}">""")}
        """;

    private static string Summary(List<EventPoint> events) =>
        $"{Units.Count(events.Count, "event")}, {Units.Count(events.Count(each => each.Position is not null))} located";

    private static Html Timeline(Mine mine, TimeRange range, List<EventPoint> events)
    {
        var marks = new EventMarks(mine, events, each => each.EnergyJoules > 0, linked: true);
        if (marks.All.Count == 0)
        {
            return Parts.Nothing(
                "None of these events has an energy. Only tremors are given one, and only where gains are known.");
        }

        var plot = new Plot(
            "Each event’s energy against its time", LineSize, Scale.Time(range, mine.Clock, ticks: 15),
            Scale.Log("Energy, J", marks.All.Select(each => each.EnergyJoules!.Value)));
        marks.Draw(plot, each => (Scale.Seconds(each.Time), each.EnergyJoules!.Value));
        return $"""<p class="tools"><span>Drag across to choose a time</span></p>{plot.ToHtml("time")}""";
    }

    private static Html List(Visit visit, List<EventPoint> events)
    {
        string order = visit.Query.Text("order") == "strongest" ? "strongest" : "latest";
        (Range rows, Html links) = Controls.Paging(visit.Query, events.Count);
        IEnumerable<EventPoint> ordered = order == "strongest"
            ? EventMarks.Strongest(events, Math.Max(1, rows.End.Value))
            : Enumerable.Reverse(events[^rows.End.Value..]);
        return $"""
            <p class="tools">{Controls.Choice(
                visit.Query, "order", order, ("latest", "Latest first"), ("strongest", "Strongest first"))}</p>
            {Tables.Events(
                visit.Mine, EventFilter.Whole(visit.Mine.Archive, ordered.Take(rows).Select(each => each.Id)),
                "No event passes this filter.")}
            {links}
            """;
    }
}
