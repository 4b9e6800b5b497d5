using System.Globalization;
using SeamWatch.Analysis.Energy;
using SeamWatch.Analysis.Tests.Energy;

namespace SeamWatch.Benchmarks;

/// <summary>A year of hours from four geophones: `energy invert` beside SciPy's solving alone.</summary>
internal static class InversionSpeedBenchmark
{
    private const int Hours = 8760;

    // It starts each hour from the last one's γ, as anyone who minded the time would.
    private const string SciPy = """
        import sys, time, math
        import numpy as np
        from scipy.integrate import quad
        from scipy.optimize import least_squares
        rows = np.loadtxt(sys.argv[1], delimiter=',', skiprows=1)[:, 1:]
        def gain(d, gamma):
            def integrand(x):
                r = math.hypot(x, d)
                return math.exp(-gamma * r) * (0.111 + x / r) ** 2 / r
            return 187.3131 * d * quad(integrand, 0, 200)[0] / (200 * 2.5)
        began, start = time.process_time(), [math.log(300), 0.02]
        for eu in rows:
            misfit = lambda p: p[0] + np.log([gain(d, p[1]) for d in (30, 60, 90, 120)]) - np.log(eu)
            start = least_squares(misfit, start, bounds=([-np.inf, 0], [np.inf, 0.2]), x_scale=[1, 0.01]).x
            print(math.exp(start[0]))
        print(time.process_time() - began)
        """;

    public static void Run()
    {
        using var folder = new ScratchFolder();
        SimulatedFace year = SimulatedFace.Run(1, hours: Hours);
        var ares = new AresSystem();
        string Readings(IEnumerable<double> fluxes) =>
            string.Join(',', fluxes.Zip(year.Distances, (flux, ahead) => flux * ares.EuPerFlux(ahead)));
        string rows = string.Concat(year.Fluxes.Select((fluxes, hour) => $"{hour},{Readings(fluxes)}\n"));
        string path = folder.Write("year.csv", "period,eu1,eu2,eu3,eu4\n" + rows);
        string[] call = ["energy", "invert", path, "--face-length", "200", "--face-height", "2.5", "--distances",
            "30,60,90,120", "--format", "csv"];

        double solving = Enumerable.Range(0, 10).Min(_ => Seconds(() => Inversion.Smooth(year.Readings())));
        double command = Enumerable.Range(0, 10)
            .Min(_ => Seconds(() => Cli.Program.Run(call, TextWriter.Null, Console.Error)));
        double process = Enumerable.Range(0, 3).Min(_ =>
        {
            long began = System.Diagnostics.Stopwatch.GetTimestamp();
            Peer.Run("dotnet", [typeof(Cli.Program).Assembly.Location, .. call]);
            return System.Diagnostics.Stopwatch.GetElapsedTime(began).TotalSeconds;
        });
        double[] printed =
        [
            .. Peer.Run("/usr/bin/python3", "-c", SciPy, path).Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(line => double.Parse(line, CultureInfo.InvariantCulture)),
        ];
        double difference = Inversion.Smooth(year.Readings(), new InversionOptions { Smoothing = false }).Zip(printed)
            .Where(pair => pair.First.Suspect is null)
            .Max(pair => Math.Abs((pair.First.EnergyJoules!.Value.Value / pair.Second) - 1));

        Console.WriteLine($"SciPy, quad with least_squares, no smoothing or intervals: {printed[^1]:F1} s of CPU");
        void Print(string what, double seconds) =>
            Console.WriteLine($"{what}: {seconds:F3} s, {printed[^1] / seconds:F0} times faster");
        Print("Our solving, with screening, smoothing and intervals (CPU; target 50)", solving);
        Print("The same with reading and printing the table (CPU)", command);
        Print("The same as a new process, with the runtime's start and compiling (wall clock)", process);
        Console.WriteLine($"Largest difference from SciPy in an unsmoothed E: {difference:0.0e0}");
    }

    private static double Seconds(Action work)
    {
        TimeSpan before = Environment.CpuUsage.TotalTime;
        work();
        return (Environment.CpuUsage.TotalTime - before).TotalSeconds;
    }
}
