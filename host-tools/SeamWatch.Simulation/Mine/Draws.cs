using SeamWatch.Analysis;

namespace SeamWatch.Simulation.Mine;

/// <summary>Random numbers and directions for the virtual mine.</summary>
internal static class Draws
{
    /// <summary>
    /// A stream for each purpose. The seed is scrambled, as neighbouring seeds give Random related streams.
    /// </summary>
    public static Random Stream(int seed, long purpose)
    {
        ulong mixed = ((ulong)seed * 0x9E3779B97F4A7C15) + (ulong)purpose;
        mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9;
        mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EB;
        return new Random((int)(mixed >> 33));
    }

    public static double Between(this Random random, double low, double high) =>
        low + ((high - low) * random.NextDouble());

    public static double Gaussian(this Random random) => MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1);

    public static Point3 Direction(this Random random) =>
        Unit(new Point3(random.Gaussian(), random.Gaussian(), random.Gaussian()));

    /// <summary>The times of a Poisson process within one minute.</summary>
    public static IEnumerable<double> Times(this Random random, long minute, double perMinute)
    {
        for (double at = 0; (at -= Math.Log(1 - random.NextDouble()) / perMinute) < 1;)
        {
            yield return (minute + at) * TimeSpan.SecondsPerMinute;
        }
    }

    public static Point3 Unit(Point3 vector) => vector * (1 / vector.Length);

    /// <summary>The direction of what is left of a vector once its part along a unit axis is taken out.</summary>
    public static Point3 Across(Point3 vector, Point3 axis) => Unit(vector - (axis * vector.Dot(axis)));
}
