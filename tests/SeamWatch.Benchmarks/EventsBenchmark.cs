using System.Diagnostics;
using SeamWatch.Surface.Tests.Processing;

namespace SeamWatch.Benchmarks;

/// <summary>What the event stage costs for a whole shift at once, and then for each new pulse as it comes.</summary>
internal static class EventsBenchmark
{
    private const int Minutes = 480, Updates = 500;

    public static void Run()
    {
        using var rig = new EventRig();
        List<MadePulse> shift = EventRig.Shift(seed: 1, Minutes, tremors: 0.5, cracks: 20, strays: 1);
        rig.Store(shift);
        double seconds = CpuSeconds(rig.Reprocess);
        Console.WriteLine($"{shift.Count} detections into {rig.Events().Count} events: {seconds:F1} CPU-seconds");

        seconds = CpuSeconds(() =>
        {
            for (int update = 0; update < Updates; update++)
            {
                rig.Add([new MadePulse("G0", (60 * Minutes) + (3 * update))]);
            }
        });
        Console.WriteLine($"one more detection: {1000 * seconds / Updates:F1} ms");
    }

    private static double CpuSeconds(Action work)
    {
        TimeSpan before = Process.GetCurrentProcess().TotalProcessorTime;
        work();
        return (Process.GetCurrentProcess().TotalProcessorTime - before).TotalSeconds;
    }
}
