using System.Globalization;
using System.Net.Sockets;
using System.Text;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Tests;

/// <summary>collect and simulate, as separate processes where a signal or a port is involved.</summary>
public sealed class ServiceTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public ServiceTests() => Assert.Equal(0, Tool.Run("init", Site).ExitCode);

    private string Site => _folder.PathOf("site.json");

    private string Db => _folder.PathOf("archive.db");

    private string Sent => _folder.PathOf("sent.csv");

    public void Dispose() => _folder.Dispose();

    private RunningPeer Start(params string[] arguments) => new(
        "/usr/bin/env",
        [
            $"NOTIFY_SOCKET={_folder.PathOf("notify")}",
            "dotnet",
            Path.Combine(AppContext.BaseDirectory, "seamwatch.dll"),
            .. arguments,
        ]);

    private long Stored()
    {
        using var archive = Archive.OpenOrCreate(Db);
        return archive.Integer("SELECT count(*) FROM detections").Value;
    }

    private void AssertEachDetectionIsStoredOnce(string archive)
    {
        static string[] WithoutEvent(string csv) =>
            [.. csv.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line[..line.LastIndexOf(',')])];
        string[] sent = WithoutEvent(File.ReadAllText(Sent));
        Assert.True(sent.Length > 50, $"Only {sent.Length} were sent.");
        Assert.Equal(sent, WithoutEvent(Tool.Run("detections", "--db", archive, "--format", "csv").Output));
    }

    [FactNeeds(Needs.Python)]
    public async Task A_collector_killed_in_mid_stream_loses_and_repeats_nothing_and_then_stops_cleanly()
    {
        using var systemd = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);
        systemd.Bind(new UnixDomainSocketEndPoint(_folder.PathOf("notify")));
        Task<HashSet<string>> notices = Task.Run(() => Listen(systemd));
        using var cable = new NullModem(_folder);
        string log = _folder.PathOf("bus.log");
        string[] collect = ["collect", "--bus", $"slcan:{cable.HostEnd}", "--site", Site, "--db", Db];
        using RunningPeer mine = Start(
            "simulate", "--bus", $"slcan:{cable.AdapterEnd}", "--site",
            Site, "--duration", "8m", "--speed", "40", "--sent", Sent);
        for (int kill = 0; kill < 2; kill++)
        {
            long before = Stored();
            using RunningPeer doomed = Start(collect);
            RunningPeer.WaitUntil(() => Stored() > before, "the collector stored something");
        }

        long atLastKill = Stored();
        using RunningPeer last = Start([.. collect, "--log", log]);
        Assert.True(mine.WaitForExit() == 0, mine.Errors);
        Assert.Equal(0, Tool.Run("backup", "--db", Db, "--out", _folder.PathOf("copy.db")).ExitCode);
        Peer.Run("/bin/sh", "-c", $"kill -TERM {last.Id.ToString(CultureInfo.InvariantCulture)}");

        Assert.True(last.WaitForExit() == 0, last.Errors);
        Assert.Contains("0 failed commits", last.ReadLine());
        Assert.True(Stored() > atLastKill, "The kills came after the stream had ended.");
        AssertEachDetectionIsStoredOnce(Db);
        AssertEachDetectionIsStoredOnce(_folder.PathOf("copy.db"));
        Assert.Contains("can0", File.ReadLines(log).First());
        Assert.Equal(["READY=1", "STOPPING=1", "WATCHDOG=1"], (await notices.WaitAsync(RunningPeer.Patience)).Order());
    }

    [Fact]
    public void A_log_gives_each_detection_once_however_often_it_is_collected()
    {
        string bus = $"candump:{_folder.PathOf("bus.log")}";
        Assert.Equal(
            0, Tool.Run("simulate", "--bus", bus, "--site", Site, "--duration", "3m", "--sent", Sent).ExitCode);
        for (int pass = 0; pass < 2; pass++)
        {
            Tool call = Tool.Run("collect", "--bus", bus, "--site", Site, "--db", Db);
            Assert.True(call.ExitCode == 0, call.Errors);
            Assert.DoesNotContain("console", call.Output);
            AssertEachDetectionIsStoredOnce(Db);
        }

        var events = Tool.Rows("events", "--db", Db);
        Assert.NotEmpty(events);
        Assert.Equal(0, Tool.Run("reprocess", "--db", Db).ExitCode);
        Assert.Equal(events, Tool.Rows("events", "--db", Db));
    }

    [Theory]
    [InlineData("site.json", "candump -l")]
    [InlineData("absent.log", "no such log")]
    public void What_is_no_log_is_refused(string name, string expected)
    {
        Tool call = Tool.Run("collect", "--bus", $"candump:{_folder.PathOf(name)}", "--site", Site, "--db", Db);
        Assert.Equal(1, call.ExitCode);
        Assert.Contains(expected, call.Errors);
    }

    [Fact]
    public void Init_keeps_a_site_file_that_was_edited()
    {
        File.AppendAllText(Site, "// ours");
        Assert.Equal(1, Tool.Run("init", Site).ExitCode);
        Assert.EndsWith("// ours", File.ReadAllText(Site));
    }

    private static HashSet<string> Listen(Socket systemd)
    {
        HashSet<string> heard = [];
        byte[] buffer = new byte[64];
        while (!heard.Contains("STOPPING=1"))
        {
            heard.Add(Encoding.ASCII.GetString(buffer, 0, systemd.Receive(buffer)));
        }

        return heard;
    }
}
