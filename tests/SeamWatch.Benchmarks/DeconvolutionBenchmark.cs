using SeamWatch.Analysis.Sensors;
using SeamWatch.Analysis.Tests.Sensors;

namespace SeamWatch.Benchmarks;

/// <summary>
/// How well a decaying sine under a sensor's resonance comes back, from a record made by integrating Newton's law.
/// </summary>
internal static class DeconvolutionBenchmark
{
    private const int Draws = 20;

    public static void Run()
    {
        Console.WriteLine(
            $"The worst errors of {Draws} draws of noise, whose RMS is a share of the record's peak. Target: 3%.");
        Console.WriteLine("sensor Hz  sine Hz   noise    peak  energy");
        foreach ((double naturalHz, double hertz, double decay, double rateHz) in
            new[] { (28.0, 14.0, 8.0, 2000.0), (28, 7, 5, 2000), (4.5, 2, 1, 500), (4.5, 1, 0.5, 500) })
        {
            int samples = (int)(12 / decay * rateHz);
            Func<double, double> ground = Mechanics.DecayingSine(hertz, decay, onset: 2 / decay);
            double[] clean = Mechanics.Seismometer(naturalHz, 0.7, ground, rateHz, samples);
            double[] truth = ground.Sampled(rateHz, samples);
            foreach (double noise in new[] { 1e-4, 1e-3, 1e-2 })
            {
                double[][] restored = [.. Enumerable.Range(0, Draws).Select(seed => new Deconvolution(
                    Records.Noise(samples, noise * clean.Max(), seed).Plus(index => clean[index]),
                    rateHz,
                    new Sensor(naturalHz, 0.7))
                        .Ground())];
                double Worst(Func<double[], double> measure) =>
                    restored.Max(each => Math.Abs((measure(each) / measure(truth)) - 1));
                double peak = Worst(each => each.Max(Math.Abs));
                double energy = Worst(each => each.Sum(value => value * value));
                Console.WriteLine($"{naturalHz,9}{hertz,9}{noise,8:P2}{peak,8:P1}{energy,8:P1}");
            }
        }
    }
}
