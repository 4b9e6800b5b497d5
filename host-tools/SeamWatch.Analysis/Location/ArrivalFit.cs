namespace SeamWatch.Analysis.Location;

/// <summary>A place with its best origin time, and the weighted sum of squares that is left.</summary>
/// <param name="Normal">The curvature of that sum in space, with the origin time eliminated.</param>
/// <param name="Descent">The right-hand side of the normal equations.</param>
/// <param name="MeanSlowness">The weighted mean of the rays, which the origin time takes up.</param>
internal readonly record struct Trial(
    Point3 Position, double OriginSeconds, double SumOfSquares, Symmetric3 Normal, Point3 Descent, Point3 MeanSlowness);

/// <summary>
/// Weighted least squares on arrival times, inside a box. A weight is 1/σ², or 0 to leave a pick out.
/// </summary>
internal sealed class ArrivalFit(Arrival[] arrivals, VelocityModel model, SearchVolume volume)
{
    public Arrival[] Arrivals => arrivals;

    public SearchVolume Volume => volume;

    public int Unknowns => volume.HoldsDepth ? 3 : 4;

    public Ray Trace(Point3 source, int arrival) =>
        model.Trace(source, arrivals[arrival].Station, arrivals[arrival].Phase);

    public double Residual(in Trial trial, int arrival) =>
        arrivals[arrival].TimeSeconds - trial.OriginSeconds - Trace(trial.Position, arrival).Seconds;

    /// <summary>How much of the variance of an arrival's computed time comes from the doubt about the place.</summary>
    public double PredictionVariance(in Trial trial, int arrival)
    {
        Point3 lever = Trace(trial.Position, arrival).Slowness - trial.MeanSlowness;
        lever = volume.HoldsDepth ? lever with { Z = 0 } : lever;

        // The source is within the volume even along an axis that the times do not fix.
        return lever.Dot((trial.Normal + Symmetric3.Diagonal(Math.Pow(10 / volume.Size.X, 2))).Inverse() * lever);
    }

    public Trial Evaluate(Point3 position, double[] weights)
    {
        // Running weighted means keep the sums exact when the residuals are tiny beside the times.
        double total = 0, origin = 0, squares = 0;
        Point3 mean = default, descent = default;
        Symmetric3 normal = default;
        for (int index = 0; index < arrivals.Length; index++)
        {
            if (weights[index] > 0)
            {
                Ray ray = Trace(position, index);
                double share = weights[index] / (total + weights[index]), weight = total * share;
                double late = arrivals[index].TimeSeconds - ray.Seconds - origin;
                Point3 slowness = (volume.HoldsDepth ? ray.Slowness with { Z = 0 } : ray.Slowness) - mean;
                squares += weight * late * late;
                descent += slowness * (weight * late);
                normal += Symmetric3.Outer(slowness, weight);
                origin += share * late;
                mean += slowness * share;
                total += weights[index];
            }
        }

        return new Trial(position, origin, squares, normal, descent, mean);
    }

    /// <summary>Levenberg's method, down to the nearest minimum.</summary>
    /// <param name="fixedAxis">A unit vector along which the source may not move.</param>
    public Trial Descend(Point3 start, double[] weights, int steps = 60, Point3 fixedAxis = default)
    {
        Trial best = Evaluate(volume.Clamp(start), weights);
        double damping = 1e-4;
        for (int step = 0; step < steps && best.Normal.Trace > 0; step++)
        {
            Trial next = Evaluate(Step(best, damping, fixedAxis), weights);
            bool settled = next.Position.DistanceTo(best.Position) < 1e-7 * volume.Size.X;
            (best, damping) = next.SumOfSquares < best.SumOfSquares
                ? (next, Math.Max(damping / 8, 1e-9))
                : (best, damping * 8);
            if (settled)
            {
                break;
            }
        }

        return best;
    }

    private Point3 Step(in Trial from, double damping, Point3 fixedAxis)
    {
        double stiff = 1e5 * from.Normal.Trace;
        Symmetric3 normal =
            from.Normal + Symmetric3.Diagonal(damping * from.Normal.Trace) + Symmetric3.Outer(fixedAxis, stiff);
        Point3 wanted = from.Position + (normal.Inverse() * from.Descent), allowed = volume.Clamp(wanted);
        if (allowed == wanted)
        {
            return wanted;
        }

        // Against a wall the source slides along it.
        normal += new Symmetric3(
            allowed.X != wanted.X && allowed.X == from.Position.X ? stiff : 0,
            allowed.Y != wanted.Y && allowed.Y == from.Position.Y ? stiff : 0,
            allowed.Z != wanted.Z && allowed.Z == from.Position.Z ? stiff : 0, 0, 0, 0);
        return volume.Clamp(from.Position + (normal.Inverse() * from.Descent));
    }
}
