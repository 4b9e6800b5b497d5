namespace SeamWatch.Analysis.Tests.Sensors;

/// <summary>
/// Newton's law for masses on springs, integrated by Runge-Kutta. It shares no formula with the sensor models.
/// </summary>
internal static class Mechanics
{
    /// <summary>The case's velocity less the mass's, from rest.</summary>
    public static double[] Seismometer(
        double naturalHz, double damping, Func<double, double> ground, double rateHz, int samples)
    {
        // The state: the case's place, and the mass's place and velocity.
        double radians = Math.Tau * naturalHz;
        return Integrate(
            (time, z) => [ground(time), z[2],
                (radians * radians * (z[0] - z[1])) + (2 * damping * radians * (ground(time) - z[2]))],
            (time, z) => ground(time) - z[2], 3, rateHz, samples, radians * (1 + (2 * damping)));
    }

    /// <summary>The magnet's velocity less the coil's, from rest.</summary>
    public static double[] Geophone(
        (double M1, double K1, double M2, double K2, double C) parts, Func<double, double> ground, double rateHz,
        int samples)
    {
        // The state: the case's place, then the place and velocity of the magnet and of the coil.
        double[] Slopes(double time, double[] z)
        {
            double onCoil = (parts.K2 * (z[1] - z[3])) + (parts.C * (z[2] - z[4]));
            return [ground(time), z[2], ((parts.K1 * (z[0] - z[1])) - onCoil) / parts.M1, z[4], onCoil / parts.M2];
        }

        return Integrate(
            Slopes, (_, z) => z[2] - z[4], 5, rateHz, samples, Math.Sqrt((parts.K1 + parts.K2) / parts.M1));
    }

    public static Func<double, double> DecayingSine(double hertz, double decay, double onset = 0) =>
        time => time < onset ? 0 : Math.Exp(-decay * (time - onset)) * Math.Sin(Math.Tau * hertz * (time - onset));

    public static double[] Sampled(this Func<double, double> signal, double rateHz, int samples) =>
        [.. Enumerable.Range(0, samples).Select(index => signal(index / rateHz))];

    private static double[] Integrate(
        Func<double, double[], double[]> slopes, Func<double, double[], double> output, int size, double rateHz,
        int samples, double fastest)
    {
        int steps = (int)Math.Max(2, Math.Ceiling(15 * fastest / rateHz));
        double step = 1 / rateHz / steps;
        (double[] state, double[] outputs) = (new double[size], new double[samples]);
        double[] Along(double[] slope, double by) => [.. state.Zip(slope, (value, rise) => value + (by * rise))];
        for (int index = 0; index < samples * steps; index++)
        {
            double time = index * step;
            if (index % steps == 0)
            {
                outputs[index / steps] = output(time, state);
            }

            double[] a = slopes(time, state), b = slopes(time + (step / 2), Along(a, step / 2));
            double[] c = slopes(time + (step / 2), Along(b, step / 2)), d = slopes(time + step, Along(c, step));
            state = Along([.. a.Select((first, at) => first + (2 * b[at]) + (2 * c[at]) + d[at])], step / 6);
        }

        return outputs;
    }
}
