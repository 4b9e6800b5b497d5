using System.Collections.Concurrent;
using System.CommandLine;
using SeamWatch.Cli.Output;
using SeamWatch.Cli.Service;
using SeamWatch.Cli.Virtual;
using SeamWatch.Formats;
using SeamWatch.Protocol;
using SeamWatch.Simulation.Mine;
using SeamWatch.Surface.Bus;
using SeamWatch.Surface.Collection;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Commands;

internal static class SimulateCommand
{
    private static readonly TimeSpan Longest = TimeSpan.FromDays(30);

    public static Command Create()
    {
        Option<BusAddress> bus = Options.Bus();
        Option<string> sitePath = Options.Site();
        Option<TimeSpan?> duration =
            Options.Duration("--duration", "How long the mine runs: up to 30d.", required: true);
        Option<double?> speed =
            Options.Positive("--speed", "X", "Times faster than life (1). A log is written at full speed.");
        var sent = new Option<string?>("--sent")
        {
            Description = "Write what the nodes detected, as detections lists it.",
            HelpName = "CSV",
        };
        Option<int> seed = Options.Seed();
        var command = new Command(
            "simulate",
            "Play an adapter, and behind it the site's nodes in a virtual mine, "
            + "until all that they detect is acknowledged."
            + "\n\nExample: seamwatch simulate --bus socketcand:127.0.0.1:29536/can0 --site site.json "
            + "--duration 1h --speed 10")
        {
            bus, sitePath, duration, speed, sent, seed,
        };
        command.SetAction(call =>
        {
            (BusAddress address, TimeSpan length) = (call.GetRequiredValue(bus), call.GetValue(duration)!.Value);
            double pace = address.Kind == BusKind.Candump ? double.PositiveInfinity : call.GetValue(speed) ?? 1;
            Site site = SiteFile.Read(call.GetRequiredValue(sitePath));
            Check(site, call.GetRequiredValue(sitePath), length);

            // The run ends at about the present, however fast it goes, so that no data is from the future.
            DateTime start = DateTime.UtcNow - (length * Math.Max(0, 1 - (1 / pace)));
            var mine =
                new SimulatedSite(site, start.AddTicks(-(start.Ticks % TimeSpan.TicksPerSecond)), call.GetValue(seed));
            ConcurrentQueue<DetectionRecord> detected = [];
            foreach (MineNode node in mine.Nodes)
            {
                node.Virtual.Detected += detected.Enqueue;
            }

            // Written empty first, so that a bad path is found before the run and not after it.
            WriteSent(call.GetValue(sent), [], site);
            bool whole = address.Kind == BusKind.Candump
                ? WriteLog(mine, site, address, length)
                : Play(mine, address, length, pace, call.Journal());
            WriteSent(call.GetValue(sent), detected, site);
            if (!whole)
            {
                throw new IOException(
                    $"stopped after {detected.Count} detections, before the run was done and acknowledged.");
            }

            call.Output().WriteLine(
                $"{mine.Nodes.Count} nodes made {detected.Count} detections, and all are acknowledged.");
        });
        return command;
    }

    private static void Check(Site site, string path, TimeSpan length)
    {
        if (length > Longest)
        {
            throw new UsageException("--duration is at most 30d.");
        }

        if (site.Stations.Count == 0)
        {
            throw new InvalidDataException($"{path}: there are no stations to simulate.");
        }
    }

    private static bool Play(
        SimulatedSite mine, BusAddress address, TimeSpan length, double speed, Action<string> report)
    {
        using var stop = new StopSignal();
        using BusLink link = BusLink.StandIn(address, report);
        if (address.Kind != BusKind.Socketcand)
        {
            link.RequireConnection();
        }

        return AdapterRun.Run(mine, link, length, speed, report, stop.Token);
    }

    /// <summary>A log cannot answer, so a collector on a scratch archive does, and the log holds both sides.</summary>
    private static bool WriteLog(SimulatedSite mine, Site site, BusAddress address, TimeSpan length)
    {
        Archive.RefuseToReplace(address.Device);
        DirectoryInfo scratch = Directory.CreateTempSubdirectory("seamwatch-");
        try
        {
            using var archive = Archive.OpenOrCreate(Path.Combine(scratch.FullName, "archive.db"));
            var network = new VirtualNetwork(archive, site, mine.Nodes[0].Virtual.Start, new CollectorOptions());
            OutputFile.Write(address.Device, stream =>
            {
                using var log = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };
                network.Bus.Carried += (frame, time) => log.WriteLine(Candump.Format(BusFrame.Of(frame), time, "can0"));
                SimulatedRun.Run(mine, network, length, _ => { });
            });
            return mine.Drained;
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    private static void WriteSent(string? path, IEnumerable<DetectionRecord> detected, Site site)
    {
        if (path is not null)
        {
            Archive.RefuseToReplace(path);
            OutputFile.Write(path, stream =>
            {
                using var text = new StreamWriter(stream, leaveOpen: true);
                Listing.Write(
                    text,
                    OutputFormat.Csv,
                    DetectionsCommand.Columns,
                    detected.Select(record => DetectionRow.Of(record, site))
                        .OrderBy(row => row.Time)
                        .ThenBy(row => row.Station, StringComparer.Ordinal)
                        .ThenBy(row => row.Channel, StringComparer.Ordinal)
                        .Select(DetectionsCommand.Row));
            });
        }
    }
}
