using SeamWatch.Analysis;
using SeamWatch.Analysis.Location;
using SeamWatch.Formats;
using SeamWatch.Web.Hosting;
using SeamWatch.Web.Plots;

namespace SeamWatch.Web.Views;

/// <summary>One event: its waveforms and picks, which a person may correct, and what follows from them.</summary>
internal static class EventView
{
    private const string Precisely = "HH:mm:ss.ffff";

    public static Page Of(Visit visit)
    {
        Mine mine = visit.Mine;
        ListedEvent found = mine.Archive.RequireEvent(visit.Query.Id);
        ListedEvent? automatic = mine.Archive.FindAutomaticEvent(found.Id);
        List<HeardStation> stations = mine.Archive.StationsOf(found.Id);
        List<StationShaking> shakings = mine.Archive.ShakingsOf(found.Id);
        ILookup<string, ChannelBand> bands = mine.Archive.BandsOf(found.Id).Where(band => band.OutOfBand)
            .ToLookup(band => band.Station);
        string title = $"Event {found.Id}: {Words.Of(found.Kind).ToLowerInvariant()}";
        Html before = automatic is null
            ? Html.Empty
            : Parts.Card("automatic", "Automatic result, before the corrections", Automatic(mine, found, automatic));
        Html picks = Parts.Card("picks", "Picks", Picks(mine, stations.SelectMany(station => station.Picks)));
        Html shaking = Parts.Card(
            "shaking", "Horizontal shaking at the surface", Tables.Shaking(shakings, each => each));
        return new Page($"Event {found.Id}", $"""
            <div class="column third beside">
            {Parts.Card("event", title, $"{Facts(mine, found)}{Kind(found)}")}{before}
            {(found.Position is { } at ? Parts.Card("place", "Place", Place(mine, found, at, automatic)) : Html.Empty)}
            </div>
            <div class="column two-thirds">
            {Parts.Card("waveforms", "Waveforms and picks", Waveforms(visit, found, stations, bands))}
            {Html.If(stations.Count > 0, picks)}{Html.If(shakings.Count > 0, shaking)}
            </div>
            """);
    }

    private static string? Known(double? value, string text) => value is null ? null : text;

    private static Html Facts(Mine mine, ListedEvent found)
    {
        string time = $"{mine.Clock.Format(found.Time, $"yyyy-MM-dd {Precisely}")} ({mine.Clock.Offset(found.Time)})";
        string reach = $"{Units.Rounded(found.ErrorHorizontalMetres, "m")} in plan, "
            + $"{Units.Rounded(found.ErrorVerticalMetres, "m")} in depth";
        Html size = Parts.Figures(
            Parts.Figure("Energy", Tables.Energy(found)), Parts.Figure("Magnitude", Units.Fixed(found.Magnitude, 1)));
        Html facts = Parts.Facts(
            (found.Position is null ? "Time" : "Origin time", time),
            ("x, y, z (m)", Units.Place(found.Position, 1)),
            ("Within (90%)", Known(found.ErrorHorizontalMetres, reach)),
            ("RMS residual", Known(found.RmsSeconds, Units.Rounded(found.RmsSeconds * 1000, "ms"))),
            ("Stations", found.Stations),
            ("Moment", Known(found.MomentNewtonMetres, Units.Rounded(found.MomentNewtonMetres, "N·m"))),
            ("Corner frequency", Known(found.CornerHz, Units.Rounded(found.CornerHz, "Hz"))),
            ("Multiplet", found.Multiplet is long id ? MultipletsView.Link(id) : null));
        return $"{size}{facts}{Parts.Doubts(Words.OfEvent(found.Flag))}";
    }

    private static Html Kind(ListedEvent found) => $"""
        <form class="filter" data-post="/api/v1/events/{found.Id}/kind">
        <label>Kind<select name="kind">{Parts.Options(EventsView.Kinds, Cells.Text(found.Kind))}</select></label>
        <button>Correct the kind</button></form>
        {Parts.Note("Hazard counts tremors and emission, and leaves out machinery and interference.")}
        """;

    private static Html Automatic(Mine mine, ListedEvent found, ListedEvent automatic) => $"""
        {Parts.Facts(
            ("Kind", Words.Of(automatic.Kind)),
            ("Time", mine.Clock.Format(automatic.Time, Precisely)),
            ("x, y, z (m)", Units.Place(automatic.Position, 1)),
            ("Moved since by", (found.Position, automatic.Position) is ({ } now, { } then)
                ? Units.Fixed(now.DistanceTo(then), 1, "m")
                : null),
            ("RMS residual", Known(automatic.RmsSeconds, Units.Rounded(automatic.RmsSeconds * 1000, "ms"))),
            ("Energy", Tables.Energy(automatic)))}
        <form class="buttons" data-post="/api/v1/events/{found.Id}/undo"><button>Undo all corrections</button></form>
        """;

    private static Html Place(Mine mine, ListedEvent found, Point3 at, ListedEvent? automatic)
    {
        var map = new MineMap(mine, new TimeRange(found.Time, found.Time), [EventPoint.Of(found)], linked: true);
        Html Draw(Projection view, int height, double? upMetres) => map.Draw(view, new Size(470, height), plot =>
        {
            plot.Ellipse("error", view.Across(at), view.Up(at), found.ErrorHorizontalMetres ?? 0, upMetres ?? 0);
            if (automatic?.Position is { } before)
            {
                plot.Dot("automatic", view.Across(before), view.Up(before), 4, "The automatic place");
            }
        });

        return $"""
            {Draw(Projection.Plan, 340, found.ErrorHorizontalMetres)}
            {Draw(Projection.LookingNorth, 300, found.ErrorVerticalMetres)}
            {Html.If(found.ErrorHorizontalMetres is not null, Parts.Note("The ring is the reach of the 90% region."))}
            """;
    }

    private static Html Waveforms(
        Visit visit, ListedEvent found, List<HeardStation> stations, ILookup<string, ChannelBand> outOfBand)
    {
        if (stations.Count == 0)
        {
            return Parts.Nothing("This event is from an imported catalogue, which has no waveforms and no picks.");
        }

        Query query = visit.Query;
        var lens = new Lens(
            query.Integer("zoom", 1, 1, 1000), query.Named<Phase>("around") ?? Phase.P,
            query.Integer("gain", 1, 1, 1000));
        Html around = Controls.Choice(query, "around", Cells.Text(lens.Around), ("p", "at P"), ("s", "at S"));
        return $"""
            <p class="tools">{Html.If(lens.Zoom > 1, around)}
            {Controls.Choice(query, "zoom", $"{lens.Zoom}", ("1", "Whole"), ("5", "Closer"), ("25", "Closest"))}
            {Controls.Choice(query, "gain", $"{lens.Gain}", ("1", "Gain ×1"), ("8", "×8"), ("50", "×50"))}</p>
            {Parts.Note(
                "Drag a pick, or select it and use the arrow keys and Enter: the event is located again at once. "
                + "The axis is in seconds after the event’s time.")}
            {Parts.Legend(
                ("p", "P"), ("s", "S"), ("computed", "arrival computed from the location"),
                ("automatic", "automatic pick, where moved"))}
            {Html.If(lens.Gain > 1, Parts.Note("At this gain, large swings are cut off in the drawing only."))}
            {Html.Each(stations, station => Station(found, station, lens, outOfBand.Contains(station.Name)))}
            """;
    }

    private static Html Station(ListedEvent found, HeardStation station, Lens lens, bool outOfBand)
    {
        bool recorded = station.Waveforms.Count > 0;
        (Html plot, string peak) = recorded ? WaveformPlot.Of(station, found.Time, lens) : (Html.Empty, "");
        IEnumerable<string> remarks = station.Picks.Where(pick => !pick.Used && found.Position is not null)
            .Select(pick => $"{pick.Phase} is left out of the location")
            .Prepend(recorded ? $"peak {peak}" : "no waveform is stored")
            .Concat(outOfBand ? ["the tremor reaches outside the sensor’s flat band"] : []);
        Html buttons = Html.Each(Enum.GetValues<Phase>(), phase => station.Picks.Exists(pick => pick.Phase == phase)
            ? $"""<button data-reject="{Cells.Text(phase)}">Reject {phase}</button>"""
            : Html.If(recorded, $"""<button data-add="{Cells.Text(phase)}">Add {phase}</button>"""));
        return $"""
            <figure class="station-record" data-url="/api/v1/events/{found.Id}/picks" data-station="{station.Name}"
            data-zero-microseconds="{(found.Time - DateTime.UnixEpoch).Ticks / 10}"
            data-rate="{station.Waveforms.FirstOrDefault()?.SampleRateHz}">
            <figcaption><b>{station.Name}</b><span>{string.Join(" · ", remarks)}</span>{buttons}</figcaption>
            {plot}</figure>
            """;
    }

    private static Html Picks(Mine mine, IEnumerable<EventPick> picks) => Parts.Table(
        picks, "Every pick has been rejected.",
        new("Station", pick => pick.Station),
        new("Phase", pick => pick.Phase),
        new("Time", pick => mine.Clock.Format(pick.Time, Precisely)),
        new("Uncertainty", pick => Units.Rounded(pick.ErrorSeconds * 1000, "ms"), IsNumber: true),
        new("Residual", pick => Units.Fixed(pick.ResidualSeconds * 1000, 1, "ms"), IsNumber: true),
        new("In the location", pick => pick.Used ? "used" : "not used"),
        new("Picked by", pick => pick.Picker switch
        {
            Picker.Node => "the node",
            Picker.Host => "the surface computer",
            _ when pick.AutomaticTime is { } before =>
                $"a person, moved {Units.Fixed((pick.Time - before).TotalMilliseconds, 1, "ms")}",
            _ => "a person",
        }));
}
