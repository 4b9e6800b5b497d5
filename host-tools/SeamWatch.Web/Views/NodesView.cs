using SeamWatch.Formats;
using SeamWatch.Surface.Collection;

namespace SeamWatch.Web.Views;

/// <summary>All of the nodes at once.</summary>
internal static class NodesView
{
    public static Page Of(Visit visit)
    {
        Mine mine = visit.Mine;
        Html table = Parts.Table(
            visit.Health.Nodes, "The site file lists no node, and none is heard.",
            new("Station", node => Html.Of($"""<a href="/nodes/{node.Node}">{node.Name}</a>""")),
            new("Node", node => node.Node, IsNumber: true),
            new("Last heard", node => node.Heard is null ? "never" : mine.Clock.Second(node.Heard.LastHeard)),
            new("Clock", node => node.Heard is null ? Units.Unknown : Words.Of(node.Heard.Status.Quality)),
            new("Records waiting", node => Units.Count(node.Heard?.Status.Backlog), IsNumber: true),
            new("Bus", node => node.Heard?.Bus),
            new("Health", State));
        return new Page("Nodes", $"""
            {Parts.Card("nodes", "Nodes", table)}
            {Parts.Card("alerts", "Trouble in the last 7 days of data", Tables.Alerts(mine, Alerts(mine)))}
            """);
    }

    public static List<NodeAlert> Alerts(Mine mine) => mine.Archive.NodeAlerts(mine.End.AddDays(-7));

    public static Html State(NodeState node) => node.Problems.Count == 0
        ? $"""<b class="badge good">Good</b>"""
        : Html.Each(node.Problems, problem => $"""<b class="badge {Cells.Text(problem.Level)}">{problem.Text}</b> """);

    /// <summary>
    /// When all fall silent together the banner says so, and red is kept for a node that had gone before.
    /// </summary>
    public static Html Tiles(Health health)
    {
        HashSet<int> alone = health.SilentAlone;
        Html Tile(NodeState node)
        {
            (string style, string text) = node.IsSilent && !alone.Contains(node.Node)
                ? ("unheard", "Silent")
                : (Cells.Text(node.Level), node.Problems.FirstOrDefault()?.Text ?? "Good");
            return $"""<a class="tile {style}" href="/nodes/{node.Node}"><b>{node.Name}</b><span>{text}</span></a>""";
        }

        return $"""<div class="tiles">{Html.Each(health.Nodes, Tile)}</div>""";
    }
}
