namespace SeamWatch.Analysis.Location;

/// <summary>
/// The places whose misfit is not significantly worse than the least, by Fisher's test. The scatter comes from the
/// residuals and the stated errors together, so picks that are worse than they claim widen the region.
/// </summary>
internal sealed class ConfidenceRegion(ArrivalFit fit, double[] weights, double leastSquares)
{
    /// <summary>An axis longer than this share of the distance to the stations is too long to trust the curvature.</summary>
    private const double LinearShare = 0.05;

    private readonly double _allowance = Allowance(fit, weights, leastSquares, ErrorEllipsoid.Confidence);

    /// <summary>A rival is ruled out only at 99%: to name the wrong one with no flag is the worse mistake.</summary>
    public bool CannotRuleOut(Trial rival) =>
        rival.SumOfSquares - leastSquares <= Allowance(fit, weights, leastSquares, 0.99);

    /// <summary>Whether the misfit rises between two minima, or they lie in one long valley.</summary>
    public bool Separates(Trial a, Trial b)
    {
        Point3 between = b.Position - a.Position;
        Trial saddle = fit.Descend(a.Position + (between * 0.5), weights, fixedAxis: between * (1 / between.Length));
        return saddle.SumOfSquares - leastSquares > _allowance;
    }

    public ErrorEllipsoid Ellipsoid(Trial best, double meanDistanceMetres)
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
        Point3[] ends = [End(best, axes[0], meanDistanceMetres), End(best, axes[0] * -1, meanDistanceMetres)];
        return ErrorEllipsoid.FromAxes(axes.Select((axis, index) =>
        {
            Point3 unit = axis * (1 / axis.Length);
            double reach = ends.Max(end => index == 0 ? end.Length : Math.Abs(end.Dot(unit)));
            return unit * (index == 0 ? reach : double.Hypot(axis.Length, reach));
        }));
    }

    private static double Allowance(ArrivalFit fit, double[] weights, double leastSquares, double confidence)
    {
        int dimensions = fit.Unknowns - 1;
        int freedom = weights.Count(weight => weight > 0) - fit.Unknowns + RobustSearch.PriorFreedom;

        // The F quantile, by way of the beta distribution.
        double beta = MathNet.Numerics.Distributions.Beta.InvCDF(dimensions / 2.0, freedom / 2.0, confidence);
        return (leastSquares + RobustSearch.PriorFreedom) * beta / (1 - beta);
    }

    /// <summary>From the best place to where the valley leaves the region, going one way along an axis.</summary>
    private Point3 End(Trial best, Point3 axis, double meanDistanceMetres)
    {
        Point3 unit = axis * (1 / axis.Length), inside = best.Position;
        double stride = Math.Min(axis.Length, meanDistanceMetres) / 4;
        for (int step = 0, halvings = 0; step < 40 && halvings < 6; step++)
        {
            Trial next = fit.Descend(inside + (unit * stride), weights, steps: 12, unit);
            if (next.SumOfSquares - leastSquares <= _allowance && (next.Position - inside).Dot(unit) > stride / 2)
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
