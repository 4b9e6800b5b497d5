namespace SeamWatch.Tests;

/// <summary>Made-up records whose onsets and energies are known. Times are in samples.</summary>
internal static class Records
{
    /// <summary>Gaussian noise of this RMS: white, or reddened by one pole.</summary>
    public static double[] Noise(int samples, double rms, int seed, double pole = 0)
    {
        var random = new Random(seed);
        double[] noise = new double[samples];
        double state = 0;
        for (int index = 0; index < samples; index++)
        {
            double draw =
                Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
            state = (pole * state) + (Math.Sqrt(1 - (pole * pole)) * draw);
            noise[index] = rms * state;
        }

        return noise;
    }

    /// <summary>
    /// Noise from a resonance, such as a nearby machine makes. The bandwidth is a share of the sample rate.
    /// </summary>
    public static double[] NarrowNoise(int samples, double rms, int seed, double period, double bandwidth)
    {
        double pole = Math.Exp(-Math.PI * bandwidth);
        (double[] cosine, double[] sine) = (Noise(samples, rms, seed, pole), Noise(samples, rms, seed + 1000, pole));
        return [.. cosine.Select((value, index) =>
            (value * Math.Cos(2 * Math.PI * index / period)) + (sine[index] * Math.Sin(2 * Math.PI * index / period)))];
    }

    /// <summary>Adds a damped sine, and returns the sum of its squares.</summary>
    /// <param name="decay">The time in which it falls by e.</param>
    public static double AddRinging(this double[] record, double onset, double amplitude, double period, double decay)
    {
        double energy = 0;
        for (int index = (int)Math.Ceiling(onset); index < Math.Min(record.Length, onset + (20 * decay)); index++)
        {
            double value =
                amplitude * Math.Exp(-(index - onset) / decay) * Math.Sin(2 * Math.PI * (index - onset) / period);
            record[index] += value;
            energy += value * value;
        }

        return energy;
    }

    public static double[] Plus(this double[] record, Func<int, double> more) =>
        [.. record.Select((value, index) => value + more(index))];
}
