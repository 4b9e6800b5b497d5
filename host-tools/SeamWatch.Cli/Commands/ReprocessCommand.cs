using System.CommandLine;
using SeamWatch.Cli.Output;
using SeamWatch.Formats;
using SeamWatch.Surface;
using SeamWatch.Surface.Processing;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Commands;

internal static class ReprocessCommand
{
    public static Command Create()
    {
        Option<string> database = Options.Database();
        var sitePath = new Option<string?>("--site")
        {
            Description = "The corrected site file; by default the stored one.",
            HelpName = "JSON",
        };
        Option<DateTime?> from = Options.Time("--from", "Start at this time.");
        Option<DateTime?> to = Options.Time("--to", "End before this time.");
        var command = new Command(
            "reprocess",
            "Work events, multiplets, E, γ and hazard out again, after a survey or a better velocity. "
            + "People's edits are kept."
            + "\n\nExample: seamwatch reprocess --db archive.db --site site.json --from 2026-03-01")
        {
            database, sitePath, from, to,
        };
        command.SetAction(call =>
        {
            TimeRange asked = Options.Range(call, from, to);
            using var archive = Archive.Open(call.GetRequiredValue(database));
            if (call.GetValue(sitePath) is { } path)
            {
                archive.StoreSite(SiteFile.Read(path));
            }

            TimeRange? held = Held(archive, asked);
            if (held is { } range)
            {
                archive.MarkChanged(range);
            }

            Processor.CatchUp(archive, archive.ReadSite() ?? Site.OfCatalogue);
            call.Output().WriteLine(held is (var first, var last)
                ? $"Worked out again from {Cells.Time(first)} to {Cells.Time(last)}."
                : "The archive holds nothing in that time.");
        });
        return command;
    }

    private static TimeRange? Held(Archive archive, TimeRange asked) => archive.Query(
        """
        SELECT min(time), max(time) FROM (
            SELECT time FROM detections UNION ALL SELECT time FROM events UNION ALL SELECT start_time FROM sums)
        WHERE time BETWEEN ?1 AND ?2
        """,
        row => row.TimeOrNull(0) is { } first ? new TimeRange(first, row.Time(1)) : (TimeRange?)null,
        asked.From, asked.To).Single();
}
