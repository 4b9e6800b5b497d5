namespace SeamWatch.Analysis.Vibration;

/// <summary>What a building feels of a tremor: the figures on which scales of damage are built.</summary>
/// <param name="PeakVelocity">The largest length of the horizontal velocity vector.</param>
/// <param name="PeakAcceleration">The same of acceleration.</param>
/// <param name="DurationSeconds">
/// From 5% to 95% of the horizontal ∫v²dt, less the noise's. Null if nothing stands clear.
/// </param>
internal sealed record Shaking(double PeakVelocity, double PeakAcceleration, double? DurationSeconds)
{
    private const double LeastContrast = 20;

    /// <summary>Central differences of the eighth order, which are within 1% up to a quarter of the rate.</summary>
    private static readonly double[] Differences = [4.0 / 5, -1.0 / 5, 4.0 / 105, -1.0 / 280];

    /// <summary>From two horizontal components at right angles, sample for sample.</summary>
    public static Shaking OfVelocity(double[] first, double[] second, double rateHz)
    {
        double[][] velocity = [Background.Level(first), Background.Level(second)];
        return Of(velocity, Array.ConvertAll(velocity, each => Derivative(each, rateHz)), rateHz);
    }

    public static Shaking OfAcceleration(double[] first, double[] second, double rateHz)
    {
        double[][] acceleration = [Background.Level(first), Background.Level(second)];
        return Of(
            Array.ConvertAll(acceleration, each => Sensors.Deconvolution.OfAccelerometer(each, rateHz).Ground()),
            acceleration, rateHz);
    }

    private static Shaking Of(double[][] velocity, double[][] acceleration, double rateHz)
    {
        static double[] Power(double[][] pair) => [.. pair[0].Zip(pair[1], (a, b) => (a * a) + (b * b))];
        double[] power = Power(velocity);
        return new Shaking(Math.Sqrt(power.Max()), Math.Sqrt(Power(acceleration).Max()), StrongSamples(power) / rateHz);
    }

    private static double? StrongSamples(double[] power)
    {
        double quiet = Background.Quiet(power);
        (int start, int end) = Background.Loudest(power, quiet);
        if (power.Max() <= LeastContrast * quiet || end == start)
        {
            return null;
        }

        double total = 0;
        double[] rising = Array.ConvertAll(power[start..end], each => total += each - quiet);
        return Array.FindIndex(rising, sum => sum >= 0.95 * total)
            - Array.FindIndex(rising, sum => sum >= 0.05 * total);
    }

    private static double[] Derivative(double[] samples, double rateHz)
    {
        double[] slopes = new double[samples.Length];
        for (int index = 0; index < slopes.Length; index++)
        {
            for (int reach = 1; reach <= Differences.Length; reach++)
            {
                slopes[index] += Differences[reach - 1] * rateHz
                    * (samples[Math.Min(index + reach, slopes.Length - 1)] - samples[Math.Max(index - reach, 0)]);
            }
        }

        return slopes;
    }
}
