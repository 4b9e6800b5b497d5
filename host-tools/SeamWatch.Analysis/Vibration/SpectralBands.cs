using System.Numerics.Tensors;

namespace SeamWatch.Analysis.Vibration;

/// <summary>A peak of the smoothed spectrum, and the valleys on either side of it.</summary>
internal readonly record struct Band(double LowHz, double PeakHz, double HighHz)
{
    /// <summary>A filter's gain. Neighbouring bands share the power at their common edge.</summary>
    public double Gain(double hertz) =>
        1 / Math.Sqrt((1 + Math.Pow(LowHz / hertz, 16)) * (1 + Math.Pow(hertz / HighHz, 16)));
}

/// <summary>Finds the peaks of a ragged spectrum, such as waves that arrive by many paths give.</summary>
internal static class SpectralBands
{
    private const int StepsPerOctave = 24, MostBands = 4;
    private const double SmoothingOctaves = 0.17;

    /// <summary>Two peaks are apart if the power between them falls to this share of the lower.</summary>
    private const double Valley = 0.5;

    /// <summary>What lies further than this factor from a peak is no part of its swing.</summary>
    private const double Reach = 1.8;

    private const double LeastEnergyShare = 0.1;

    /// <param name="lowestHz">Slower swings do not fit in the record.</param>
    public static List<Band> Of(RealSpectrum spectrum, double lowestHz)
    {
        double[] power = spectrum.Power();
        int steps = (int)(StepsPerOctave * Math.Log2(spectrum.Count * spectrum.StepHz / lowestHz));
        double[] hertz = [.. Enumerable.Range(0, Math.Max(steps, 1))
            .Select(step => lowestHz * Math.Pow(2, (double)step / StepsPerOctave))];
        double[] smooth = Array.ConvertAll(
            hertz, centre => Smoothed(power, centre / spectrum.StepHz, lowestHz / 4 / spectrum.StepHz));
        double Energy(int from, int to) => Enumerable.Range(from, to - from).Sum(step => smooth[step] * hertz[step]);

        // Weak peaks are given up, the weakest first, and their bands go to their neighbours.
        List<int> peaks = [.. Enumerable.Range(1, hertz.Length - 1).Where(step => StandsOut(smooth, step))];
        while (peaks.Count > 0)
        {
            int[] edges =
                [0, .. peaks.Zip(peaks.Skip(1),
                    (low, high) => low + TensorPrimitives.IndexOfMin<double>(smooth.AsSpan(low..high))), hertz.Length];
            double[] energies = [.. edges.Zip(edges.Skip(1), Energy)];
            if (peaks.Count <= MostBands && energies.Min() >= LeastEnergyShare * energies.Sum())
            {
                return [.. peaks.Select((peak, index) => new Band(
                    Math.Max(hertz[peak] / Reach, index == 0 ? 0 : hertz[edges[index]]),
                    Centre(power, hertz[peak] / spectrum.StepHz) * spectrum.StepHz,
                    Math.Min(hertz[peak] * Reach, hertz[edges[index + 1] - 1])))];
            }

            peaks.RemoveAt(TensorPrimitives.IndexOfMin<double>(energies));
        }

        return [];
    }

    private static bool StandsOut(double[] smooth, int step)
    {
        bool FallsAway(IEnumerable<double> side) =>
            side.TakeWhile(value => value < smooth[step]).Any(value => value < Valley * smooth[step]);
        return FallsAway(smooth.Skip(step + 1)) && FallsAway(smooth.Take(step).Reverse().Append(0))
            && smooth[step - 1] < smooth[step];
    }

    /// <summary>The mean power about a bin, over a width that grows with frequency.</summary>
    public static double Smoothed(double[] power, double centre, double leastWidth)
    {
        double width = Math.Max(centre * SmoothingOctaves * Math.Log(2), leastWidth);
        (double sum, double weights) = (0, double.Epsilon);
        for (int bin =
            (int)Math.Max(1, centre - (3 * width)); bin < Math.Min(power.Length, centre + (3 * width) + 1); bin++)
        {
            double distance = (bin - centre) / width, weight = Math.Exp(-distance * distance / 2);
            (sum, weights) = (sum + (weight * power[bin]), weights + weight);
        }

        return sum / weights;
    }

    /// <summary>The bin at the middle of the power near a peak, weighted towards its top.</summary>
    private static double Centre(double[] power, double peak)
    {
        int first = (int)(0.8 * peak), count = Math.Min(power.Length, (int)(1.2 * peak) + 2) - first;
        return Enumerable.Range(first, count).Sum(bin => bin * power[bin] * power[bin])
            / Enumerable.Range(first, count).Sum(bin => power[bin] * power[bin]);
    }
}
