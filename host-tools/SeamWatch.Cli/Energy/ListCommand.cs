using System.CommandLine;
using SeamWatch.Cli.Output;
using SeamWatch.Surface;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Energy;

internal static class ListCommand
{
    public static Command Create()
    {
        Option<string> database = Options.Database();
        var range = new RangeOptions();
        var longwall = new Option<string?>("--longwall") { Description = "Only this longwall.", HelpName = "NAME" };
        var live = new Option<bool>("--live") { Description = "The values as they were known at each period's end." };
        Option<OutputFormat> format = Options.Format();
        var command = new Command("list", """
            E and γ in each period of an archive, with 90% intervals.

            Example: seamwatch energy list --db archive.db --from 2026-03-01
            """) { database, range.From, range.To, longwall, live, format };
        command.SetAction(call =>
        {
            TimeRange times = range.Of(call);
            using Archive archive = Archive.Open(call.GetRequiredValue(database));
            Surface.Sites.Site? site = archive.ReadSite();
            string? name = call.GetValue(longwall);
            if (site is not { Longwalls.Count: > 0 })
            {
                call.Warn($"{archive.Path}: its site has no longwall, so there is no emission.");
            }
            else if (name is not null)
            {
                TableGeometry.Choose(site, name);
            }

            Listing.Write(
                call.Output(), call.GetValue(format),
                ["longwall", "period", "period_end", "pulses", .. EmissionColumns.Names],
                archive.EmissionsIn(times).Where(row => name is null || row.Longwall == name).Select(row => (object?[])
                [
                    row.Longwall, row.Period.Start, row.Period.End, row.Pulses,
                    .. EmissionColumns.Of(call.GetValue(live) ? row.Live : row.Smoothed),
                ]));
        });
        return command;
    }
}
