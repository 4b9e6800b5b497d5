using SeamWatch.Analysis;

namespace SeamWatch.Web.Plots;

/// <summary>A way of looking at the mine.</summary>
internal sealed record Projection(
    string Name, string AcrossTitle, Func<Point3, double> Across, string UpTitle, Func<Point3, double> Up)
{
    public static Projection Plan { get; } = new("Plan", "x, m (east)", at => at.X, "y, m (north)", at => at.Y);

    public static Projection LookingNorth { get; } =
        new("Section, looking north", "x, m (east)", at => at.X, "Elevation, m", at => at.Z);

    public static Projection LookingWest { get; } =
        new("Section, looking west", "y, m (north)", at => at.Y, "Elevation, m", at => at.Z);

    /// <summary>A plot that holds these extents, with a metre equally long on both axes.</summary>
    public Plot Fit(Size size, (double Low, double High) across, (double Low, double High) up, double leastMetres)
    {
        double metresPerUnit = 1.18 * Math.Max(
            Math.Max(across.High - across.Low, leastMetres) / size.InnerWidth,
            Math.Max(up.High - up.Low, leastMetres) / size.InnerHeight);
        Scale Around(string title, (double Low, double High) extent, int units) => Scale.Linear(
            title, (extent.Low + extent.High - (metresPerUnit * units)) / 2,
            (extent.Low + extent.High + (metresPerUnit * units)) / 2, units / 55);
        return new Plot(
            Name, size, Around(AcrossTitle, across, size.InnerWidth), Around(UpTitle, up, size.InnerHeight));
    }
}

/// <summary>
/// The mine's faces and stations as they were at the end of a range of time, with the events that have a place.
/// </summary>
internal sealed class MineMap(Mine mine, TimeRange range, List<EventPoint> events, bool linked)
{
    /// <summary>
    /// With more events, the outermost are left off, or one stray location would shrink the mine to a dot.
    /// </summary>
    private const int MostAllShown = 200;

    private readonly EventMarks _marks = new(mine, events, each => each.Position is not null, linked);

    /// <summary>The part of the plan to show, in place of all.</summary>
    public Area? Area { get; init; }

    public IReadOnlySet<int> SilentNodes { get; init; } = new HashSet<int>();

    public Html Draw(Projection view, Size size, Action<Plot>? addMore = null, string? brush = null)
    {
        List<Point3> fixtures = [.. mine.Site.Stations.Select(station => station.PositionAt(range.To))];
        fixtures.AddRange(Longwalls().SelectMany(longwall => Face(longwall, range.To)));
        if (fixtures.Count + _marks.All.Count == 0)
        {
            return Parts.Nothing("There is no station and no located event to draw.");
        }

        Plot plot = view.Fit(size, Extent(view.Across, fixtures), Extent(view.Up, fixtures), leastMetres: 10);
        (double, double) Flat(Point3 at) => (view.Across(at), view.Up(at));
        DrawGround(plot, view);
        int outside = _marks.All.Count - _marks.Draw(plot, each => Flat(each.Position!.Value));
        foreach (Longwall longwall in Longwalls())
        {
            plot.Line("former-face", Face(longwall, range.From).Select(Flat));
            plot.Line("face", Face(longwall, range.To).Select(Flat));
        }

        DrawStations(plot, view);
        addMore?.Invoke(plot);
        Html beyond = Html.If(outside > 0, Parts.Note($"Beyond the edges: {Units.Count(outside, "event")}."));
        return $"{plot.ToHtml(brush)}{beyond}";
    }

    public Html Legend()
    {
        (bool Shown, string Style, string Meaning)[] fixtures =
        [
            (mine.Site.Stations.Count > 0, "station", "station"),
            (SilentNodes.Count > 0, "station silent", "silent station"),
            (Longwalls().Any(), "face", "face"),
        ];
        return Parts.Legend(
            fixtures.Where(key => key.Shown).Select(key => (key.Style, key.Meaning)).Concat(_marks.Keys()));
    }

    private IEnumerable<Longwall> Longwalls() =>
        mine.Site.Longwalls.Where(
            longwall => longwall.FacePositions[0].Time <= range.To && !(longwall.Until <= range.From));

    /// <summary>A face is surveyed in plan only, and is drawn at the level of its geophones.</summary>
    private Point3[] Face(Longwall longwall, DateTime time)
    {
        double level = longwall.Geophones.Average(name => mine.Site.FindStation(name)!.PositionAt(time).Z);
        (Point3 main, Point3 tail) = longwall.FaceAt(time);
        return [main with { Z = level }, tail with { Z = level }];
    }

    private (double Low, double High) Extent(Func<Point3, double> along, List<Point3> fixtures)
    {
        if (Area is { } area && along(new Point3(0, 0, 1)) == 0)
        {
            return (along(new Point3(area.West, area.South, 0)), along(new Point3(area.East, area.North, 0)));
        }

        int stride = 1 + (_marks.All.Count / 5000);
        double[] sample =
        [
            .. Enumerable.Range(0, _marks.All.Count / stride)
            .Select(index => along(_marks.All[index * stride].Position!.Value)).Order(),
        ];
        int strays = sample.Length > MostAllShown ? sample.Length / 100 : 0;
        double[] held =
            [.. sample[strays..^strays], .. fixtures.Where(_ => Area is null || sample.Length == 0).Select(along)];
        return (held.Min(), held.Max());
    }

    private void DrawGround(Plot plot, Projection view)
    {
        if (view != Projection.Plan && mine.Site.Rock.GroundZMetres is double ground)
        {
            plot.Boxes("rock", [(plot.Across.Low, plot.Across.High, plot.Up.Low, ground)]);
        }
    }

    private void DrawStations(Plot plot, Projection view)
    {
        List<(double X, double Y)> labelled = [];
        foreach (Station station in mine.Site.Stations.OrderByDescending(station => SilentNodes.Contains(station.Node)))
        {
            Point3 at = station.PositionAt(range.To);
            (double x, double y) = (plot.X(view.Across(at)), plot.Y(view.Up(at)));
            string style = SilentNodes.Contains(station.Node) ? "station silent" : "station";
            Html mark =
                $"""<path class="{style}" d="M{x:0.#} {y - 5:0.#}l5 9h-10z"><title>{station.Name}</title></path>""";
            plot.Add(linked ? $"""<a href="/nodes/{station.Node}" tabindex="-1">{mark}</a>""" : mark);

            // A name that would lie over another is left to the tooltip.
            if (!labelled.Exists(
                other => Math.Abs(other.X - x) < 8 * station.Name.Length + 4 && Math.Abs(other.Y - y) < 12))
            {
                labelled.Add((x, y));
                plot.Add($"""<text class="label across" x="{x:0.#}" y="{y - 8:0.#}">{station.Name}</text>""");
            }
        }
    }
}
