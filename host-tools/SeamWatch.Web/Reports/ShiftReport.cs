using System.Security.Cryptography;
using System.Text;
using SeamWatch.Analysis.Association;
using SeamWatch.Analysis.Hazard;
using SeamWatch.Formats;
using SeamWatch.Surface.Collection;
using SeamWatch.Surface.Hazard;
using SeamWatch.Web.Plots;
using SeamWatch.Web.Views;

namespace SeamWatch.Web.Reports;

internal enum ReportLength
{
    Shift,

    /// <summary>From the start of the mine's first shift to the same time on the next day.</summary>
    Day,
}

/// <summary>One shift or day as a single HTML file, with no script and nothing to fetch.</summary>
internal sealed class ShiftReport
{
    private const int MostEvents = 20, MostRows = 32, MostShakings = 5, ContextPeriods = 21;

    /// <summary>Data that runs only this far into a shift does not make that shift the latest.</summary>
    private static readonly TimeSpan Overrun = TimeSpan.FromMinutes(5);

    private static readonly Size Half = new(480, 220), Map = new(480, 330);
    private static readonly Html Style =
        $"{Assets.Inline("base.css")}{Assets.Inline("plots.css")}{Assets.Inline("report.css")}";

    private readonly Mine _mine;
    private readonly ReportLength _length;
    private readonly PeriodTotals? _totals;
    private readonly List<HazardFigure> _hazard;
    private readonly List<EventPoint> _tremors;

    /// <param name="at">A time in the shift or day. Null for the latest that holds data.</param>
    public ShiftReport(Mine mine, ReportLength length, DateTime? at)
    {
        Calendar calendar = CalendarOf(mine.Site, length);
        (_mine, _length, Period) =
            (mine, length, calendar.At(at ?? (mine.Sums is null ? mine.End : mine.Last(Overrun).From)));
        var totals = new ArchiveTotals(mine.Archive, mine.Site, calendar);
        _totals = totals.Span is null ? null : totals.Complete(totals.Tremors(Range))[0];
        _hazard = [.. mine.Archive.HazardIn(Range)];
        _tremors = new EventFilter(Range, EventKind.Tremor).Points(mine.Archive);
    }

    /// <summary>The content security policy: the report's own style sheet, and nothing else.</summary>
    public static string Policy { get; } =
        "default-src 'none'; style-src "
        + $"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(Style.ToString())))}'";

    public Period Period { get; }

    /// <summary>Whether any of the period was listened to.</summary>
    public bool HasData => _totals?.Coverage > 0 || _tremors.Count > 0;

    private TimeRange Range => new(Period.Start, Period.End.AddTicks(-1));

    private string Noun => Cells.Text(_length);

    public static Calendar CalendarOf(Site site, ReportLength length) =>
        length == ReportLength.Shift ? site.Shifts : Calendar.ByShift([site.ShiftStarts.Min()], site.Zone);

    /// <summary>Writes the file whole or not at all.</summary>
    /// <returns>The period that it covers, in words, and whether there was any data in it.</returns>
    public static (string Period, bool HasData) Write(
        Archive archive, string path, ReportLength length = ReportLength.Shift, DateTime? at = null) =>
        Mine.Read(archive, DateTime.UtcNow, mine =>
        {
            var report = new ShiftReport(mine, length, at);
            byte[] page = Encoding.UTF8.GetBytes(report.ToHtml().ToString());
            Archive.RefuseToReplace(path);
            OutputFile.Write(path, stream => stream.Write(page));
            return ($"{mine.Clock.Span(report.Period)}, {mine.Clock.Name(report.Period.Start)}", report.HasData);
        });

    public Html ToHtml() => $"""
        <!doctype html>
        <html lang="en"><head><meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="{Policy}">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>{_mine.Name}: {Noun} report, {_mine.Clock.Span(Period)}</title><style>{Style}</style></head>
        <body><header><p>SeamWatch {Noun} report</p><h1>{_mine.Name}</h1>
        <p><b>{_mine.Clock.Span(Period)}</b>. All times are {_mine.Clock.Name(Period.Start)}.</p></header>
        <main>{Html.Each(Cautions(), caution => $"""<p class="banner warning">{caution}</p>""")}
        {Summary()}{Alarms()}{Html.If(HasData, $"{Hazard()}{Tremors()}{Emission()}{Shaking()}")}{Network()}</main>
        <footer><p>{Words.Indicators} Made {_mine.Clock.Minute(_mine.Now)}.</p>
        <p class="signatures"><span>Prepared by</span><span>Received by</span></p></footer></body></html>
        """;

    private IEnumerable<string> Cautions()
    {
        if (!HasData)
        {
            yield return $"The archive holds no data for this {Noun}. That does not mean that the rock was quiet.";
        }
        else if (_mine.Sums is null)
        {
            yield return "No node reported its listening time. "
                + "The figures rest on the archive’s events alone, which are taken to be complete.";
        }
        else if (_totals is { Coverage: < 0.99 and var coverage })
        {
            yield return $"The network listened for only {Units.Share(coverage)} of this {Noun}"
                + (_mine.End < Period.End ? $": the data ends at {_mine.Clock.Minute(_mine.End)}" : "")
                + ". Totals are of that part.";
        }

        if (_tremors.Count(each => each.EnergyJoules is null) is > 0 and var unsized)
        {
            yield return $"Energy is unknown for {Units.Count(unsized, "tremor")}, "
                + "so totals, Z and classes may be too low.";
        }

        if (_mine.Archive.Integer(
            "SELECT 1 FROM pending WHERE from_time < ?2 AND to_time >= ?1", Period.Start, Period.End) is not null)
        {
            yield return $"Some data of this {Noun} had not yet been processed, so the figures may change.";
        }
    }

    private Html Summary()
    {
        PeriodTotals? totals = HasData ? _totals : null;
        EventPoint? strongest = _tremors.Exists(each => each.EnergyJoules is not null)
            ? _tremors.MaxBy(each => each.EnergyJoules)
            : null;
        List<HazardFigure> hazard = HasData && _mine.KnowsEnergies ? _hazard : [];
        HazardClass? highest = hazard.Max(figure => figure.Class);
        bool emitted = _mine.Site.CanSumEmissionBy(Calendar.ByClock(Period.Length + TimeSpan.FromHours(1)))
            && _mine.Archive.EmissionsIn(Range).Any(row => row.Live.EnergyJoules is not null);
        double? energy = strongest is null && _tremors.Count > 0 ? null : totals?.Tremors.EnergyJoules;
        string threshold = Units.Joules(_mine.Site.Hazard.ThresholdJoules);
        return Parts.Card("summary", "Summary", Parts.Figures(
            Parts.Figure(
                "Tremors", Units.Count(totals?.Tremors.Tremors),
                $"{Units.Count(_tremors.Count(each => each.Position is not null))} located"),
            Parts.Figure("Their energy", Units.Joules(energy)),
            Parts.Figure(
                "Strongest", Units.Joules(strongest?.EnergyJoules),
                strongest is { } one ? _mine.Clock.Second(one.Time) : ""),
            emitted
                ? Parts.Figure("Emission E", Units.Joules(totals?.EmissionJoules), "as hazard counts it")
                : Parts.Figure("Emission E", Units.Unknown, "not measured"),
            Parts.Figure(
                "Highest indicator Z", Units.Probability(hazard.Max(figure => (double?)figure.Probability)),
                $"for {threshold} in {Units.Duration(_mine.Site.HazardCalendar.UsualLength)}"),
            highest is { } level
                ? Parts.Figure("Highest indicator class", Cells.Text(level), Words.Of(level))
                : Parts.Figure("Highest indicator class", Units.Unknown, "none given")));
    }

    private Html Alarms() => Parts.Card("alarms", "Alarms", Tables.Alarms(
        _mine, _mine.Archive.AlarmsIn(Range), $"No alarm stood in this {Noun}.", _ => $"<b>Not acknowledged</b>"));

    /// <summary>A shift that is one period long is shown with those before it, since one bar says little.</summary>
    private Html Hazard()
    {
        Calendar calendar = _mine.Site.HazardCalendar;
        List<HazardFigure> figures = [.. _mine.Archive.HazardIn(
            Range.Union(
                new TimeRange(Period.End - (ContextPeriods * calendar.UsualLength), calendar.At(Range.To).End)))];
        if (figures.Count == 0 || !_mine.KnowsEnergies)
        {
            return Parts.Card("hazard", "Hazard indicators",
                Parts.Nothing(_mine.KnowsEnergies ? "None is worked out." : Words.NoEnergies));
        }

        bool withEarlier = figures[0].Totals.Start < Period.Start;
        var plots = new PeriodPlots(
            _mine, new TimeRange(figures[0].Totals.Start, figures[^1].Totals.End), Half, withEarlier ? Period : null);
        List<HazardFigure> listed = _hazard.Count <= MostRows / 4 ? _hazard : [.. _hazard
            .OrderByDescending(figure => (figure.Class, figure.Totals.EnergyJoules)).Take(MostRows / 4)
            .OrderBy(figure => figure.Totals.Start)];
        return Parts.Card("hazard", "Hazard indicators", $"""
            {Parts.Pair(plots.Energy(figures), plots.Probability(figures))}
            {Parts.Note((withEarlier ? $"This {Noun} is shaded. " : "")
                + "Z is the estimated probability that a period’s energy reaches the threshold."
                + (listed.Count < _hazard.Count ? $" The {listed.Count} highest of its {_hazard.Count} periods:" : ""))}
            {Tables.Hazard(_mine, listed)}
            """);
    }

    private Html Tremors()
    {
        var map = new MineMap(_mine, Range, _tremors, linked: false);
        List<ListedEvent> strongest =
            EventFilter.Whole(_mine.Archive, EventMarks.Strongest(_tremors, MostEvents).Select(each => each.Id));
        IEnumerable<string> decades = _tremors.Where(each => each.EnergyJoules > 0)
            .CountBy(each => (int)Math.Floor(Math.Log10(each.EnergyJoules!.Value))).OrderBy(count => count.Key)
            .Select(count => $"{Units.Count(count.Value)} of {Units.PowerOfTen(count.Key)}\u00A0J");
        string chosen = decades.Any() ? "strongest" : "latest";
        string title = strongest.Count < _tremors.Count ? $"The {MostEvents} {chosen} tremors" : "Tremors";
        return $"""
            {Parts.Card("map", "Where the tremors were", $"""
                {Parts.Pair(map.Draw(Projection.Plan, Map), map.Draw(Projection.LookingNorth, Map))}{map.Legend()}
                """)}
            {Parts.Card("tremors", title, $"""
                {Html.If(decades.Any(), Parts.Note($"All tremors by order of energy: {string.Join(", ", decades)}."))}
                {Tables.Events(_mine, strongest.OrderBy(each => each.Time), "No tremor was recorded.", linked: false)}
                """, "long")}
            """;
    }

    private Html Emission()
    {
        ILookup<string, EmissionRow> emissions = _mine.Archive.EmissionsIn(Range).ToLookup(row => row.Longwall);
        var plots = new PeriodPlots(_mine, new TimeRange(Period.Start, Period.End), Half);
        var working = _mine.Site.Longwalls.Where(each => each.WorksAt(Range.From) || each.WorksAt(Range.To));
        return Html.Each(working.Index(), longwall =>
        {
            List<EmissionRow> rows = [.. emissions[longwall.Item.Name]];
            IEnumerable<string> doubts = rows.SelectMany(row => Tables.Doubts(row.Smoothed)).CountBy(doubt => doubt)
                .Select(count => $"{count.Key} ({count.Value} of {Units.Count(rows.Count, "period")})");
            return Parts.Card(
                $"emission{longwall.Index}", $"Longwall {longwall.Item.Name}: emitted energy and absorption", $"""
                {Html.If(rows.Count > 0, Parts.Pair(plots.Emission(rows), plots.Gamma(rows)))}
                {(rows.Count <= MostRows / 2 ? Tables.Emission(_mine, rows) : Parts.Doubts(doubts))}
                """);
        });
    }

    private Html Shaking()
    {
        List<(ListedEvent Tremor, StationShaking Shaking)> strongest =
        [
            .. _mine.Archive.ShakingsIn(Range).Where(each => each.Shaking.Horizontal is not null)
                .OrderByDescending(each => each.Shaking.Horizontal!.PeakVelocity).Take(MostShakings),
        ];
        return Html.If(strongest.Count > 0, Parts.Card(
            "shaking", "The strongest horizontal shaking at the surface",
            Tables.Shaking(strongest, each => each.Shaking, new("Event", each => each.Tremor.Id),
                new("Time", each => _mine.Clock.Second(each.Tremor.Time)))));
    }

    private Html Network()
    {
        List<NodeAlert> alerts = _mine.Archive.NodeAlerts(Period.Start).FindAll(alert => alert.Time < Period.End);
        Html stations = Parts.Table(
            _mine.StationRecords(Period), "The site file has no stations.",
            new("Station", each => each.Station),
            new("Listening", each => each.Listened < (_totals?.Coverage ?? 1) - 0.02 || each.Listened == 0
                ? Html.Of($"""<b class="badge fault">{Units.Share(each.Listened)}</b>""")
                : Units.Share(each.Listened), IsNumber: true),
            new("Clock not locked", each => Units.Fixed(100 * each.Unlocked, 0) + "%", IsNumber: true),
            new("Pulses", each => Units.Count(each.Pulses), IsNumber: true),
            new("Clipped", each => each.Clipped ? "yes" : "no"));
        return Html.If(_mine.Sums is not null, Parts.Card("network", "Network", $"""
            {Parts.Note($"Shares are of the whole {Noun}, by a station’s worst channel.")}
            {stations}{Tables.Alerts(_mine, alerts)}
            """));
    }
}
