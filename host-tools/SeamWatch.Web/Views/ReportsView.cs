using SeamWatch.Formats;
using SeamWatch.Web.Reports;

namespace SeamWatch.Web.Views;

/// <summary>The way to the reports of recent shifts and days, and of any other.</summary>
internal static class ReportsView
{
    private const int Listed = 9;

    public static Page Of(Visit visit) => new("Reports", $"""
        <form class="card filter" action="/report" target="_blank">
        <label>Report of the<select name="period"><option>shift</option><option>day</option></select></label>
        <label>that holds (mine time)<input type="datetime-local" name="at" required></label>
        <button class="main">Open</button>{Parts.Note(
            "A report opens in a tab of its own, to print or to save as one file.")}</form>
        {Parts.Card("shifts", "Latest shifts", Recent(visit.Mine, ReportLength.Shift), "half")}
        {Parts.Card("days", "Latest days", Recent(visit.Mine, ReportLength.Day), "half")}
        """);

    private static Html Recent(Mine mine, ReportLength length)
    {
        Calendar calendar = ShiftReport.CalendarOf(mine.Site, length);
        string address = $"/report?period={Cells.Text(length)}";
        Html Link(Period period) =>
            $"""<a target="_blank" href="{address}&amp;at={Cells.Time(period.Start)}">{mine.Clock.Span(period)}</a>""";
        string State(Period period) =>
            period.Holds(mine.Now) ? "still running" : period.End > mine.End ? "the data ends in it" : "ended";
        return Parts.Table(
            mine.Data is null ? [] : calendar.Over(mine.Last(Listed * calendar.UsualLength)).Reverse(),
            "There is no data to report on.",
            new("Period", each => Link(each)),
            new Column<Period>("State", each => State(each)));
    }
}
