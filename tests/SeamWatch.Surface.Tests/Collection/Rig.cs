using SeamWatch.Node.Settings;
using SeamWatch.Protocol;
using SeamWatch.Simulation;
using SeamWatch.Surface.Collection;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Tests.Collection;

/// <summary>Nodes, a bus and a collector on an archive of their own, run in steps of simulated time.</summary>
internal sealed class Rig : IDisposable
{
    public const double Gain = 1e8;

    public static readonly DateTime Start = new(2026, 3, 1, 12, 0, 0, DateTimeKind.Utc);

    private readonly ScratchFolder _folder = new();
    private readonly int _bitsPerSecond;
    private readonly int _seed;

    /// <param name="durable">Wait for the disk on each commit, as the product does.</param>
    public Rig(int bitsPerSecond = 50_000, int seed = 0, bool durable = false)
    {
        (_bitsPerSecond, _seed) = (bitsPerSecond, seed);
        Archive = Archive.OpenOrCreate(_folder.PathOf("archive.db"));
        Archive.Execute(durable ? "PRAGMA synchronous = FULL" : "PRAGMA synchronous = OFF");
        Bus = new VirtualBus(bitsPerSecond, Start, seed);
        Surface = Bus.Attach(frame => Collector.TryNextFrame(frame), (frame, time) => Collector.Receive(frame, time));
    }

    public Archive Archive { get; }

    public VirtualBus Bus { get; }

    public BusPort Surface { get; }

    public Site Site { get; set; } = new() { Rock = new Rock { VpMetresPerSecond = 4000 } };

    public bool AllWaveforms { get; init; }

    /// <summary>Is made when first needed; clear it to have the collector killed and started again.</summary>
    public Collector Collector
    {
        get => field ??= new Collector(Archive, Site, new CollectorOptions
        {
            BusName = "virtual",
            BitsPerSecond = _bitsPerSecond,
            AllWaveforms = AllWaveforms,
            Report = Reports.Add,
        });
        set;
    }

    public List<RigNode> Nodes { get; } = [];

    public List<string> Reports { get; } = [];

    /// <summary>Everything that the nodes have put into their flash.</summary>
    public List<DetectionRecord> Detected { get; } = [];

    public TimeSpan Step { get; set; } = TimeSpan.FromMilliseconds(100);

    public DateTime Now { get; private set; } = Start;

    public double Seconds => (Now - Start).TotalSeconds;

    public RigNode Add(
        int id, int channels = 1, double rateHz = 500, FlashModel flash = null, bool listed = true,
        Oscillator oscillator = null, Action<NodeSettings> configure = null)
    {
        NodeSettings settings = VirtualNode.SettingsFor(id, channels, rateHz);
        configure?.Invoke(settings);
        var node = new VirtualNode(settings, Now, oscillator, flash, (1000 * _seed) + Nodes.Count);
        node.Detected += Detected.Add;
        Nodes.Add(new RigNode(node, new Ground(channels, rateHz, Nodes.Count), Bus.Attach(node)));
        if (listed && Site.FindStation($"S{id}") is null)
        {
            Site = Site with { Stations = [.. Site.Stations, StationFor(id, channels)] };
        }

        return Nodes[^1];
    }

    public static Station StationFor(int id, int channels, double? gain = Gain) => new()
    {
        Name = $"S{id}",
        Node = id,
        XMetres = 100 * id,
        YMetres = 37 * id % 300,
        ZMetres = -700 - (53 * id % 200),
        Channels =
        [
            .. Enumerable.Range(0, channels).Select(
                input => new Channel { Name = $"C{input}", Input = input, CountsPerMetrePerSecond = gain }),
        ],
    };

    public void Run(double seconds, Action eachStep = null)
    {
        for (DateTime end = Now.AddSeconds(seconds); Now < end;)
        {
            Now += Step;
            Nodes.ForEach(node => node.Virtual.AdvanceTo(Now, node.Ground.Fill));
            Carry();
            eachStep?.Invoke();
        }
    }

    /// <summary>Ends the recording, and runs the bus until nothing is left to send.</summary>
    /// <returns>How long that took.</returns>
    public TimeSpan Drain(double longestSeconds = 600, Action eachStep = null)
    {
        DateTime began = Now;
        Nodes.ForEach(node => node.Virtual.Finish());
        do
        {
            Assert(Now < began.AddSeconds(longestSeconds), "The nodes were not drained in time.");
            Now += Step;
            Nodes.ForEach(node => node.Virtual.Poll(Now - node.Virtual.Start));
            Carry();
            eachStep?.Invoke();
        }
        while (!Collector.Idle || Nodes.Any(node => node.Virtual.Powered && !node.Virtual.Drained));
        return Now - began;
    }

    public long Count(string from) => Archive.Integer($"SELECT count(*) FROM {from}").Value;

    public List<(int Node, DateTime Time, int Input, double Energy)> Stored() =>
    [
        .. Archive.Query(
            "SELECT node, time, input, energy_counts2_s FROM detections",
            row => ((int)row.Integer(0), row.Time(1), (int)row.Integer(2), row.Real(3))).Order(),
    ];

    public List<(int Node, DateTime Time, int Input, double Energy)> Sent() =>
    [
        .. Detected.Select(record =>
            (record.Node, new DateTime(record.Ticks), record.Input, record.Energy.CountsSquaredSeconds())).Order(),
    ];

    public void Dispose()
    {
        Archive.Dispose();
        _folder.Dispose();
    }

    private static void Assert(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new TimeoutException(otherwise);
        }
    }

    private void Carry()
    {
        Bus.RunUntil(Now);
        Collector.Poll(Now);
    }
}

internal sealed record RigNode(VirtualNode Virtual, Ground Ground, BusPort Port);
