using System.CommandLine;
using System.Globalization;
using SeamWatch.Cli.Output;
using SeamWatch.Formats;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;
using SeamWatch.Web.Reports;

namespace SeamWatch.Cli.Commands;

internal static class ReportCommand
{
    public static Command Create()
    {
        Option<string> database = Options.Database();
        var output =
            new Option<string>("--out") { Description = "The file to write.", HelpName = "HTML", Required = true };
        var period = new Option<string>("--period")
        {
            Description = "A day runs from the start of the mine's first shift.",
            DefaultValueFactory = _ => "shift",
        };
        period.AcceptOnlyFromAmong("shift", "day");
        var at = new Option<string?>("--at")
        {
            Description = "A time in the shift or day; a date, for the day or the first shift that begins on it; or a "
                + "duration, for that long ago. Without it, the latest that holds data.",
            HelpName = "TIME|DATE|DURATION",
        };
        var command = new Command(
            "report",
            "Write the report of a shift or a day, as one HTML file with plots that prints on A4."
            + "\n\nExample: seamwatch report --db archive.db --period day --at 2026-03-02 --out report.html")
        {
            database, output, period, at,
        };
        command.SetAction(call =>
        {
            using var archive = Archive.Open(call.GetRequiredValue(database));
            (string path, string length) = (call.GetRequiredValue(output), call.GetRequiredValue(period));
            DateTime? time = call.GetValue(at) is { } text
                ? TimeOf(text, archive.ReadSite() ?? Site.OfCatalogue)
                : null;
            (string covered, bool hasData) =
                ShiftReport.Write(archive, path, Enum.Parse<ReportLength>(length, ignoreCase: true), time);
            if (!hasData)
            {
                call.Warn($"the archive holds no data for that {length}, and the report says so.");
            }

            call.Output().WriteLine($"Wrote {path}: the {length} of {covered}.");
        });
        return command;
    }

    private static DateTime TimeOf(string text, Site site)
    {
        DateTime? time = DateOnly.TryParseExact(
            text, "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out DateOnly date)
            && date.Year is >= 1900 and < 2200
                ? Surface.Sites.Calendar.ToUtc(date.ToDateTime(site.ShiftStarts.Min()), site.Zone)
            : Durations.TryParse(text, out TimeSpan ago) ? DateTime.UtcNow - ago
            : Times.TryParse(text, out DateTime utc) ? utc
            : null;
        return time is { Year: >= 1900 and < 2200 } valid
            ? valid
            : throw new UsageException(
                $"--at takes a time such as 2026-03-02T07:00:00Z, a date, or a duration such as 8h, not '{text}'.");
    }
}
