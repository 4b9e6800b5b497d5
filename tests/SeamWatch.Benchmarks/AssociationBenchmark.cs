using System.Diagnostics;
using SeamWatch.Analysis.Tests.Association;

namespace SeamWatch.Benchmarks;

/// <summary>
/// How many simulated events association finds among missed, false and S triggers, and how many it invents.
/// </summary>
internal static class AssociationBenchmark
{
    private const int Count = 200;

    public static void Run()
    {
        var usual = new AssociationTrials();
        Console.WriteLine(
            $"{Count} networks a row; unless it says otherwise, 12 stations over 1.5 km, "
            + "15% of P missed, half of S heard.");
        Console.WriteLine($"{"",-44}  found   extra  ms each");
        foreach ((string name, AssociationTrials trials) in new[]
        {
            ("one event", usual),
            ("the speed of S unknown", usual with { KnowsVs = false, TriggeredS = 0.9 }),
            ("40 m wide", usual with { WidthMetres = 40 }),
            ("8 km wide, flat", usual with { WidthMetres = 8000, Flat = true }),
            ("5 stations, none missed", usual with { Stations = 5, MissedP = 0 }),
            ("40 stations", usual with { Stations = 40 }),
            ("each path's speed 8% out", usual with { PathError = 0.08 }),
            ("half of P missed, all S heard", usual with { MissedP = 0.5, TriggeredS = 1 }),
            ("5 false triggers a station", usual with { FalseTriggers = 5 }),
            ("two events within one crossing", usual with { SecondWithin = 1 }),
            ("the same, the speed of S unknown", usual with { SecondWithin = 1, KnowsVs = false }),
        })
        {
            TimeSpan before = Process.GetCurrentProcess().TotalProcessorTime;
            AssociationTrials.Outcome found = trials.Run(Count);
            double milliseconds = (Process.GetCurrentProcess().TotalProcessorTime - before).TotalMilliseconds / Count;
            Console.WriteLine($"{name,-44}{found.Found,7:P0}{found.Extra,8:P1}{milliseconds,9:F1}");
        }
    }
}
