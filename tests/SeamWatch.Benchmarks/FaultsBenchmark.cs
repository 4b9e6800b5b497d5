using SeamWatch.Simulation;
using SeamWatch.Surface.Tests.Collection;

namespace SeamWatch.Benchmarks;

/// <summary>Every fault at once, over many seeds, on nodes whose flash is small enough to fill.</summary>
internal static class FaultsBenchmark
{
    private const int Seeds = 30;
    private const int Seconds = 1200;

    public static void Run()
    {
        long detected = 0, stored = 0, shed = 0, twice = 0, unaccounted = 0, cuts = 0;
        for (int seed = 1; seed <= Seeds; seed++)
        {
            using var rig = new Rig(seed: seed) { Step = TimeSpan.FromMilliseconds(250) };
            cuts += Torment(rig, new Random(seed));
            int nodesShed = rig.Nodes.Sum(node => node.Virtual.Node.Outbox.Pool.Newest.ShedPulses);
            detected += rig.Detected.Count;
            stored += rig.Count("detections");
            shed += nodesShed;
            twice += rig.Count("detections") - rig.Stored().Distinct().Count();
            unaccounted += Math.Max(0, rig.Sent().Except(rig.Stored()).Count() - nodesShed);
        }

        Console.WriteLine(
            $"{Seeds} seeds, {cuts} power cuts and kills: {detected} detected, {stored} stored, "
            + $"{shed} counted as shed; {twice} stored twice and {unaccounted} unaccounted for (target 0 and 0).");
    }

    /// <returns>The number of power cuts and kills.</returns>
    private static int Torment(Rig rig, Random random)
    {
        for (int id = 1; id <= 3; id++)
        {
            RigNode node = rig.Add(id, flash: new FlashModel(30, 512, random.Next()));
            node.Virtual.Flash.CutPowerAfter(random.Next(10_000));
            for (double at = 2; at < Seconds; at += 0.9 + random.NextDouble())
            {
                node.Ground.Shake(at, 200 / (1.001 - random.NextDouble()));
            }
        }

        rig.Bus.Faults = new BusFaults(0.3 * random.NextDouble(), 0.1, 0.1, 0.05);
        int cuts = 0;
        rig.Run(Seconds, () =>
        {
            foreach (RigNode node in rig.Nodes)
            {
                node.Port.Off ^= random.Next(node.Port.Off ? 2000 : 1000) == 0;
                cuts += Revive(node, random.Next(10_000));
            }

            if (random.Next(100) == 0)
            {
                rig.Collector = null;
                cuts++;
            }
        });
        foreach (RigNode node in rig.Nodes)
        {
            node.Port.Off = false;
            node.Virtual.Flash.RestorePower();
        }

        rig.Drain(20_000);
        return cuts;
    }

    private static int Revive(RigNode node, int bytesToNextCut)
    {
        if (node.Virtual.Powered)
        {
            return 0;
        }

        node.Virtual.PowerOn();
        node.Virtual.Flash.CutPowerAfter(bytesToNextCut);
        return 1;
    }
}
