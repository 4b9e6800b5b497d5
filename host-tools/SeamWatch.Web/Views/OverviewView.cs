using SeamWatch.Analysis.Association;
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
        var emissions = mine.LatestEmissions().ToList();
        (string width, Size size) = emissions.Count is 0 or 2 ? ("half", new Size(720, 190)) : ("third", new Size(470, 180));
        Size mapSize = size with { Height = 480 };
        bool mapsOnly = emissions.Count == 0 && !mine.KnowsEnergies;
        TimeRange day = mine.Last(TimeSpan.FromDays(1));
        List<EventPoint> tremors = new EventFilter(day, EventKind.Tremor).Points(mine.Archive);
        var map = new MineMap(mine, day, tremors, linked: true) { SilentNodes = visit.Health.SilentAlone };
        List<Alarm> alarms = mine.OpenAlarms();
        List<ListedEvent> latest = EventFilter.Whole(mine.Archive, tremors.TakeLast(LatestTremors).Reverse().Select(each => each.Id));
        return new Page("Overview", $"""
            {Html.If(alarms.Count > 0, Parts.Card("alarms", "Alarms", Tables.Alarms(mine, Enumerable.Reverse(alarms), "", Controls.Acknowledge), "wide"))}
            {Html.If(visit.Health.Nodes.Count > 0, Parts.Card("nodes", "Nodes", NodesView.Tiles(visit.Health), "wide strip"))}
            {Parts.Card("hazard", "Hazard indicators", Hazard(mine, size, alarms), mapsOnly ? "wide" : width)}
            {Html.Each(emissions.Index(), each => Parts.Card(
                $"longwall{each.Index}", $"Longwall {each.Item.Longwall.Name}",
                Emission(mine, size, each.Item.Longwall, each.Item.Ended, each.Item.Running), width))}
            {Parts.Card("plan", "Tremors in the last 24 hours of data", $"{map.Draw(Projection.Plan, mapSize)}{map.Legend()}", width)}
            {(mapsOnly ? Parts.Card("section", Projection.LookingNorth.Name, map.Draw(Projection.LookingNorth, mapSize), width) : Html.Empty)}
            {Parts.Card("tremors", "Latest tremors", $"""
                {Tables.Events(mine, latest, "There is no tremor in the last 24 hours of data.")}<p><a href="/events">All events</a></p>
                """, "wide")}
            """);
    }

    private static Html Hazard(Mine mine, Size size, List<Alarm> alarms)
    {
        if (mine.LatestHazards() is not (var ended, { } running) || !mine.KnowsEnergies)
        {
            return Parts.Nothing(mine.Data is null || mine.KnowsEnergies ? "There is no hazard indicator yet." : Words.NoEnergies);
        }

        string ToneOf(AlarmKinds kind) => alarms.Exists(alarm => alarm.Kind == kind && alarm.State == AlarmState.Active) ? "fault" : "";
        string threshold = Units.Joules(mine.Site.Hazard.ThresholdJoules);
        List<HazardFigure> figures = [.. mine.Archive.HazardIn(Recent(running.Totals.End, mine.Site.HazardCalendar))];
        var plots = new PeriodPlots(mine, new TimeRange(figures[0].Totals.Start, running.Totals.End), size);
        IEnumerable<string> doubts = Words.Of(running.Doubts & ~HazardDoubts.Open)
            .Concat(Words.Of((ended?.Doubts ?? default) & ~running.Doubts & ~(HazardDoubts.Learning | HazardDoubts.Stale)).Select(doubt => $"last period: {doubt}"));
        return $"""
            <p class="period">Period {mine.Clock.Span(new Period(running.Totals.Start, running.Totals.End))}{(alarms.Count == 0 ? " · no alarm" : "")}</p>
            <div class="figures">
            {Parts.Figure("Indicator Z", Units.Probability(running.Probability), $"chance of {threshold} or more", ToneOf(AlarmKinds.Probability))}
            {Class(mine, ended, running, ToneOf(AlarmKinds.Class))}
            {Parts.Figure("Energy so far", Tables.Energy(running), $"last period {(ended is null ? Units.Unknown : Tables.Energy(ended))}", ToneOf(AlarmKinds.Energy))}
            </div>{Parts.Doubts(doubts)}{plots.Energy(figures)}{plots.Probability(figures)}
            """;
    }

    /// <summary>A running period has a class only once it is over a, so until it is the higher, the last period's stands.</summary>
    private static Html Class(Mine mine, HazardFigure? ended, HazardFigure running, string tone) =>
        new[] { running, ended }.MaxBy(figure => figure?.Class) is { Class: { } level } shown
            ? Parts.Figure("Indicator class", Cells.Text(level), $"{Words.Of(level)}, {(shown == running ? "this" : "last")} period", tone)
            : Parts.Figure(
                "Indicator class", Units.Unknown,
                mine.Site.Hazard is { ClassDeviationPercent: null, ClassEnergyJoules: null } ? "the site file sets no limits" : "not known");

    private static Html Emission(Mine mine, Size size, Longwall longwall, EmissionRow? ended, EmissionRow? running)
    {
        if ((ended ?? running) is not { } shown)
        {
            return Parts.Nothing("No geophone of this longwall has sent anything.");
        }

        DateTime end = (running ?? shown).Period.End;
        List<EmissionRow> rows = [.. mine.Archive.EmissionsIn(Recent(end, mine.Site.CalendarOf(longwall))).Where(row => row.Longwall == longwall.Name)];
        var plots = new PeriodPlots(mine, new TimeRange(rows[0].Period.Start, new[] { end, mine.End }.Max()), size);
        EmissionValues values = shown.Smoothed;
        return $"""
            {Html.If(mine.End - end > NodeState.UsuallyLateAfter, $"""<p class="banner fault">No E or γ since {mine.Clock.Minute(end)}.</p>""")}
            <p class="period">Period {mine.Clock.Span(shown.Period)}{(shown == running ? " · still running" : "")}</p>
            <div class="figures">
            {Parts.Figure("Emitted energy E", Units.Joules(values.EnergyJoules?.Value), $"90%: {Tables.Interval(values.EnergyJoules, "J")}")}
            {Parts.Figure("Absorption γ", Units.Rounded(values.GammaPerMetre.Value, "/m"), $"90%: {Tables.Interval(values.GammaPerMetre, "")}")}
            {Parts.Figure("E since then", Units.Joules(shown == running ? null : running?.Smoothed.EnergyJoules?.Value), "in the running period")}
            </div>{Parts.Doubts(Tables.Doubts(values))}{plots.Emission(rows)}{plots.Gamma(rows)}
            """;
    }

    private static TimeRange Recent(DateTime end, Calendar calendar) => new(end - (Periods * calendar.UsualLength), end);
}
