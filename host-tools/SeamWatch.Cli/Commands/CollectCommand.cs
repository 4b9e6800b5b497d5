using System.CommandLine;
using SeamWatch.Cli.Output;
using SeamWatch.Cli.Service;
using SeamWatch.Surface.Bus;
using SeamWatch.Surface.Processing;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;
using SeamWatch.Web.Hosting;
using SeamWatch.Web.Mqtt;

namespace SeamWatch.Cli.Commands;

internal static class CollectCommand
{
    private static readonly TimeSpan StopPatience = TimeSpan.FromSeconds(5);

    public static Command Create()
    {
        Option<BusAddress[]> buses = Buses();
        Option<string> sitePath = Options.Site();
        Option<string> database = Options.Database();
        var log = new Option<string?>("--log")
        {
            Description = "Add every live frame to this candump log.",
            HelpName = "FILE",
        };
        var command = new Command(
            "collect",
            "Store what the nodes send, and keep events, E, γ and hazard up to date. "
            + "It runs until it is stopped, or to the end of its logs.\n\n"
            + "Example: seamwatch collect --bus slcan:/dev/ttyACM0 --site site.json --db archive.db")
        {
            buses, sitePath, database, log,
        };
        var outlets = new OutletOptions(besideCollector: true);
        outlets.AddTo(command);
        command.SetAction(call =>
        {
            using var stop = new StopSignal();
            Action<string> report = call.Journal();
            ServerOptions? console = outlets.Server(call, call.GetRequiredValue(database), report);
            ILookup<bool, BusAddress> recorded = call.GetRequiredValue(buses)
                .ToLookup(bus => bus.Kind == BusKind.Candump);
            Site site = SiteFile.Read(call.GetRequiredValue(sitePath));
            if (recorded[true].FirstOrDefault(bus => !File.Exists(bus.Device)) is { } missing)
            {
                throw new FileNotFoundException($"{missing.Device}: there is no such log.");
            }

            using var archive = Archive.OpenOrCreate(call.GetRequiredValue(database));
            using var service = new CollectService(archive, site, report);
            Archive.RefuseToReplace(call.GetValue(log) ?? "");
            service.Open(recorded[false], call.GetValue(log));
            Adopt(archive, site, report);
            using Publisher? publisher = outlets.Publish(call, archive.Path, report);
            using WebServer? server = console is null ? null : OutletOptions.Serve(console, call.Output());
            foreach (BusAddress bus in recorded[true])
            {
                call.Output().WriteLine(RecordedBus.Collect(bus, archive, site, report, stop.Token));
            }

            if (!recorded[false].Any())
            {
                Processor.CatchUp(archive, site);
                return;
            }

            var processor = new BackgroundProcessor(archive.Path, site, report);
            service.Run(stop.Token);
            if (!processor.Stop(StopPatience))
            {
                report("some records are stored but not yet processed. The next start takes them up.");
            }

            service.Summaries.ToList().ForEach(call.Output().WriteLine);
        });
        return command;
    }

    private static Option<BusAddress[]> Buses() => new("--bus")
    {
        Description = $"One or more of {BusAddress.Forms}. Add ,bitrate=N unless it is 50000.",
        HelpName = "BUS",
        Required = true,
        Arity = ArgumentArity.OneOrMore,
        AllowMultipleArgumentsPerToken = true,
        CustomParser = result => [.. result.Tokens
            .Select(token => Options.ParseBus(result, token.Value))
            .OfType<BusAddress>()
            .DistinctBy(bus => bus.ToString())],
    };

    private static void Adopt(Archive archive, Site site, Action<string> report)
    {
        if (archive.ReadSite() is { } before && SiteFile.ToJson(before) != SiteFile.ToJson(site))
        {
            report("the site file has changed. To move past events by it too, run 'seamwatch reprocess'.");
        }

        archive.StoreSite(site);
    }
}
