using System.Diagnostics;
using SeamWatch.Protocol;
using SeamWatch.Surface.Collection;
using SeamWatch.Surface.Tests.Collection;

namespace SeamWatch.Benchmarks;

/// <summary>
/// The collector on its costliest diet, nothing but new detections from 64 nodes, with every commit flushed to the
/// disk. Its clock runs as if frames came at the target rate, so it commits as often as it would then.
/// </summary>
internal static class CollectorBenchmark
{
    private const int Nodes = 64;
    private const int Stages = 4;
    private const int RecordsPerStage = 256_000;

    /// <summary>
    /// Ten times a 1 Mbit/s bus of the shortest frames that hold eight bytes: 131 bits, with no stuffing.
    /// </summary>
    private const double TargetFramesPerSecond = 10 * 1e6 / 131;

    public static void Run()
    {
        using var rig = new Rig(1_000_000, durable: true);
        rig.Site = rig.Site with { Stations = [.. Enumerable.Range(1, Nodes).Select(id => Rig.StationFor(id, 3))] };
        var random = new Random(1);
        long acks = 0;
        for (int stage = 0; stage < Stages; stage++)
        {
            var clock = Stopwatch.StartNew();
            TimeSpan cpuBefore = Environment.CpuUsage.TotalTime;
            acks += Feed(rig.Collector, stage * RecordsPerStage, random);
            double frames = NodeRecord.Frames * RecordsPerStage;
            Console.WriteLine(
                $"{(stage + 1) * RecordsPerStage,9:N0} detections: {frames / clock.Elapsed.TotalSeconds:N0} frames/s "
                + $"({frames / (Environment.CpuUsage.TotalTime - cpuBefore).TotalSeconds:N0} for each CPU second), "
                + $"heap {GC.GetTotalMemory(forceFullCollection: true) / 1e6:F1} MB, "
                + $"process {Environment.WorkingSet / 1e6:F0} MB");
        }

        rig.Collector.Commit();
        Console.WriteLine(
            $"Target: {TargetFramesPerSecond:N0} frames/s. Stored {rig.Count("detections"):N0}; "
            + $"sent {acks:N0} frames back.");
    }

    private static long Feed(Collector collector, int firstRecord, Random random)
    {
        var transfer = new Transfer(NodeRecord.Bytes);
        var record = new DetectionRecord { Quality = TimeQuality.Locked, DurationMicroseconds = 100_000 };
        var frame = new CanFrame();
        long sent = 0;
        for (int index = firstRecord; index < firstRecord + RecordsPerStage; index++)
        {
            DateTime now = Rig.Start.AddSeconds(index * NodeRecord.Frames / TargetFramesPerSecond);
            (record.Node, record.Sequence, record.Input) = (1 + (index % Nodes), index / Nodes, random.Next(3));

            // Each node's pulses lie seconds apart, as in a backlog, so that each is a trigger to be judged.
            record.Ticks = Rig.Start.AddSeconds((3 * record.Sequence) + random.NextDouble()).Ticks;
            record.SnrQ4 = record.PeakCounts = random.Next(64, 4000);
            record.Energy.SetPulse(record.PeakCounts * record.PeakCounts, 500_000);
            record.Write(transfer.Fields);
            transfer.Send(FrameId.Of(Priority.Fresh, record.Kind, record.Sequence, record.Node), NodeRecord.Frames);
            while (transfer.Remaining > 0)
            {
                transfer.TakeFrame(frame);
                collector.Receive(frame, now);
            }

            if (index % 256 == 0)
            {
                for (collector.Poll(now); collector.TryNextFrame(frame); sent++)
                {
                }
            }
        }

        return sent;
    }
}
