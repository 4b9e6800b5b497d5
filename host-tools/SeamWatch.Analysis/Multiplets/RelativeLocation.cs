using MathNet.Numerics.LinearAlgebra;

namespace SeamWatch.Analysis.Multiplets;

/// <summary>
/// How much later one phase of a member reached a station than the master's did, less any common amount.
/// </summary>
/// <param name="TravelSeconds">The phase's travel time to that station from a place.</param>
internal sealed record DelayObservation(Func<Point3, double> TravelSeconds, double DelaySeconds, double ErrorSeconds);

/// <summary>
/// How the direction of P at a three-component station differs between member and master: the difference of azimuth and
/// of inclination as one vector, which unlike the two angles is well behaved for a vertical ray.
/// </summary>
/// <param name="Turn">The member's unit vector towards the source, less the master's.</param>
internal sealed record TurnObservation(Point3 Station, Point3 Turn, double ErrorRadians);

/// <summary>Where a member lies from the master event.</summary>
/// <param name="ErrorMetres">One standard deviation along the worst direction.</param>
/// <param name="RmsSeconds">Of the delays that are left.</param>
internal sealed record RelativeLocation(Point3 Offset, double ErrorMetres, double RmsSeconds)
{
    private const int Unknowns = 4;
    private const int Rounds = 12;

    /// <summary>
    /// A residual of so many standard deviations has half the weight: most likely it skipped a cycle.
    /// </summary>
    private const double OutlierScale = 4;

    /// <summary>
    /// Fits the offset and the difference of origin times by reweighted Gauss-Newton steps. Whatever the velocity model
    /// gets wrong along the path that the two events share cancels.
    /// </summary>
    /// <returns>Null if the observations leave a direction free.</returns>
    public static RelativeLocation? Fit(
        Point3 master, IReadOnlyList<DelayObservation> delays, IReadOnlyList<TurnObservation> turns)
    {
        // A turn is written as three rows, but is only two angles.
        int spare = delays.Count + (2 * turns.Count) - Unknowns;
        if (delays.Count == 0 || spare < 0)
        {
            return null;
        }

        Vector<double> model = Vector<double>.Build.DenseOfArray([0, 0, 0, delays[0].DelaySeconds]);
        for (int round = 0; ; round++)
        {
            var offset = new Point3(model[0], model[1], model[2]);
            (double[] Slopes, double Residual)[] rows =
            [
                .. delays.Select(delay => Row(delay, master, offset, model[3])),
                .. turns.SelectMany(turn => Rows(turn, master, offset)),
            ];
            double[] weights = round == 0 ? [.. rows.Select(_ => 1.0)] : Weights([.. rows.Select(row => row.Residual)]);
            Matrix<double> slopes = Matrix<double>.Build.Dense(
                rows.Length, Unknowns, (row, column) => weights[row] * rows[row].Slopes[column]);
            Vector<double> residuals =
                Vector<double>.Build.Dense(rows.Length, row => weights[row] * rows[row].Residual);
            Matrix<double> covariance = slopes.TransposeThisAndMultiply(slopes).Inverse();
            if (covariance.Diagonal().Exists(variance => !(variance is > 0 and < 1e8)))
            {
                return null;
            }

            if (round == Rounds)
            {
                double misfit = spare > 0 ? Math.Max(1, residuals.DotProduct(residuals) / spare) : 1;
                return new RelativeLocation(
                    offset,
                    Math.Sqrt(misfit * covariance.SubMatrix(0, 3, 0, 3).L2Norm()),
                    Math.Sqrt(delays.Select((delay, row) => Math.Pow(rows[row].Residual * delay.ErrorSeconds, 2))
                        .Average()));
            }

            model += covariance * slopes.TransposeThisAndMultiply(residuals);
        }
    }

    /// <summary>The roots of Cauchy's weights, at a scale that widens when all the residuals are large.</summary>
    private static double[] Weights(double[] residuals)
    {
        double median = residuals.Select(Math.Abs).Order().ElementAt(residuals.Length / 2);
        double scale = OutlierScale * Math.Max(1, median / 2);
        return Array.ConvertAll(residuals, residual => 1 / Math.Sqrt(1 + Math.Pow(residual / scale, 2)));
    }

    /// <summary>Slopes and residual in standard deviations, as in every row.</summary>
    private static (double[], double) Row(DelayObservation delay, Point3 master, Point3 offset, double originSeconds)
    {
        double Predicted(Point3 place) =>
            (delay.TravelSeconds(place) - delay.TravelSeconds(master)) / delay.ErrorSeconds;
        return (
            [.. Gradient(Predicted, master + offset), 1 / delay.ErrorSeconds],
            ((delay.DelaySeconds - originSeconds) / delay.ErrorSeconds) - Predicted(master + offset));
    }

    private static IEnumerable<(double[], double)> Rows(TurnObservation turn, Point3 master, Point3 offset)
    {
        Point3 Towards(Point3 place) => (place - turn.Station) * (1 / Math.Max(1e-6, place.DistanceTo(turn.Station)));
        foreach (Point3 axis in Axes)
        {
            double Predicted(Point3 place) => (Towards(place) - Towards(master)).Dot(axis) / turn.ErrorRadians;
            yield return (
                [.. Gradient(Predicted, master + offset), 0],
                (turn.Turn.Dot(axis) / turn.ErrorRadians) - Predicted(master + offset));
        }
    }

    private static Point3[] Axes { get; } = [new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)];

    private static IEnumerable<double> Gradient(Func<Point3, double> function, Point3 place) =>
        Axes.Select(axis => (function(place + (axis * 0.05)) - function(place - (axis * 0.05))) / 0.1);
}
