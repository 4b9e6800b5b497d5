using SeamWatch.Analysis.Hazard;
using SeamWatch.Web.Plots;

namespace SeamWatch.Web.Views;

/// <summary>The history of hazard, emission and alarms.</summary>
internal static class HazardView
{
    private const string UsualStretch = "7d";

    private static readonly Size PlotSize = new(720, 240);

    public static Page Of(Visit visit)
    {
        Mine mine = visit.Mine;
        TimeRange range = visit.Query.Range(mine, UsualStretch);
        List<HazardFigure> figures = mine.KnowsEnergies ? [.. mine.Archive.HazardIn(range)] : [];
        List<Alarm> alarms = [.. mine.Archive.AlarmsIn(range).Reverse()];
        var plots = new PeriodPlots(
            mine,
            figures.Count > 0 ? range.Union(new TimeRange(figures[0].Totals.Start, figures[^1].Totals.End)) : range,
            PlotSize);
        (Range alarmRows, Html alarmLinks) = Controls.Paging(visit.Query, alarms.Count, "alarms");
        (Range periodRows, Html periodLinks) = Controls.Paging(visit.Query, figures.Count);
        Html indicators = figures.Count > 0
            ? Parts.Pair(plots.Energy(figures), $"{plots.Probability(figures)}{Parts.Note(Meaning(mine))}")
            : Parts.Nothing(
                mine.KnowsEnergies || mine.Data is null ? "There is no period in this stretch." : Words.NoEnergies);
        Html alarmTable = Tables.Alarms(mine, alarms[alarmRows], "No alarm stood in this time.", Controls.Acknowledge);
        return new Page("Hazard", $"""
            {Controls.Filter(visit, "/hazard", UsualStretch, Html.Empty)}
            {Parts.Card("indicators", "Hazard indicators", indicators)}
            {Html.Each(
                mine.Archive.EmissionsIn(range).GroupBy(row => row.Longwall).Index(),
                each => Emission(visit, plots, each.Index, [.. each.Item]))}
            {Parts.Card("alarms", "Alarms", $"{alarmTable}{alarmLinks}")}
            {Html.If(figures.Count > 0, Parts.Card("periods", "Periods", $"""
                {Tables.Hazard(mine, Enumerable.Reverse(figures).Take(periodRows))}{periodLinks}
                {Parts.Note("A deviation is from the mean of the eight whole periods before. "
                    + "Activity counts tremors and emission pulses.")}
                """))}
            """);
    }

    private static string Meaning(Mine mine) =>
        $"Z is the probability, estimated from earlier periods only, "
        + $"that a period’s energy reaches {Units.Joules(mine.Site.Hazard.ThresholdJoules)}.";

    private static Html Emission(Visit visit, PeriodPlots plots, int index, List<EmissionRow> rows)
    {
        (Range shown, Html links) = Controls.Paging(visit.Query, rows.Count, $"longwall{index}");
        return Parts.Card($"longwall{index}", $"Longwall {rows[0].Longwall}: emitted energy E and absorption γ", $"""
            {Parts.Pair(plots.Emission(rows), plots.Gamma(rows))}
            <details><summary>Figures and doubts for each period</summary>
            {Tables.Emission(visit.Mine, Enumerable.Reverse(rows).Take(shown))}{links}</details>
            """);
    }
}
