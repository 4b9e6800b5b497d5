using SeamWatch.Formats;

namespace SeamWatch.Web.Views;

/// <summary>What every page has around its cards.</summary>
internal static class Layout
{
    private static readonly (string Path, string Name)[] Sections =
    [
        ("/", "Overview"), ("/events", "Events"), ("/hazard", "Hazard"), ("/multiplets", "Multiplets"),
        ("/nodes", "Nodes"),
        ("/reports", "Reports"),
    ];

    public static Html Around(Visit visit, string section, Page page) =>
        Document($"{page.Title} · {visit.Mine.Name}", $"""
        <div id="top">
          <header>
            <a class="brand" href="/"><img src="/assets/icon.svg" alt="SeamWatch">{visit.Mine.Name}</a>
            <nav>{Html.Each(Sections, each => NavigationLink(each.Path, each.Name, each.Path == section))}</nav>
          </header>
          <p id="lost" class="banner fault" role="alert" hidden></p>
          <noscript><p class="banner fault">Scripts are off, so this page does not update, and nothing can be changed.
          </p></noscript>
          {Status(visit.Mine, visit.Health)}
          <p id="refused" class="banner warning" role="alert" hidden></p>
        </div>
        <main>{page.Cards}</main>
        <footer>Times are {visit.Mine.Clock.Name(visit.Mine.End)}. {Words.Indicators}</footer>
        <dialog id="acknowledge"><form>
          <h2>Acknowledge the alarm</h2>
          <p class="cause"></p>
          <label>Your name<input name="by" required maxlength="100" autocomplete="name"></label>
          <label>Note, such as who was told and what was done
          <textarea name="note" maxlength="2000" rows="3"></textarea></label>
          {Parts.Note("This records that it has been seen. It does not clear it.")}
          <p class="buttons"><button class="main">Acknowledge</button>
          <button formmethod="dialog" formnovalidate value="cancel">Cancel</button></p>
        </form></dialog>
        <script type="module" src="/assets/console.js"></script>
        """);

    /// <summary>The clock and the banners, which the script asks for every few seconds on every page.</summary>
    public static Html Status(Mine mine, Health health)
    {
        List<Alarm> alarms = mine.OpenAlarms();
        bool current = !health.IsStale && !health.IsStalled;
        bool urgent = health.Problems.Exists(problem => problem.Level == Level.Fault)
            || alarms.Exists(alarm => alarm.AcknowledgedAt is null);
        Html problems =
            Html.Each(health.Problems.GroupBy(problem => problem.Level).OrderByDescending(group => group.Key), group =>
            $"""
            <p class="banner {Cells.Text(group.Key)}">
            {Html.Each(group, problem => $"<span>{problem.Text}</span>")}</p>
            """);
        return $"""
            <div id="status" data-version="{Version(mine, health, alarms)}"
            data-current="{Cells.Text(current)}" data-urgent="{Cells.Text(urgent)}">
            <p id="clock"><b class="{(current ? "good" : "fault")}">{(current ? "Live" : "Not live")}</b>
            <span>{mine.Clock.Format(mine.Now, "d MMM HH:mm:ss")} <small>{mine.Clock.Name(mine.Now)}</small></span></p>
            <div id="banners" role="alert">{problems}{AlarmBanner(alarms)}</div></div>
            """;
    }

    public static Html Refusal(string cause) => Document("Not available", $"""
        <main class="alone"><section id="refusal" class="card" data-live><h2>This cannot be shown</h2>
        <p class="cause">{cause}</p><p><a href="/">Go to the overview</a></p></section></main>
        """);

    public static Html SignIn(bool refused) => Document("Sign in", $"""
        <main class="alone"><form class="card" method="post" action="/sign-in"><h2>SeamWatch</h2>
        <label>Token<input name="token" type="password" required autofocus autocomplete="current-password"></label>
        {Html.If(refused, $"""<p class="banner warning">That is not the token.</p>""")}
        {Parts.Note("Whoever runs this server has the token.")}
        <p class="buttons"><button class="main">Sign in</button></p></form></main>
        """);

    private static Html AlarmBanner(List<Alarm> alarms)
    {
        List<Alarm> standing = alarms.FindAll(alarm => alarm.State == AlarmState.Active);
        int unseen = alarms.Count(alarm => alarm.AcknowledgedAt is null);
        string what = standing.Count > 0
            ? $"Alarm standing: {string.Join(", ", standing.Select(alarm => Words.Of(alarm.Kind)))}."
            : "An alarm has cleared without being acknowledged.";
        return Html.If(alarms.Count > 0, $"""
            <p class="banner {(standing.Exists(alarm => alarm.AcknowledgedAt is null)
                ? "alarm"
                : "warning")}"><span>{what}</span>
            <a href="/#alarms">{(unseen > 0 ? $"{unseen} to acknowledge" : "Acknowledged")}</a></p>
            """);
    }

    /// <summary>It changes when a view would, so that an idle archive costs an open page next to nothing.</summary>
    private static string Version(Mine mine, Health health, List<Alarm> alarms)
    {
        string records = mine.Archive.Query(
            "SELECT concat_ws('.', (SELECT max(rowid) FROM sums), "
            + "(SELECT max(id) FROM waveforms), (SELECT min(id) FROM pending))",
            row => row.Text(0)).Single();
        string states = string.Concat(health.Nodes.Select(node => (int)node.Level)
            .Concat(alarms.Select(alarm => alarm.AcknowledgedAt is null ? 0 : 1)));
        return $"{mine.Revision}.{records}.{health.Problems.Count}.{states}";
    }

    private static Html NavigationLink(string path, string name, bool isCurrent) =>
        $"""<a href="{path}" aria-current="{(isCurrent ? "page" : "false")}">{name}</a>""";

    private static Html Document(string title, Html body) => $"""
        <!doctype html>
        <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
        <title>{title} · SeamWatch</title><link rel="icon" href="/assets/icon.svg">
        <link rel="stylesheet" href="/assets/base.css"><link rel="stylesheet" href="/assets/plots.css">
        <link rel="stylesheet" href="/assets/console.css"></head>
        <body>{body}</body></html>
        """;
}
