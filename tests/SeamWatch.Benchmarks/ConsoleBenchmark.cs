using System.Diagnostics;
using SeamWatch.Surface.Storage;
using SeamWatch.Web.Hosting;

namespace SeamWatch.Benchmarks;

/// <summary>
/// How long each view takes over HTTP, in the demo's archive and in one with the whole Elk Creek catalogue.
/// </summary>
internal static class ConsoleBenchmark
{
    private static readonly string[] OfAnyArchive =
    [
        "/", "/status", "/events", "/events?last=all&kind=all", "/events?last=all&order=strongest&page=2",
            "/events?last=all&min_energy_j=1e5",
        "/hazard?last=all", "/multiplets", "/nodes", "/reports", "/report?period=day", "/api/v1/events?limit=10000",
            "/api/v1/periods", "/metrics",
    ];

    public static void Run()
    {
        using var folder = new ScratchFolder();
        if (Repository.HasSharedData)
        {
            Tool("import", Repository.SharedData("mine-elk-creek/catalogue.csv.gz"), "--db", folder.PathOf("elk.db"));
            Measure(
                "Elk Creek", folder.PathOf("elk.db"),
                    _ => ["/events/200000", "/report?period=day&at=2011-10-19T12:00"]);
        }
        else
        {
            Console.WriteLine("The Elk Creek catalogue is absent.");
        }

        // The catalogue has no waveforms and no nodes, so those views are measured here.
        Tool("demo", "--out", folder.PathOf("demo"));
        Measure("The demo", folder.PathOf("demo/archive.db"), archive =>
        [
            $"/events/{archive.Integer("SELECT id FROM events ORDER BY energy_j DESC")}", "/nodes/11",
            $"/multiplets/{archive.Multiplets().MaxBy(each => each.Events).Id}",
        ]);
    }

    private static void Tool(params string[] args)
    {
        using var errors = new StringWriter();
        if (Cli.Program.Run(args, TextWriter.Null, errors) != 0)
        {
            throw new InvalidOperationException(errors.ToString());
        }
    }

    private static void Measure(string name, string path, Func<Archive, string[]> more)
    {
        using var archive = Archive.Open(path);
        using var server =
            new WebServer(new ServerOptions(path, [ListenAddress.Parse("http://127.0.0.1:0")], Console.WriteLine));
        using var client =
            new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(server.Urls.Single()) };
        string title = $"{name}, {archive.Integer("SELECT count(*) FROM events")} events (target 1000 ms)";
        Console.WriteLine($"{title,-48} first ms  CPU ms  later ms  CPU ms    kB");
        foreach (string view in OfAnyArchive.Concat(more(archive)))
        {
            (double Wall, double Cpu, int Bytes)[] runs = [.. Enumerable.Range(0, 4).Select(_ => Load(client, view))];
            var median = runs.Skip(1).OrderBy(run => run.Wall).ElementAt(1);
            Console.WriteLine(
                $"{view,-48} {runs[0].Wall,8:F0} {runs[0].Cpu,7:F0} "
                + $"{median.Wall,9:F0} {median.Cpu,7:F0} {median.Bytes / 1000,5}");
        }
    }

    /// <summary>A view that answers before all of it is worked out is timed until it is whole.</summary>
    private static (double Wall, double Cpu, int Bytes) Load(HttpClient client, string view)
    {
        (TimeSpan before, var watch) = (Environment.CpuUsage.TotalTime, Stopwatch.StartNew());
        string page;
        do
        {
            page = client.GetStringAsync(view).GetAwaiter().GetResult();
        }
        while (page.Contains("data-waiting", StringComparison.Ordinal));

        return (watch.Elapsed.TotalMilliseconds,
            (Environment.CpuUsage.TotalTime - before).TotalMilliseconds, page.Length);
    }
}
