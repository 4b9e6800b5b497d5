using System.Diagnostics;
using MathNet.Numerics.Statistics;
using SeamWatch.Analysis.Tests.Vibration;
using SeamWatch.Analysis.Vibration;

namespace SeamWatch.Benchmarks;

/// <summary>How well the resonances of simulated records come back, and how often noise passes for one.</summary>
internal static class VibrationBenchmark
{
    private const int Count = 100;

    public static void Run()
    {
        Console.WriteLine(
            $"{Count} records a row. The error is the worst of any f0, α or A, in either domain. Noise is RMS over A.");
        Console.WriteLine($"{"",-32} target  median  within  missed unflagged  ms each");
        foreach ((string name, double target, Func<int, SwingRecord> draw) in new (string, double,
            Func<int, SwingRecord>)[]
        {
            ("one, 2% noise", 0.05, seed => SwingRecord.Draw(seed, 1, 0.02)),
            ("one, 5% noise", 0.05, seed => SwingRecord.Draw(seed, 1, 0.05)),
            ("one, 10% noise", 0.05, seed => SwingRecord.Draw(seed, 1, 0.1)),
            ("two, 5% noise", 0.1, seed => SwingRecord.Draw(seed, 2, 0.05)),
            ("two overlapping, 2% noise", 0.1, seed => SwingRecord.Draw(seed, 2, 0.02, overlapping: true)),
            ("three, 2% noise", 0.1, seed => SwingRecord.Draw(seed, 3, 0.02)),
            ("three overlapping, 2% noise", 0.1, seed => SwingRecord.Draw(seed, 3, 0.02, overlapping: true)),
            ("one and a spike, 2% noise", 0.15,
                seed => SwingRecord.Draw(seed, 1, 0.02).WithSpike(seed % 5 * 0.04, seed / 5 % 3)),
        })
        {
            TimeSpan before = Process.GetCurrentProcess().TotalProcessorTime;
            (double Error, bool Flagged)[] found =
            [
                .. from record in Enumerable.Range(100, Count).Select(draw)
                   let fit = record.Fit()
                   select (record.WorstError(fit),
                       (fit.Doubts & (VibrationDoubts.Noisy | VibrationDoubts.Diffuse)) != 0),
            ];
            double milliseconds = (Process.GetCurrentProcess().TotalProcessorTime - before).TotalMilliseconds / Count;
            Console.WriteLine($"{name,-32}{target,7:P0}{found.Select(each => each.Error).Median(),8:P1}"
                + $"{found.Count(each => each.Error <= target),8}"
                + $"{found.Count(each => each.Error > target && !each.Flagged),18}{milliseconds,9:F0}");
        }

        foreach ((string name, Func<int, double[]> draw) in new (string, Func<int, double[]>)[]
        {
            ("white", seed => Records.Noise(3000, 1, seed)),
            ("red", seed => Records.Noise(3000, 1, seed, pole: 0.98)),
            ("narrow-band", seed => Records.NarrowNoise(3000, 1, seed, period: 50, bandwidth: 0.004)),
        })
        {
            int fooled = Enumerable.Range(100, Count).Count(seed => VibrationFit.Of(draw(seed), 500).Resonances.Any());
            Console.WriteLine($"{name} noise alone: {fooled} have figures");
        }
    }
}
