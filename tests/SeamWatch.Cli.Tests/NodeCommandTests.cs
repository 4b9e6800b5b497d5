using System.Diagnostics;
using SeamWatch.Cli.Service;
using SeamWatch.Formats;
using SeamWatch.Node.Signal;
using SeamWatch.Protocol;
using SeamWatch.Simulation;
using SeamWatch.Surface.Bus;
using SeamWatch.Surface.Field;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Tests;

/// <summary>The field commands over a pseudo-terminal, to a node whose samples come ten times too fast.</summary>
public sealed class NodeCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly CancellationTokenSource _stop = new();

    public void Dispose()
    {
        _stop.Cancel();
        _stop.Dispose();
        _folder.Dispose();
    }

    [FactNeeds(Needs.Python)]
    public async Task They_work_on_a_free_port_and_on_one_that_collect_holds_and_reach_its_log()
    {
        using var cable = new NullModem(_folder);
        string bus = $"slcan:{cable.HostEnd}";
        string db = _folder.PathOf("archive.db");
        Task mine =
            Task.Factory.StartNew(() => PlayNode(cable.AdapterEnd, _stop.Token), TaskCreationOptions.LongRunning);
        Assert.Equal("0", Tool.Rows("node", "set", "7", "cable_delay_ns=2500", "--bus", bus).Single()["previous"]);

        using var archive = Archive.OpenOrCreate(db);
        var site = new Site { Rock = new Rock { VpMetresPerSecond = 4000 } };
        using var held = new LiveBus(BusAddress.Parse(bus), archive, site, _ => { }, null);
        Task collect = Task.Factory.StartNew(() => Turn(held, _stop.Token), TaskCreationOptions.LongRunning);

        // By the port's other name, too.
        string terminal = $"slcan:{File.ResolveLinkTarget(cable.HostEnd, true).FullName}";
        Assert.Throws<IOException>(() => CommandRelay.Listen(BusAddress.Parse(terminal)));
        Dictionary<string, string> listed = Tool.Rows("node", "list", "--bus", terminal).Single();
        Assert.Equal(("7", "2", "locked"), (listed["node"], listed["channels"], listed["time_quality"]));
        Assert.Matches(@"shed_pulses +0", Tool.Run("node", "status", "7", "--bus", bus).Output);
        Assert.Contains("Add --yes", Tool.Run("node", "set", "7", "can_bit_rate=10000", "--bus", bus).Errors);
        Assert.Equal("2500", Tool.Rows("node", "get", "7", "cable_delay_ns", "--bus", bus).Single()["value"]);
        Assert.Equal(
            4.5, Tool.Rows("node", "calibrate", "7", "--input", "1", "--bus", bus).Single().Number("natural_hz"), 0.09);

        Assert.Contains(
            "Add --input", Tool.Run("node", "waveform", "7", "--out", _folder.PathOf("w.sac"), "--bus", bus).Errors);
        Assert.Equal(2, Tool.Rows(
            "node", "waveform", "7", "--duration", "1s", "--out", _folder.PathOf("w.mseed"), "--bus", bus).Count);
        Assert.All(WaveformFile.Read(_folder.PathOf("w.mseed"), Assert.Fail), trace =>
        {
            Assert.InRange(trace.Samples.Length, 500, 501);
            Assert.InRange(trace.Samples.Max(), 10, 20);
        });

        RunningPeer.WaitUntil(
            () => Tool.Rows("node", "log", "--db", db, "--calibrations").Count == 1, "the calibration was stored");
        Assert.Contains(Tool.Rows("node", "log", "7", "--db", db),
            row => (row["name"], row["previous"], row["value"]) == ("cable_delay_ns", "0", "2500"));
        await _stop.CancelAsync();
        await Task.WhenAll(mine, collect);
    }

    [Theory]
    [InlineData(2, "from 1 to 250", "status", "251")]
    [InlineData(2, "Did you mean period_s?", "get", "1", "period")]
    [InlineData(2, "from 10 to 3600, not '1m'", "set", "1", "period_s=1m")]
    [InlineData(2, "not ''", "set", "1", "period_s")]
    [InlineData(2, "cannot be set", "set", "1", "last_damping_permille_0", "5")]
    [InlineData(2, "0, 1, 2 or 3", "calibrate", "1", "--input", "4")]
    [InlineData(2, "at most 10m", "waveform", "1", "--duration", "1h")]
    [InlineData(1, "absent", "list")]
    public void A_wrong_call_or_a_missing_port_is_named(int exitCode, string expected, params string[] arguments)
    {
        Tool call = Tool.Run(["node", .. arguments, "--bus", $"slcan:{_folder.PathOf("absent")}"]);

        Assert.Equal((exitCode, ""), (call.ExitCode, call.Output));
        Assert.Contains(expected, call.Errors);
    }

    private static void Turn(LiveBus bus, CancellationToken stop)
    {
        while (!stop.WaitHandle.WaitOne(10))
        {
            bus.Turn(DateTime.UtcNow);
        }
    }

    private static void PlayNode(string port, CancellationToken stop)
    {
        using BusLink link = BusLink.StandIn(BusAddress.Parse($"slcan:{port}"), _ => { });
        var node = new VirtualNode(VirtualNode.SettingsFor(7, 2, 500), DateTime.UtcNow);
        (var layout, var random, var frame) = (SampleLayout.Packed(2), new Random(1), new CanFrame());
        for (var clock = Stopwatch.StartNew(); !stop.WaitHandle.WaitOne(10);)
        {
            node.SampleUpTo(5 * clock.ElapsedMilliseconds, (_, frames, raw) =>
            {
                for (int sample = 0; sample < 2 * frames; sample++)
                {
                    layout.Write(raw, 3 * sample, 0, random.Next(-20, 21));
                }
            });
            node.Poll(clock.Elapsed);
            while (link.TryReceive(frame))
            {
                node.Receive(frame);
            }

            while (node.TryNextFrame(frame) && link.TrySend(frame))
            {
            }
        }
    }
}
