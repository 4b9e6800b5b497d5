using MathNet.Numerics.Distributions;
using SeamWatch.Analysis.Multiplets;

namespace SeamWatch.Analysis.Tests.Multiplets;

/// <summary>Made-up events as sums of wavelets, which can be evaluated at any instant and so shifted exactly.</summary>
internal static class Bursts
{
    /// <summary>A P and a stronger S, each with a coda, at about ten samples a period and with a peak of 1.</summary>
    public static double[] Event(
        int source, double onset = 300, double noise = 0, int noiseSeed = 0, int length = 1000, double stretch = 1)
    {
        var random = new Random(source);
        double sLag = random.Next(60, 160);
        double[] samples = new double[length];
        for (int wavelet = 0; wavelet < 60; wavelet++)
        {
            double late = wavelet < 2 ? 0 : 200 * random.NextDouble(), period = 7 + (7 * random.NextDouble());
            double size = (wavelet % 2 == 0 ? 1 : 2.5) * Math.Exp(-late / 70) * (random.Next(2) - 0.5);
            double centre = onset + (stretch * (late + (wavelet % 2 * sLag) + 12)), reach = 4 * period * stretch;
            for (int index = (int)(centre - reach); index < centre + reach; index++)
            {
                double cycles = (index - centre) / stretch / period;
                samples[index] += size * Math.Exp(-cycles * cycles) * double.SinPi(2 * cycles);
            }
        }

        double peak = samples.Max(Math.Abs);
        var hiss = new Random(1_000_003 * (noiseSeed + 1));
        return Array.ConvertAll(samples, sample => (sample / peak) + (noise * Normal.Sample(hiss, 0, 1)));
    }

    public static RawRecord Record(double[] samples, string channel = "Z", double rateHz = 500) =>
        new(channel, DateTime.UnixEpoch, rateHz, samples);

    /// <summary>
    /// One event for each list of sources, which names its waveform on each channel; 0 leaves the channel out.
    /// </summary>
    public static ScreenedEvent[] Events(params int[][] sources) =>
        [.. sources.Select((channels, index) => RecordScreen.Screen(
        channels.Index().Where(channel => channel.Item > 0).Select(channel => Record(
            Event(channel.Item, 200 + (17.3 * (index % 10)), 0.02, (10 * index) + channel.Index),
            $"C{channel.Index}"))))];
}
