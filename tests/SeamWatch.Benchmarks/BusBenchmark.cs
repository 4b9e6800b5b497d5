using SeamWatch.Node.Link;
using SeamWatch.Protocol;
using SeamWatch.Simulation;
using SeamWatch.Surface.Tests.Collection;

namespace SeamWatch.Benchmarks;

/// <summary>
/// Latency and capacity of the simulated bus, in simulated time: the machine's speed does not come into it.
/// </summary>
internal static class BusBenchmark
{
    private const int Nodes = 16;

    private static readonly int[] BitRates = [10_000, 20_000, 50_000, 100_000, 125_000, 250_000];

    public static void Run()
    {
        Console.WriteLine($"Ten tremors on {Nodes} three-channel nodes, from a node's storing a pick to its commit:");
        foreach (int bitsPerSecond in BitRates)
        {
            Latency($"{bitsPerSecond / 1000} kbit/s, waveforms flowing", bitsPerSecond, _ => { });
        }

        Latency("50 kbit/s, 5,000 old records a node", 50_000, rig => FillOutboxes(rig, 5000));
        Latency("50 kbit/s, 30% of frames dropped", 50_000, rig => rig.Bus.Faults = new BusFaults(Drop: 0.3));
        Latency("50 kbit/s, 64 nodes", 50_000, _ => { }, nodes: 64);
        Console.WriteLine("Target: 3 s at 50 kbit/s with waveforms flowing.");
        Console.WriteLine("kbit/s  frames/s  backlog records/s  waveform samples/s");
        foreach (int bitsPerSecond in BitRates)
        {
            (double framesPerSecond, double samplesPerSecond) = WaveformRate(bitsPerSecond);
            Console.WriteLine(
                $"{bitsPerSecond / 1000,6}  {framesPerSecond,8:F0}  {BacklogRate(bitsPerSecond),17:F0}  "
                + $"{samplesPerSecond,18:F0}");
        }
    }

    private static Rig NewRig(int bitsPerSecond, int nodes = Nodes)
    {
        var rig = new Rig(bitsPerSecond) { Step = TimeSpan.FromMilliseconds(20) };
        for (int id = 1; id <= nodes; id++)
        {
            rig.Add(id, channels: 3, oscillator: new Oscillator(500, (5 * (id % 16)) - 40, id));
        }

        // The settings that nodes log when they start are out of the way by then.
        rig.Run(40);
        return rig;
    }

    private static void Shake(Rig rig, double seconds) =>
        rig.Nodes.Index().ToList().ForEach(node => node.Item.Ground.Shake(seconds + (0.01 * node.Index), 100_000));

    private static void FillOutboxes(Rig rig, int records)
    {
        foreach (RigNode node in rig.Nodes)
        {
            Outbox outbox = node.Virtual.Node.Outbox;
            for (int old = 0; old < records; old++)
            {
                outbox.Append(new DetectionRecord { Ticks = Rig.Start.AddSeconds(-1 - old).Ticks }, Outbox.WeakestLane);
            }
        }
    }

    private static void Latency(string title, int bitsPerSecond, Action<Rig> prepare, int nodes = Nodes)
    {
        using Rig rig = NewRig(bitsPerSecond, nodes);
        prepare(rig);
        Dictionary<(long Node, long Sequence), DateTime> waiting = [];

        // A pick is stored somewhere within a step, so it is charged the whole of that step.
        rig.Nodes.ForEach(
            node => node.Virtual.Detected += pick => waiting[(pick.Node, pick.Sequence)] = rig.Now - rig.Step);
        Enumerable.Range(0, 10).ToList().ForEach(tremor => Shake(rig, 45 + (6.3 * tremor)));
        List<double> seconds = [];
        long lastId = 0;
        long waveformFrames = 0;
        long framesBefore = rig.Bus.Frames;
        rig.Bus.Carried += (frame, _) => waveformFrames += FrameId.KindOf(frame.Id) == MessageKind.Segment ? 1 : 0;
        while (rig.Seconds < 106 || waiting.Count > 0)
        {
            rig.Run(rig.Step.TotalSeconds);
            foreach ((long id, long node, long sequence) in rig.Archive.Query(
                "SELECT id, node, sequence FROM detections WHERE id > ?1",
                row => (row.Integer(0), row.Integer(1), row.Integer(2)), lastId))
            {
                lastId = id;
                if (waiting.Remove((node, sequence), out DateTime stored))
                {
                    seconds.Add((rig.Now - stored).TotalSeconds);
                }
            }
        }

        seconds.Sort();
        Console.WriteLine(
            $"  {title,-38} {seconds.Count} picks, median {seconds[seconds.Count / 2]:F2} s, worst {seconds[^1]:F2} s; "
            + $"{100 * waveformFrames / (rig.Bus.Frames - framesBefore)}% of frames were waveforms");
    }

    private static double BacklogRate(int bitsPerSecond)
    {
        using Rig rig = NewRig(bitsPerSecond);
        FillOutboxes(rig, 2000);
        rig.Run(20);
        long before = rig.Collector.Counters.Detections;
        rig.Run(30);
        return (rig.Collector.Counters.Detections - before) / 30.0;
    }

    private static (double FramesPerSecond, double SamplesPerSecond) WaveformRate(int bitsPerSecond)
    {
        using Rig rig = NewRig(bitsPerSecond);
        Shake(rig, 41);
        rig.Run(2);
        TimeSpan busyBefore = rig.Bus.BusyTime;
        long framesBefore = rig.Bus.Frames;
        rig.Run(2);
        rig.Drain(3000);
        double frames = rig.Bus.Frames - framesBefore;
        long samples = rig.Archive.Integer("SELECT sum(length(samples)) / 4 FROM waveforms").Value;
        double busySeconds = (rig.Bus.BusyTime - busyBefore).TotalSeconds;
        return (frames / busySeconds, samples / (rig.Seconds - 42));
    }
}
