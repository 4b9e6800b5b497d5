using MathNet.Numerics.Distributions;

namespace SeamWatch.Analysis.Location;

/// <summary>
/// The places whose misfit is not significantly worse than the least, by Fisher's test. The scatter comes from the
/// residuals, so the region is right whatever the picks claim; but it is never taken as under half of what they claim.
/// </summary>
internal sealed class ConfidenceRegion(ArrivalFit fit, double[] weights, Trial best)
{
    /// <summary>
    /// An axis longer than this share of the distance to the stations is too long to trust the curvature.
    /// </summary>
    private const double LinearShare = 0.05;

    /// <summary>
    /// With fewer spare picks than this, the stated errors make up the number (Jordan and Sverdrup's K).
    /// </summary>
    private const int LeastFreedom = 3;

    private readonly double _allowance = Allowance(fit, weights, best, ErrorEllipsoid.Confidence);

    /// <summary>A rival is ruled out only at 99%: to name the wrong one with no flag is the worse mistake.</summary>
    public bool CannotRuleOut(Trial rival) =>
        rival.SumOfSquares - best.SumOfSquares <= Allowance(fit, weights, best, 0.99);

    public ErrorEllipsoid Ellipsoid(double meanDistanceMetres)
    {
        Symmetric3 normal = fit.Volume.HoldsDepth ? best.Normal with { ZZ = (2 * best.Normal.Trace) + 1 } : best.Normal;
        double widest = fit.Volume.Size.Length;
        Point3[] axes =
        [
            .. normal.Eigen().Take(fit.Unknowns - 1).Select(
                each => each.Axis * Math.Min(widest, Math.Sqrt(_allowance / Math.Max(each.Value, double.Epsilon)))),
        ];
        if (axes[0].Length < LinearShare * meanDistanceMetres)
        {
            return ErrorEllipsoid.FromAxes(axes);
        }

        // The valley of the misfit is followed both ways. It may end sooner than its curvature says (in a flat array's
        // plane it has none), or later, and it may bend.
        Point3[] ends = [End(axes[0], meanDistanceMetres), End(axes[0] * -1, meanDistanceMetres)];
        return ErrorEllipsoid.FromAxes(axes.Select((axis, index) =>
        {
            Point3 unit = axis * (1 / axis.Length);
            double reach = ends.Max(end => index == 0 ? end.Length : Math.Abs(end.Dot(unit)));
            return unit * (index == 0 ? reach : double.Hypot(axis.Length, reach));
        }));
    }

    private static double Allowance(ArrivalFit fit, double[] weights, Trial best, double confidence)
    {
        int[] used = [.. Enumerable.Range(0, weights.Length).Where(index => weights[index] > 0)];
        int spare = used.Length - fit.Unknowns, lent = Math.Max(0, LeastFreedom - spare);
        double floor =
            spare * used.Average(index => weights[index] * Math.Pow(fit.Arrivals[index].ErrorSeconds / 2, 2));

        // The F quantile, by way of the beta distribution.
        double beta = Beta.InvCDF((fit.Unknowns - 1) / 2.0, (spare + lent) / 2.0, confidence);
        double squares = (Math.Max(best.SumOfSquares, floor) * Misweighting(fit, weights, best, used)) + lent;
        return squares * beta / (1 - beta);
    }

    /// <summary>
    /// The weights favour near stations, in case the velocities are at fault. If it is the picks after all, the near
    /// stations move the source more than the residuals show, by this factor in variance.
    /// </summary>
    private static double Misweighting(ArrivalFit fit, double[] weights, Trial best, int[] used)
    {
        double total = weights.Sum(), inPlace = 0, inResiduals = 0;
        foreach (int index in used)
        {
            double leverage = weights[index] * fit.PredictionVariance(best, index);
            double share = weights[index] * Math.Pow(fit.Arrivals[index].ErrorSeconds, 2);
            inPlace += share * leverage / (fit.Unknowns - 1);
            inResiduals += share * Math.Max(0, 1 - leverage - (weights[index] / total));
        }

        return used.Length > fit.Unknowns ? Math.Clamp(inPlace * (used.Length - fit.Unknowns) / inResiduals, 1, 4) : 1;
    }

    /// <summary>From the best place to where the valley leaves the region, going one way along an axis.</summary>
    private Point3 End(Point3 axis, double meanDistanceMetres)
    {
        Point3 unit = axis * (1 / axis.Length), inside = best.Position;
        double stride = Math.Min(axis.Length, meanDistanceMetres) / 4;
        for (int step = 0, halvings = 0; step < 40 && halvings < 6; step++)
        {
            Trial next = fit.Descend(inside + (unit * stride), weights, steps: 12, unit);
            if (next.SumOfSquares - best.SumOfSquares <= _allowance && (next.Position - inside).Dot(unit) > stride / 2)
            {
                inside = next.Position;
                stride *= halvings == 0 ? 1.5 : 1;
            }
            else
            {
                stride /= 2;
                halvings++;
            }
        }

        return inside + (unit * stride) - best.Position;
    }
}
