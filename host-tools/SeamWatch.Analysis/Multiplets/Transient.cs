using System.Numerics.Tensors;

namespace SeamWatch.Analysis.Multiplets;

/// <summary>
/// The strongest transient of a record, found with no time scale or band given: the record is filtered to the octaves
/// in which something stands out of the noise, and the transient is the stretch that gathers most energy above it.
/// </summary>
/// <param name="Samples">The whole record, filtered, in units of its own.</param>
/// <param name="To">Not included.</param>
internal sealed record Transient(float[] Samples, int From, int To, double NoisePower)
{
    public const int FewestSamples = 32;

    /// <summary>Noise is never taken as less than this share of the peak, so that a made-up record has some.</summary>
    private const double LeastNoise = 1e-4;

    /// <summary>Peak over RMS that an octave of plain noise reaches.</summary>
    private const double NoiseCrest = 3;

    /// <param name="onset">The sample of the P onset, where it is known.</param>
    /// <returns>Null if nothing stands out.</returns>
    public static Transient? Find(float[] samples, int? onset = null)
    {
        var octaves = new OctaveBands(samples);
        double floor = Square(LeastNoise * octaves.Bands.Max(band => Peak(band)));
        double Noise(ReadOnlySpan<float> quiet) => Math.Max(floor, MedianPower(quiet));

        // A first look whitens the noise, lest a swell far larger than the event be taken for it.
        Range quiet = onset >= FewestSamples / 2 ? ..onset.Value : ..;
        double[] whitening =
            [.. octaves.Bands.Select((band, index) => Whitening(band, index, Noise(band.AsSpan(quiet))))];
        float[] whitened = octaves.Mix((_, index) => whitening[index]);
        if (!(floor > 0) || Strongest(whitened, quiet, onset) is not { } rough)
        {
            return null;
        }

        quiet = rough.From >= Math.Max(FewestSamples / 2, (rough.To - rough.From) / 16) ? ..rough.From : ..;
        (int from, int to) = rough.Holding(0.01, 0.9);
        float[] filtered = octaves.Mix((band, index) => whitening[index] == 0 ? 0 : WienerWeight(
            TensorPrimitives.SumOfSquares(band.AsSpan(from..to)) / (to - from),
            Noise(band.AsSpan(quiet)),
            cycles: (to - from) / OctaveBands.PeriodOf(index)));
        return Strongest(filtered, quiet, onset);
    }

    public static float Peak(ReadOnlySpan<float> samples) => Math.Abs(TensorPrimitives.MaxMagnitude(samples));

    /// <summary>The stretch between two shares of the energy above the noise. It is never empty.</summary>
    public (int From, int To) Holding(double firstShare, double lastShare) =>
        (Reaching(firstShare), Reaching(lastShare) + 1);

    /// <summary>The sample by which this share of the energy above the noise has come.</summary>
    public int Reaching(double share)
    {
        double left = share * (TensorPrimitives.SumOfSquares(Samples.AsSpan(From..To)) - (NoisePower * (To - From)));
        int index = From;
        while (index < To - 1 && (left -= Square(Samples[index]) - NoisePower) > 0)
        {
            index++;
        }

        return index;
    }

    /// <summary>
    /// 0 for an octave in which nothing stands out. Its ends are left aside, since they ring a little.
    /// </summary>
    private static double Whitening(float[] band, int index, double noisePower)
    {
        int edge = (int)Math.Min(band.Length / 4, 3 * OctaveBands.PeriodOf(index));
        double noise = Math.Sqrt(noisePower);
        return Math.Max(0, (Peak(band.AsSpan(edge..^edge)) / noise) - NoiseCrest) / noise;
    }

    /// <summary>The signal's share of the power, less what chance adds to so few cycles of noise.</summary>
    private static double WienerWeight(double power, double noisePower, double cycles)
    {
        double chance = 1 + (2 / Math.Sqrt(Math.Max(1, cycles))) + (6 / Math.Max(1, cycles));
        return Math.Max(0, 1 - (chance * noisePower / power));
    }

    /// <summary>The run of samples with the greatest sum of power less twice the noise's (Kadane's scan).</summary>
    private static Transient? Strongest(float[] samples, Range quiet, int? onset)
    {
        double noisePower = Math.Max(Square(LeastNoise * Peak(samples)), MedianPower(samples.AsSpan(quiet)));
        double sum = 0, best = 0;
        int start = onset ?? 0, from = 0, to = 0;
        for (int index = start; index < samples.Length; index++)
        {
            sum += Square(samples[index]) - (2 * noisePower);
            if (sum > best)
            {
                (best, from, to) = (sum, start, index + 1);
            }
            else if (sum <= 0 && onset is null)
            {
                (sum, start) = (0, index + 1);
            }
        }

        return best > 0 ? new Transient(samples, from, to, noisePower) : null;
    }

    /// <summary>The variance of Gaussian noise, from the median magnitude, which passing pulses hardly move.</summary>
    private static double MedianPower(ReadOnlySpan<float> samples)
    {
        Span<float> some = stackalloc float[Math.Min(samples.Length, 400)];
        for (int index = 0; index < some.Length; index++)
        {
            some[index] = Math.Abs(samples[(int)((long)index * samples.Length / some.Length)]);
        }

        some.Sort();
        return Square(some[some.Length / 2] / 0.6745);
    }

    private static double Square(double value) => value * value;
}
