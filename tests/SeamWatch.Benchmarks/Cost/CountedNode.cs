using SeamWatch.Node;
using SeamWatch.Node.Settings;
using SeamWatch.Protocol;
using SeamWatch.Simulation;
using SeamWatch.Surface.Collection;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Benchmarks.Cost;

/// <summary>
/// A whole node with its GPS receiver and flash, on a bus with the real collector, which acknowledges its records and
/// asks for waveforms. Only the node's own instructions are counted, and only once it has settled.
/// </summary>
internal sealed class CountedNode
{
    private const int SettlingSeconds = 20;
    private const int RecordSeconds = 128;
    private const int BitsPerSecond = 50_000;

    private static readonly DateTime Start = new(2040, 3, 1, 12, 0, 0, DateTimeKind.Utc);

    private readonly Workload _load;
    private readonly int _seconds;
    private readonly bool _waveforms;
    private readonly SeismicNode _node;
    private readonly List<long> _countAfterBlock = [];
    private bool _counting;

    /// <param name="waveforms">Whether the collector asks for its usual share of waveforms, or for none.</param>
    public CountedNode(Workload load, int seconds, bool waveforms)
    {
        (_load, _seconds, _waveforms) = (load, seconds, waveforms);
        NodeSettings settings = VirtualNode.SettingsFor(1, load.Channels, load.RateHz);
        _node = new SeismicNode(settings, load.Layout, new FlashModel(VirtualNode.FlashSectors), serial: 1);
        Run();
    }

    public double IlPerSecond { get; private set; }

    /// <summary>Over the costliest minute, which is one in which waveforms are being fetched.</summary>
    public double BusiestIlPerSecond =>
        _countAfterBlock.Zip(_countAfterBlock.Skip(60 * _load.RateHz / Workload.BlockFrames))
            .Max(minute => minute.Second - minute.First) / 60.0;

    public double CallsPerSecond { get; private set; }

    /// <summary>The longest of all calls into the node, polls and pushes alike.</summary>
    public long LongestCall { get; private set; }

    public long Allocations { get; private set; }

    public long HeapBytes => HeapSize.Of(_node);

    public int BacklogLimitFrames => _node.Chain.RingFrames - Node.Signal.ChannelDetector.LookBackSamples;

    public string Outcome { get; private set; }

    /// <summary>The costliest methods, in instructions a second.</summary>
    public List<(string Method, long IlPerSecond)> Profile { get; private set; }

    /// <summary>The most frames that an interpreter of this speed would have fallen behind by.</summary>
    public double WorstBacklogFrames(int ilPerSecond)
    {
        double ilPerFrame = (double)ilPerSecond / _load.RateHz, backlog = 0, worst = 0;
        foreach ((long before, long after) in _countAfterBlock.Zip(_countAfterBlock.Skip(1)))
        {
            backlog = Math.Max(0, backlog + ((after - before) / ilPerFrame) - Workload.BlockFrames);
            worst = Math.Max(worst, backlog);
        }

        return worst;
    }

    private Site Site() => new()
    {
        Rock = new Rock { VpMetresPerSecond = 4000 },
        Waveforms = _waveforms ? new() : new() { PerStationHour = 0 },
        Stations =
        [
            new Station
            {
                Name = "S1",
                Node = 1,
                XMetres = 0,
                YMetres = 0,
                ZMetres = 0,
                Channels =
                [
                    .. Enumerable.Range(0, _load.Channels)
                        .Select(input => new Channel { Name = $"C{input}", Input = input }),
                ],
            },
        ],
    };

    private void Run()
    {
        using var folder = new ScratchFolder();
        using var archive = Archive.OpenOrCreate(folder.PathOf("archive.db"));
        archive.Execute("PRAGMA synchronous = OFF");
        var collector = new Collector(
            archive,
            Site(),
            new CollectorOptions { BusName = "virtual", BitsPerSecond = BitsPerSecond, Report = _ => { } });
        var bus = new VirtualBus(BitsPerSecond, Start);
        bus.Attach(collector.TryNextFrame, collector.Receive);
        bus.Attach(
            frame => Counted(() => _node.TryNextFrame(frame)), (frame, _) => Counted(() => _node.Receive(frame)));
        var crystal = Oscillator.Perfect(_load.RateHz);
        var gps = new GpsReceiver(Start) { SatelliteSentences = 4 };
        byte[] raw = _load.Record(Math.Min(RecordSeconds, SettlingSeconds + _seconds + 1));
        int frameBytes = _load.Layout.FrameBytes;

        IlCounter.Reset();
        for (int frame = 0; frame < (SettlingSeconds + _seconds) * _load.RateHz; frame += Workload.BlockFrames)
        {
            double seconds = (double)(frame + Workload.BlockFrames) / _load.RateHz;
            _counting = seconds > SettlingSeconds;
            Counted(() => _node.PushSamples(raw, (int)((long)frame * frameBytes % raw.Length), Workload.BlockFrames));
            gps.Play(
                crystal,
                seconds,
                sampleQ16 => Counted(() => _node.PushPps(sampleQ16)),
                (bytes, offset, count, sample) => Counted(() => _node.PushNmea(bytes, offset, count, sample)));
            while (Counted(() => _node.Poll((long)(1000 * seconds))))
            {
            }

            bus.RunUntil(Start.AddSeconds(seconds));
            collector.Poll(Start.AddSeconds(seconds));
            _countAfterBlock.Add(IlCounter.Instructions);
        }

        Conclude(archive);
    }

    private void Conclude(Archive archive)
    {
        IlPerSecond = (double)IlCounter.Instructions / _seconds;
        CallsPerSecond = (double)IlCounter.Calls / _seconds;
        Allocations = IlCounter.Allocations;
        Profile = [.. IlCounter.Methods
            .Zip(IlCounter.InstructionsByMethod, (method, count) => (method, count / _seconds))
            .OrderByDescending(row => row.Item2)];
        Outcome = $"{archive.Integer("SELECT count(*) FROM detections")} detections and "
            + $"{archive.Integer("SELECT count(*) FROM waveforms")} waveforms stored, "
            + $"clock {_node.Clock.QualityAt(_node.Chain.SampleCount << 16)}, {_node.Chain.Overloads} overloads";
    }

    private void Counted(Action call) => Counted(() =>
    {
        call();
        return true;
    });

    private bool Counted(Func<bool> call)
    {
        long before = IlCounter.Instructions;
        IlCounter.On = _counting;
        bool result = call();
        IlCounter.On = false;
        LongestCall = Math.Max(LongestCall, IlCounter.Instructions - before);
        return result;
    }
}
