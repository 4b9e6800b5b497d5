using System.CommandLine;
using SeamWatch.Cli.Output;
using SeamWatch.Formats;
using SeamWatch.Surface.Exchange;
using SeamWatch.Surface.Processing;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Commands;

internal static class ImportCommand
{
    public static Command Create()
    {
        Argument<string[]> files = Options.Files(
            "A catalogue: QuakeML, or a table with time and any of x_m, y_m, z_m, latitude, longitude, energy_j, "
            + "magnitude.");
        Option<string> database = Options.Database();
        var sitePath = new Option<string?>("--site")
        {
            Description = "A site file to store, for its stations and hazard settings.",
            HelpName = "JSON",
        };
        Option<Origin?> origin = Options.Origin();
        var command = new Command(
            "import",
            "Add a catalogue's events to an archive, which is made if need be. An event imported before is updated."
            + "\n\nExample: seamwatch import catalogue.csv.gz --db archive.db") { files, database, sitePath, origin };
        command.SetAction(call =>
        {
            Site? site = call.GetValue(sitePath) is { } path ? SiteFile.Read(path) : null;
            (string File, List<CatalogueEvent> Events)[] catalogues =
                [.. call.GetRequiredValue(files).Select(file => (file, CatalogueFile.Read(file, call.Warn)))];
            using var archive = Archive.OpenOrCreate(call.GetRequiredValue(database));
            if (site is not null)
            {
                archive.StoreSite(site);
            }

            foreach ((string file, List<CatalogueEvent> events) in catalogues)
            {
                ImportCounts counts = archive.Import(events, call.GetValue(origin), call.Warn);
                call.Output().WriteLine($"{file}: {counts.Added} events added, {counts.Updated} updated, "
                    + $"{counts.AlreadyRecorded} left out as recorded by the network, "
                    + $"{counts.Retracted} as retracted.");
            }

            Processor.CatchUp(archive, archive.ReadSite() ?? Site.OfCatalogue);
        });
        return command;
    }
}
