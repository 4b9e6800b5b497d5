using SeamWatch.Analysis.Association;
using SeamWatch.Analysis.Energy;
using SeamWatch.Analysis.Hazard;
using SeamWatch.Formats;
using SeamWatch.Web.Plots;

namespace SeamWatch.Web.Views;

/// <summary>The page that stays open all shift.</summary>
internal static class OverviewView
{
    private const int Periods = 48, LatestTremors = 8;

    public static Page Of(Visit visit)
    {
        Mine mine = visit.Mine;
        var longwalls = mine.LatestEmissions().ToList();
        (string width, Size size) = longwalls.Count is 0 or 2
            ? ("half", new Size(720, 190))
            : ("third", new Size(470, 180));
        TimeRange day = mine.Last(TimeSpan.FromDays(1));
        List<EventPoint> tremors = new EventFilter(day, EventKind.Tremor).Points(mine.Archive);
        var map = new MineMap(mine, day, tremors, linked: true) { SilentNodes = visit.Health.SilentAlone };
        Html Map(Projection view) => $"{map.Draw(view, size with { Height = 480 })}{map.Legend()}";

        // With no figures to show, a section takes their place beside the plan.
        bool mapsOnly = longwalls.Count == 0 && !mine.KnowsEnergies;
        List<Alarm> alarms = mine.OpenAlarms();
        Html alarmTable = Tables.Alarms(mine, Enumerable.Reverse(alarms), "", Controls.Acknowledge);
        Html emissions = Html.Each(longwalls.Index(), each => Parts.Card(
            $"longwall{each.Index}", $"Longwall {each.Item.Longwall.Name}",
            Emission(mine, size, each.Item.Longwall, each.Item.Ended, each.Item.Running), width));
        return new Page("Overview", $"""
            {Html.If(alarms.Count > 0, Parts.Card("alarms", "Alarms", alarmTable))}
            {Html.If(
                visit.Health.Nodes.Count > 0, Parts.Card("nodes", "Nodes", NodesView.Tiles(visit.Health), "strip"))}
            {Parts.Card("hazard", "Hazard indicators", Hazard(mine, size, alarms), mapsOnly ? "" : width)}
            {emissions}
            {Parts.Card("plan", "Tremors in the last 24 hours of data", Map(Projection.Plan), width)}
            {(mapsOnly ? Parts.Card("section", "Section", Map(Projection.LookingNorth), width) : Html.Empty)}
            {Parts.Card("tremors", "Latest tremors", Latest(mine, tremors))}
            """);
    }

    private static Html Latest(Mine mine, List<EventPoint> tremors)
    {
        IEnumerable<long> ids = tremors.TakeLast(LatestTremors).Reverse().Select(each => each.Id);
        return $"""
            {Tables.Events(
                mine, EventFilter.Whole(mine.Archive, ids), "There is no tremor in the last 24 hours of data.")}
            <p><a href="/events">All events</a></p>
            """;
    }

    private static Html Hazard(Mine mine, Size size, List<Alarm> alarms)
    {
        if (mine.LatestHazards() is not (var ended, { } running) || !mine.KnowsEnergies)
        {
            return Parts.Nothing(
                mine.Data is null || mine.KnowsEnergies ? "There is no hazard indicator yet." : Words.NoEnergies);
        }

        string ToneOf(AlarmKinds kind) =>
            alarms.Exists(alarm => alarm.Kind == kind && alarm.State == AlarmState.Active) ? "fault" : "";
        var period = new Period(running.Totals.Start, running.Totals.End);
        List<HazardFigure> figures = [.. mine.Archive.HazardIn(Recent(period.End, mine.Site.HazardCalendar))];
        var plots = new PeriodPlots(mine, new TimeRange(figures[0].Totals.Start, period.End), size);
        Html probability = Parts.Figure(
            "Indicator Z", Units.Probability(running.Probability),
            $"chance of ≥ {Units.Joules(mine.Site.Hazard.ThresholdJoules)}", ToneOf(AlarmKinds.Probability));
        Html energy = Parts.Figure(
            "Energy so far", Tables.Energy(running),
            $"last period {(ended is null ? Units.Unknown : Tables.Energy(ended))}", ToneOf(AlarmKinds.Energy));

        // The last period's class and energy are shown, but not its Z.
        HazardDoubts earlier =
            (ended?.Doubts ?? default) & ~(running.Doubts | HazardDoubts.Learning | HazardDoubts.Stale);
        IEnumerable<string> doubts = Words.Of(running.Doubts & ~HazardDoubts.Open)
            .Concat(Words.Of(earlier).Select(doubt => $"last period: {doubt}"));
        return $"""
            <p class="period">Period {mine.Clock.Span(period)}{(alarms.Count == 0 ? " · no alarm" : "")}</p>
            {Parts.Figures(probability, Class(mine, ended, running, ToneOf(AlarmKinds.Class)), energy)}
            {Parts.Doubts(doubts)}{plots.Energy(figures)}{plots.Probability(figures)}
            """;
    }

    /// <summary>
    /// A running period has a class only once it is over a, so until it is the higher, the last period's stands.
    /// </summary>
    private static Html Class(Mine mine, HazardFigure? ended, HazardFigure running, string tone) =>
        new[] { running, ended }.MaxBy(figure => figure?.Class) is { Class: { } level } shown
            ? Parts.Figure("Indicator class", Cells.Text(level),
                $"{Words.Of(level)}, {(shown == running ? "this" : "last")} period", tone)
            : Parts.Figure(
                "Indicator class", Units.Unknown,
                mine.Site.Hazard is { ClassDeviationPercent: null, ClassEnergyJoules: null }
                    ? "the site file sets no limits"
                    : "not known");

    private static Html Emission(Mine mine, Size size, Longwall longwall, EmissionRow? ended, EmissionRow? running)
    {
        if ((ended ?? running) is not { } shown)
        {
            return Parts.Nothing("No geophone of this longwall has sent anything.");
        }

        DateTime end = (running ?? shown).Period.End;
        List<EmissionRow> rows = [.. mine.Archive.EmissionsIn(Recent(end, mine.Site.CalendarOf(longwall)))
            .Where(row => row.Longwall == longwall.Name)];
        var plots = new PeriodPlots(mine, new TimeRange(rows[0].Period.Start, new[] { end, mine.End }.Max()), size);
        (Estimate? energy, Estimate gamma) = (shown.Smoothed.EnergyJoules, shown.Smoothed.GammaPerMetre);
        double? since = shown == running ? null : running?.Smoothed.EnergyJoules?.Value;
        Html figures = Parts.Figures(
            Parts.Figure("Emitted energy E", Units.Joules(energy?.Value), $"90%: {Tables.Interval(energy, "J")}"),
            Parts.Figure("Absorption γ", Units.Rounded(gamma.Value, "/m"), $"90%: {Tables.Interval(gamma, "")}"),
            Parts.Figure("E since then", Units.Joules(since), "in the running period"));
        bool unheard = mine.End - end > NodeState.UsuallyLateAfter;
        return $"""
            {Html.If(unheard, $"""<p class="banner fault">No E or γ since {mine.Clock.Minute(end)}.</p>""")}
            <p class="period">Period {mine.Clock.Span(shown.Period)}{(shown == running ? " · still running" : "")}</p>
            {figures}{Parts.Doubts(Tables.Doubts(shown.Smoothed))}{plots.Emission(rows)}{plots.Gamma(rows)}
            """;
    }

    private static TimeRange Recent(DateTime end, Calendar calendar) =>
        new(end - (Periods * calendar.UsualLength), end);
}
