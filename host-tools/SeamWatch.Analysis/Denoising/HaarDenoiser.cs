using MathNet.Numerics.Statistics;

namespace SeamWatch.Analysis.Denoising;

/// <summary>
/// Denoising by thresholding Haar details, after Wyżgolik. The transform is undecimated, so the result has no blocks
/// and does not depend on where a pulse falls. Each level has its own threshold, so coloured noise is dealt with too.
/// </summary>
internal static class HaarDenoiser
{
    /// <summary>What lies under a 128th of the sample rate passes untouched.</summary>
    private const int Levels = 6;

    /// <summary>Gaussian noise passes this many standard deviations once in 2,000 details.</summary>
    private const double ThresholdDeviations = 3.5;

    private const double DeviationsPerMedianModulus = 1.4826;

    /// <summary>The noise is measured afresh in stretches of about this length, which also bounds the memory.</summary>
    private const int StretchSamples = 1 << 15;

    private const int Margin = 1 << Levels;

    /// <summary>The noise is judged from the median detail, so most of each stretch must be noise.</summary>
    public static double[] Apply(double[] samples)
    {
        double[] clean = new double[samples.Length];
        int stretches = Math.Max(Math.Sign(samples.Length), samples.Length / StretchSamples);
        for (long stretch = 0; stretch < stretches; stretch++)
        {
            int from = (int)(stretch * samples.Length / stretches);
            int to = (int)((stretch + 1) * samples.Length / stretches);
            double[] padded = [.. Enumerable.Range(from - Margin, to - from + (2 * Margin))
                .Select(index => Mirrored(samples, index))];
            Array.Copy(Clean(padded, 1), Margin, clean, from, to - from);
        }

        return clean;
    }

    private static double Mirrored(double[] samples, int index)
    {
        long period = 2L * samples.Length;
        long place = ((index % period) + period) % period;
        return samples[Math.Min(place, period - 1 - place)];
    }

    /// <summary>
    /// Splits off the details between samples <paramref name="step"/> apart, and cleans the means in turn.
    /// </summary>
    private static double[] Clean(double[] wave, int step)
    {
        if (step == Margin)
        {
            return wave;
        }

        double[] details = new double[wave.Length - step];
        double[] means = new double[details.Length];
        for (int index = 0; index < details.Length; index++)
        {
            details[index] = (wave[index] - wave[index + step]) / 2;
            means[index] = wave[index] - details[index];
        }

        double threshold = ThresholdDeviations * DeviationsPerMedianModulus * details.Select(Math.Abs).Median();
        means = Clean(means, 2 * step);

        // A sample is in two pairs, and each gives half of it. The ends, which are in one, lie in the margin.
        double[] clean = new double[wave.Length];
        for (int index = 0; index < details.Length; index++)
        {
            double detail = Math.Abs(details[index]) > threshold ? details[index] : 0;
            clean[index] += (means[index] + detail) / 2;
            clean[index + step] += (means[index] - detail) / 2;
        }

        return clean;
    }
}
