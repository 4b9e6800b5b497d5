using SeamWatch.Analysis.Energy;
using SeamWatch.Analysis.Tests.Energy;

namespace SeamWatch.Benchmarks;

/// <summary>
/// The inversion's error and the coverage of its intervals, on simulated fortnights with 30% scatter.
/// </summary>
internal static class EnergyBenchmark
{
    private const int Fortnights = 40;

    public static void Run()
    {
        Console.WriteLine(
            "Targets: a ratio to the paper's best of at most 0.65 with four geophones; coverage of 85 to 95%.");
        Console.WriteLine(
            "geophones (m)   gamma    RMS ln E  paper's  ratio  covers E, gamma  live: "
            + "RMS  covers E, gamma  false 'disagree'");
        foreach (double[] distances in new[] { SimulatedFace.FourGeophones, [40, 60, 80, 110], [40, 110] })
        {
            foreach (GammaHistory history in Enum.GetValues<GammaHistory>())
            {
                SimulatedFace[] faces =
                    [.. Enumerable.Range(1, Fortnights).Select(seed => SimulatedFace.Run(seed, history, distances))];
                Figures smoothed = Measure(faces, face => Inversion.Smooth(face.Readings()));
                Figures live = Measure(faces[..10], face => [.. Inversion.Filter(face.Readings())]);
                double paper = Math.Sqrt(faces.Average(face => face.PapersBestMeanSquare()));
                Console.WriteLine(
                    $"{string.Join(',', distances),-15} {history,-8} {smoothed.Rms,8:F3} {paper,8:F3} "
                    + $"{smoothed.Rms / paper,6:F2} {smoothed.Energy,9:P0} {smoothed.Gamma,6:P0} {live.Rms,10:F3} "
                    + $"{live.Energy,9:P0} {live.Gamma,6:P0} {smoothed.Flagged,12:P2}");
            }
        }
    }

    private static Figures Measure(SimulatedFace[] faces, Func<SimulatedFace, Emission[]> invert)
    {
        (SimulatedFace Face, Emission[] Results)[] runs = [.. faces.Select(face => (face, invert(face)))];
        return new Figures(
            Math.Sqrt(runs.Average(run => run.Face.MeanSquareLogError(run.Results))),
            runs.Average(run => run.Face.Coverage(run.Results).Energy),
            runs.Average(run => run.Face.Coverage(run.Results).Gamma),
            runs.SelectMany(run => run.Results)
                .Average(result => result.Doubts.HasFlag(EmissionDoubts.Disagree) ? 1.0 : 0));
    }

    private sealed record Figures(double Rms, double Energy, double Gamma, double Flagged);
}
