namespace SeamWatch.Analysis.Location;

/// <summary>
/// The first arrival through flat layers: the direct ray or a head wave. Underground both ends may lie in a slow seam,
/// so a head wave may run along a bed above them as well as below.
/// </summary>
internal sealed class LayeredRays(double[] tops, double[] speeds)
{
    public double SpeedAt(double z) => speeds[LayerAt(z)];

    public Ray Trace(Point3 source, Point3 station)
    {
        Point3 offset = source - station;
        if (speeds.Length == 1)
        {
            return Straight(offset, speeds[0]);
        }

        int from = LayerAt(source.Z), to = LayerAt(station.Z);
        Ray first = from == to ? Straight(offset, speeds[from]) : Direct(source, station);
        for (int layer = 0; layer < speeds.Length; layer++)
        {
            bool below = layer > Math.Max(from, to), above = layer < Math.Min(from, to);
            if ((below || above) && Head(source, station, layer, below) is { } head && head.Seconds < first.Seconds)
            {
                first = head;
            }
        }

        return first;
    }

    private static Ray Straight(Point3 offset, double speed)
    {
        double distance = offset.Length;
        return new Ray(distance / speed, distance > 0 ? offset * (1 / (distance * speed)) : default);
    }

    private Ray Direct(Point3 source, Point3 station)
    {
        int from = LayerAt(source.Z), to = LayerAt(station.Z);
        int upper = Math.Min(from, to), lower = Math.Max(from, to);
        double range = Range(source, station), fastest = 0;
        for (int layer = upper; layer <= lower; layer++)
        {
            fastest = Math.Max(fastest, speeds[layer]);
        }

        // The range is a concave function of the ray's tangent in the fastest layer, so Newton's method
        // cannot overshoot.
        double tangent = 0;
        for (int step = 0; step < 50; step++)
        {
            double reached = 0, slope = 0;
            for (int layer = upper; layer <= lower; layer++)
            {
                double ratio = speeds[layer] / fastest;
                double bend = 1 + ((1 - (ratio * ratio)) * tangent * tangent);

                // An end that lies on the fastest layer's very top still sends a ray along it.
                double run = Math.Max(Thickness(layer, source.Z, station.Z), 1e-6) * ratio / Math.Sqrt(bend);
                reached += run * tangent;
                slope += run / bend;
            }

            if (range - reached <= 1e-6 * range)
            {
                break;
            }

            tangent += (range - reached) / slope;
        }

        double slowness = tangent / Math.Sqrt(1 + (tangent * tangent)) / fastest;
        double seconds = slowness * range;
        for (int layer = upper; layer <= lower; layer++)
        {
            seconds += Thickness(layer, source.Z, station.Z) * Vertical(layer, slowness);
        }

        return Leaving(source, station, seconds, slowness, downwards: source.Z > station.Z);
    }

    private Ray? Head(Point3 source, Point3 station, int refractor, bool below)
    {
        double boundary = tops[below ? refractor : refractor + 1];
        double slowness = 1 / speeds[refractor], range = Range(source, station);
        double seconds = slowness * range, criticalRange = 0;
        for (int layer = 0; layer < speeds.Length; layer++)
        {
            double crossed = Thickness(layer, source.Z, boundary) + Thickness(layer, station.Z, boundary);
            if (crossed > 0)
            {
                if (speeds[layer] >= speeds[refractor])
                {
                    return null;
                }

                double vertical = Vertical(layer, slowness);
                seconds += crossed * vertical;
                criticalRange += crossed * slowness / vertical;
            }
        }

        return range < criticalRange ? null : Leaving(source, station, seconds, slowness, below);
    }

    private Ray Leaving(Point3 source, Point3 station, double seconds, double slowness, bool downwards)
    {
        double range = Range(source, station), vertical = Vertical(LayerAt(source.Z), slowness);
        Point3 across = range > 0 ? (source - station) * (slowness / range) : default;
        return new Ray(seconds, across with { Z = downwards ? vertical : -vertical });
    }

    private static double Range(Point3 a, Point3 b) => ((a - b) with { Z = 0 }).Length;

    private double Vertical(int layer, double slowness) =>
        Math.Sqrt(Math.Max(0, (1 / (speeds[layer] * speeds[layer])) - (slowness * slowness)));

    /// <summary>How much of a layer lies between two elevations.</summary>
    private double Thickness(int layer, double z1, double z2)
    {
        double top = layer == 0 ? double.PositiveInfinity : tops[layer];
        double bottom = layer == tops.Length - 1 ? double.NegativeInfinity : tops[layer + 1];
        return Math.Max(0, Math.Min(top, Math.Max(z1, z2)) - Math.Max(bottom, Math.Min(z1, z2)));
    }

    private int LayerAt(double z)
    {
        int layer = 0;
        while (layer + 1 < tops.Length && z <= tops[layer + 1])
        {
            layer++;
        }

        return layer;
    }
}
