namespace SeamWatch.Analysis.Location;

/// <summary>The P wave's line of motion at a station, and the S that follows it.</summary>
/// <param name="Axis">A unit vector along the ray. A push and a pull look alike, so its sign means nothing.</param>
/// <param name="AxisErrorRadians">One standard deviation.</param>
/// <param name="SMinusPSeconds">Null if no clear S was found.</param>
internal sealed record Polarisation(Point3 Axis, double AxisErrorRadians, double? SMinusPSeconds, double SErrorSeconds);

/// <summary>The velocity of the ground at one three-component station, as vectors in the mine's grid.</summary>
internal sealed class GroundMotion(Point3[] samples, double rateHz)
{
    private const int FewestSamples = 4;

    /// <summary>S must raise the energy across the ray by this factor, and most of its motion must be across.</summary>
    private const double SContrast = 5, STransverseShare = 0.6;

    /// <summary>No sensor is aimed, and no ray runs straight, to better than some three degrees.</summary>
    private const double LeastAxisErrorRadians = 0.05;

    /// <param name="channels">Of one length and one unit, with no offset.</param>
    /// <returns>Null unless the axes span all three dimensions.</returns>
    public static GroundMotion? From(IReadOnlyList<(Point3 Axis, double[] Samples)> channels, double rateHz) =>
        Vectors(channels) is { } vectors ? new GroundMotion(vectors, rateHz) : null;

    /// <summary>Each sample's motion in the mine's grid, whatever the channels' axes.</summary>
    /// <returns>Null unless the axes span all three dimensions.</returns>
    public static Point3[]? Vectors(IReadOnlyList<(Point3 Axis, double[] Samples)> channels)
    {
        Symmetric3 span =
            channels.Aggregate(default(Symmetric3), (sum, channel) => sum + Symmetric3.Outer(channel.Axis, 1));
        if (span.Eigen()[0].Value < 0.1)
        {
            return null;
        }

        var samples = new Point3[channels[0].Samples.Length];
        foreach ((Point3 axis, double[] values) in channels)
        {
            Point3 dual = span.Inverse() * axis;
            for (int index = 0; index < samples.Length; index++)
            {
                samples[index] += dual * values[index];
            }
        }

        return samples;
    }

    /// <param name="pSample">The P onset.</param>
    /// <param name="latestSSeconds">After P: how far to look for the S.</param>
    /// <returns>Null if the record ends too soon after P, or is flat.</returns>
    public Polarisation? Analyse(double pSample, double latestSSeconds)
    {
        int p = (int)Math.Ceiling(pSample), end = (int)Math.Min(samples.Length, pSample + (latestSSeconds * rateHz));
        int cycle = p < 0 ? 0 : FirstCycle(p, end);
        if (cycle == 0)
        {
            return null;
        }

        var spread = Scatter(p, p + cycle).Eigen();
        Point3 axis = spread[2].Axis;
        double across = Math.Max(0, spread[0].Value + spread[1].Value) / spread[2].Value;
        double axisError = double.Hypot(LeastAxisErrorRadians, Math.Sqrt(across / 2));
        return PickS(axis, p, cycle, end) is (int s, double errorSamples)
            ? new Polarisation(axis, axisError, (s - 0.5 - pSample) / rateHz, errorSamples / rateHz)
            : new Polarisation(axis, axisError, null, 0);
    }

    /// <summary>
    /// The samples in P's first swing out and back, which no reflection or S has yet disturbed; 0 if none.
    /// </summary>
    private int FirstCycle(int p, int end)
    {
        double noise = Math.Sqrt(Noise(p));
        Point3 swing = default;
        int turns = 0;
        for (int index = p; index < end; index++)
        {
            if (samples[index].Length <= 2 * noise)
            {
                continue;
            }

            if (samples[index].Dot(swing) < 0 && ++turns >= 2 && index - p >= FewestSamples)
            {
                return index - p;
            }

            swing = samples[index].Dot(swing) < 0 || samples[index].Length > swing.Length ? samples[index] : swing;
        }

        return 0;
    }

    /// <summary>Akaike's criterion on the energy across the ray, up to that energy's peak.</summary>
    private (int Sample, double ErrorSamples)? PickS(Point3 axis, int p, int cycle, int end)
    {
        double[] sums = new double[end + 1];
        for (int index = p; index < end; index++)
        {
            sums[index + 1] =
                sums[index] + Math.Max(0, samples[index].Dot(samples[index]) - Math.Pow(samples[index].Dot(axis), 2));
        }

        double Mean(int from, int to) => (sums[to] - sums[from]) / (to - from);
        if (end - p < 3 * cycle)
        {
            return null;
        }

        int last = Enumerable.Range(p + (2 * cycle), end - p - (2 * cycle) + 1).MaxBy(to => Mean(to - cycle, to));
        int first = p + Math.Max(cycle / 2, (last - p) / 4);
        if (last - first < 2 * FewestSamples)
        {
            return null;
        }

        // The floor keeps the logarithm finite on a record with no noise.
        double floor = 1e-9 * Mean(first, last);
        int s = Enumerable.Range(first + 2, last - first - 3).MinBy(
            at =>
                ((at - first) * Math.Log(Mean(first, at) + floor)) + ((last - at) * Math.Log(Mean(at, last) + floor)));
        double contrast = Mean(s, last) / (Math.Max(Mean(first, s), Noise(p)) + floor);
        bool clear = contrast >= SContrast && sums[last] - sums[s] >= STransverseShare * Scatter(s, last).Trace;
        return clear ? (s, double.Hypot(1, cycle / Math.Sqrt(contrast))) : null;
    }

    /// <summary>The mean square of the motion before P.</summary>
    private double Noise(int p) => p > 0 ? Scatter(0, p).Trace / p : 0;

    private Symmetric3 Scatter(int from, int to)
    {
        Symmetric3 sum = default;
        for (int index = from; index < to; index++)
        {
            sum += Symmetric3.Outer(samples[index], 1);
        }

        return sum;
    }
}
