using System.Diagnostics;
using SeamWatch.Analysis.Location;
using SeamWatch.Analysis.Tests.Location;

namespace SeamWatch.Benchmarks;

/// <summary>How near the locator comes to simulated sources, and how often its 90% ellipsoid holds them.</summary>
internal static class LocationBenchmark
{
    private const int Count = 1000;

    public static void Run()
    {
        var usual = new LocationTrials();
        Console.WriteLine($"{Count} sources a row. Targets: a median error under 1%, and 90% covered.");
        Console.WriteLine($"{"",-44}  error covered  mirror   depth outlier  silent  ms each");
        foreach ((string name, LocationTrials trials) in new[]
        {
            ("10 stations, P, 1 ms", usual),
            ("P and S", usual with { WithS = true }),
            ("6 stations", usual with { Stations = 6 }),
            ("30 stations", usual with { Stations = 30 }),
            ("each path's speed 1% out", usual with { PathError = 0.01 }),
            ("picks 3 times worse than stated", usual with { NoiseSeconds = 0.003 }),
            ("one wrong pick of 8", usual with { Stations = 8, WrongPicks = 1 }),
            ("two wrong picks of 10", usual with { WrongPicks = 2 }),
            ("four wrong picks of 16", usual with { Stations = 16, WrongPicks = 4 }),
            ("50 m array, 0.05 ms", usual with
            {
                WidthMetres = 50, HeightMetres = 20, DepthRangeMetres = 7,
                NoiseSeconds = 5e-5, StatedErrorSeconds = 5e-5,
            }),
            ("flat array", usual with { HeightMetres = 0 }),
            ("flat array, depth held",
                usual with { HeightMetres = 0, Settings = new LocatorSettings { HeldZMetres = 20 } }),
        })
        {
            TimeSpan before = Process.GetCurrentProcess().TotalProcessorTime;
            LocationTrials.Outcome found = trials.Run(Count);
            double milliseconds = (Process.GetCurrentProcess().TotalProcessorTime - before).TotalMilliseconds / Count;
            Console.WriteLine(
                $"{name,-44}{found.MedianError,7:P2}{found.Covered,8:P1}{found.Mirror,8:P0}{found.DepthUnresolved,8:P0}"
                + $"{found.Outliers,8:P0}{found.SilentlyWrong,8:P1}{milliseconds,9:F1}");
        }
    }
}
