using SeamWatch.Analysis.Location;

namespace SeamWatch.Analysis.Multiplets;

/// <summary>
/// The line of the P wave's motion at a three-component station. Its error is that of the noise alone: a sensor that is
/// badly aimed, or a bent ray, turns two neighbouring events alike.
/// </summary>
internal readonly record struct RayDirection(Point3 Axis, double ErrorRadians)
{
    private const double LeastErrorRadians = 0.002;

    /// <param name="channels">Of one length and one unit, with no offset.</param>
    /// <returns>
    /// Null unless the axes span three dimensions, and there is noise before the onset and motion after it.
    /// </returns>
    public static RayDirection? Of(IReadOnlyList<(Point3 Axis, double[] Samples)> channels, int onset, int length)
    {
        if (GroundMotion.Vectors(channels) is not { } vectors || onset < 8 || onset + length > vectors.Length)
        {
            return null;
        }

        Symmetric3 Scatter(int from, int count) => vectors.Skip(from).Take(count)
            .Aggregate(default(Symmetric3), (sum, vector) => sum + Symmetric3.Outer(vector, 1));

        (double Value, Point3 Axis)[] motion = Scatter(onset, length).Eigen();
        double noise = Scatter(0, onset - 2).Trace / 3 / (onset - 2);

        // Whatever else moves across the ray in this window counts as noise too.
        double across = Math.Max(noise, (motion[0].Value + motion[1].Value) / 2 / length);
        return motion[2].Value > 10 * across * length
            ? new RayDirection(motion[2].Axis, double.Hypot(LeastErrorRadians, Math.Sqrt(2 * across / motion[2].Value)))
            : null;
    }

    /// <summary>A push and a pull look alike, so the sign is taken from a rough direction.</summary>
    public Point3 Towards(Point3 rough) => Axis.Dot(rough) < 0 ? Axis * -1 : Axis;
}
