using System.Numerics.Tensors;

namespace SeamWatch.Analysis.Multiplets;

/// <summary>What must be seen to in a record before it is filtered.</summary>
internal static class RawSamples
{
    /// <summary>
    /// A copy in which each lone wild sample is replaced: glitches are alike, and would make a multiplet.
    /// </summary>
    public static double[] WithoutGlitches(double[] samples)
    {
        const int Reach = 6;
        const double Wildness = 8;
        double[] mended = [.. samples];
        for (int index = Reach; index < samples.Length - Reach; index++)
        {
            double between = (samples[index - 1] + samples[index + 1]) / 2;
            double bound = Math.Abs(samples[index] - between) / Wildness;
            int step = 1;
            while (step <= Reach
                && Math.Abs(samples[index - step] - between) < bound
                && Math.Abs(samples[index + step] - between) < bound)
            {
                step++;
            }

            if (step > Reach)
            {
                mended[index] = between;
            }
        }

        return mended;
    }

    /// <summary>About their mean and with a peak of 1, so that nothing later depends on gain or units.</summary>
    public static float[] Normalised(double[] samples)
    {
        double mean = samples.Average();
        double peak = Math.Max(TensorPrimitives.Max(samples) - mean, mean - TensorPrimitives.Min(samples));
        return Array.ConvertAll(samples, sample => peak > 0 ? (float)((sample - mean) / peak) : 0);
    }

    /// <summary>Whether the record meets one limit three times, more abruptly than a rounded crest would.</summary>
    public static bool IsClipped(double[] samples)
    {
        double quantum = double.PositiveInfinity;
        for (int index = 1; index < samples.Length; index++)
        {
            double step = Math.Abs(samples[index] - samples[index - 1]);
            quantum = step > 0 ? Math.Min(quantum, step) : quantum;
        }

        double mean = samples.Average(), top = TensorPrimitives.Max(samples), bottom = TensorPrimitives.Min(samples);
        return Array.Exists([top, bottom], limit => Math.Abs(limit - mean) > (top - bottom) / 5
            && samples.AsSpan().Count(limit) >= 3
            && Enumerable.Range(1, samples.Length - 1).Any(
                index => samples[index] == limit && Math.Abs(limit - samples[index - 1]) > 8 * quantum));
    }
}
