using System.CommandLine;
using SeamWatch.Cli.Demo;
using SeamWatch.Cli.Output;
using SeamWatch.Cli.Virtual;
using SeamWatch.Surface.Collection;
using SeamWatch.Surface.Processing;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;
using SeamWatch.Web.Hosting;
using SeamWatch.Web.Reports;

namespace SeamWatch.Cli.Commands;

internal static class DemoCommand
{
    private static readonly TimeSpan UsualLength = TimeSpan.FromHours(4);

    public static Command Create()
    {
        var folder = new Option<string>("--out")
        {
            Description = "Where archive.db, site.json and report.html go.",
            HelpName = "DIR",
            DefaultValueFactory = _ => "seamwatch-demo",
        };
        Option<int> seed = Options.Seed();
        Option<TimeSpan?> duration = Options.Duration("--duration", "How long the mine runs: up to 24h (4h).");
        var command = new Command(
            "demo",
            "Run a simulated longwall through the nodes' firmware, a CAN bus and the collector, "
            + "and print truth beside estimate."
            + "\n\nExample: seamwatch demo --out demo --seed 2") { folder, seed, duration };
        command.SetAction(call => Run(
            call, call.GetRequiredValue(folder), call.GetValue(seed),
            call.GetValue(duration) switch
            {
                null => UsualLength,
                { TotalHours: > 24 } => throw new UsageException("--duration is at most 24h."),
                { } length => length,
            }));
        return command;
    }

    private static void Run(ParseResult call, string folderPath, int seed, TimeSpan length)
    {
        Site site = DemoSite.Create();
        var folder = DemoFolder.Claim(folderPath, site);
        var mine = new SimulatedSite(site, DemoSite.Start, seed);
        TextWriter output = call.Output();
        CollectorCounters counters = new();
        NewArchive.Make(folder.Archive, site, archive => ProgressBar.Show(call.Errors(), "Simulating", progress =>
        {
            var network = new VirtualNetwork(
                archive, site, DemoSite.Start, new CollectorOptions { BusName = DemoSite.BusName, Report = call.Warn });
            SimulatedRun.Run(mine, network, length, done => progress(0.8 * (done / length)));
            Processor.CatchUp(archive, site);
            progress(1);
            counters = network.Collector.Counters;
        }));

        using var archive = Archive.Open(folder.Archive);
        ShiftReport.Write(
            archive, folder.Report, length.TotalHours > 8 ? ReportLength.Day : ReportLength.Shift, DemoSite.Start);
        output.WriteLine($"Simulated: {length.TotalHours:0.##} h of a longwall, heard by {mine.Nodes.Count} nodes. "
            + $"A 50 kbit/s CAN bus carried {counters.Detections} detections and {counters.Waveforms} waveforms.");
        DemoPrinter.Print(output, new DemoComparison(mine.Mine, DemoSite.Start, length, archive));
        output.WriteLine($"\nThe shift report is {folder.Report}.");
        output.WriteLine("The console will call the data stale and the nodes silent, since this run is over.");
        output.WriteLine($"To open it at {ListenAddress.Usual}, run:");
        string quoted = folder.Archive.Contains(' ') ? $"\"{folder.Archive}\"" : folder.Archive;
        output.WriteLine($"\n    {Program.Invocation} serve --db {quoted}");
    }
}
