using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;

namespace SeamWatch.Analysis;

/// <summary>Tells a record's offset, drift and noise from what happens in it. No quiet lead-in is needed.</summary>
internal static class Background
{
    private const int Blocks = 24, ShortestBlock = 16;

    /// <summary>What is this far under the peak in power counts as quiet, even in a record with no noise.</summary>
    private const double QuietestShare = 1e-6;

    /// <summary>
    /// The record less a line through its blocks' medians (Theil and Sen), which no swing or spike can tilt.
    /// </summary>
    public static double[] Level(ReadOnlySpan<double> samples)
    {
        double[] level = samples.ToArray();
        int size = BlockSize(level.Length);
        double[] medians =
            [.. level.Chunk(size).Select(ArrayStatistics.MedianInplace).Take(Math.Max(1, level.Length / size))];
        double slope = medians
            .SelectMany((first, at) => medians.Skip(at + 1).Select((later, gap) => (later - first) / (gap + 1)))
            .DefaultIfEmpty().Median() / size;
        double offset = level.Select((value, index) => value - (slope * index)).Median();
        for (int index = 0; index < level.Length; index++)
        {
            level[index] -= offset + (slope * index);
        }

        return level;
    }

    public static double[] Squares(double[] samples) => Array.ConvertAll(samples, value => value * value);

    /// <summary>The mean of each of some two dozen equal blocks.</summary>
    public static double[] BlockMeans(double[] values)
    {
        int size = BlockSize(values.Length);
        return
        [
            .. Enumerable.Range(0, values.Length / size)
                .Select(block => TensorPrimitives.Sum<double>(values.AsSpan(block * size, size)) / size),
        ];
    }

    /// <summary>The mean power of the quieter part of a record.</summary>
    public static double Quiet(double[] power) =>
        Math.Max(BlockMeans(power).Quantile(0.2), QuietestShare * power.Max());

    /// <summary>
    /// The stretch with the most energy over twice the quiet level's (Kadane's largest sum). It may be empty.
    /// </summary>
    public static (int Start, int End) Loudest(double[] power, double quiet)
    {
        (double most, double sum, int start, (int, int) loudest) = (0, 0, 0, (0, 0));
        for (int index = 0; index < power.Length; index++)
        {
            sum += power[index] - (2 * quiet);
            if (sum <= 0)
            {
                (sum, start) = (0, index + 1);
            }
            else if (sum > most)
            {
                (most, loudest) = (sum, (start, index + 1));
            }
        }

        return loudest;
    }

    private static int BlockSize(int samples) => Math.Max(Math.Clamp(samples, 1, ShortestBlock), samples / Blocks);
}
