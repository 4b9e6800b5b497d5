using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace SeamWatch.Analysis.Location;

/// <summary>
/// Finds the picks that one source explains, with no starting point. A grid under the L1 norm gives the starts, a
/// Cauchy misfit with a free scale takes each to its minimum, and Student's test then decides on each doubtful pick.
/// </summary>
/// <param name="expected">Each pick's weight, 1/σ², if its stated error is right.</param>
internal sealed class RobustSearch(ArrivalFit fit, double[] expected)
{
    /// <summary>The stated errors count for this many residuals in the scatter.</summary>
    private const int PriorFreedom = 2;

    private const int GridCells = 6, StartsPerGrid = 4;

    /// <summary>With more picks than this, one bad pick cannot drag the fit into a minimum of its own.</summary>
    private const int FewPicks = 12;

    /// <summary>How often a good pick is left out.</summary>
    private const double FalseRejection = 0.002;

    private int Count => expected.Length;

    /// <summary>The best nodes of a grid over the whole volume, and of a finer one around the stations.</summary>
    public List<Point3> Starts()
    {
        var array = SearchVolume.Bounding(fit.Arrivals.Select(arrival => arrival.Station));
        SearchVolume near = array.Widened(array.Size.Length / 4);
        return
        [
            .. new[] { new SearchVolume(fit.Volume.Clamp(near.Low), fit.Volume.Clamp(near.High)), fit.Volume }
                .SelectMany(volume => volume.Grid(GridCells).OrderBy(AbsoluteMisfit).Take(StartsPerGrid)),
        ];
    }

    /// <returns>
    /// The least-squares fit to the picks that are kept, and the weights, which are 0 for the others.
    /// </returns>
    public (Trial Best, double[] Weights) Solve(List<Point3> starts)
    {
        var best = starts.Select(start => Cauchy(start, expected)).MinBy(minimum => minimum.Misfit);
        for (int left = 0; left < Count && Count <= FewPicks && Count > fit.Unknowns + 1; left++)
        {
            double[] others = [.. expected];
            others[left] = 0;
            Trial without = new[] { starts[0], best.Trial.Position }
                .Select(start => fit.Descend(start, others, steps: 15)).MinBy(trial => trial.SumOfSquares);
            var minimum = Cauchy(without.Position, others);
            best = minimum.Misfit < best.Misfit ? minimum : best;
        }

        return Sift(best.Trial, best.Variance);
    }

    private double AbsoluteMisfit(Point3 position)
    {
        double[] origins = new double[Count];
        for (int index = 0; index < Count; index++)
        {
            origins[index] = fit.Arrivals[index].TimeSeconds - fit.Trace(position, index).Seconds;
        }

        double median = ArrayStatistics.MedianInplace(origins), sum = 0;
        foreach (double origin in origins)
        {
            sum += Math.Abs(origin - median);
        }

        return sum;
    }

    /// <summary>
    /// Reweighted least squares. The scale shrinks as the fit improves, and is charged for only the degrees of freedom,
    /// so that it cannot collapse on to the four picks that any place fits.
    /// </summary>
    private (Trial Trial, double Variance, double Misfit) Cauchy(Point3 start, double[] firstWeights)
    {
        Trial trial = fit.Evaluate(start, firstWeights);
        int freedom = Count - fit.Unknowns + PriorFreedom;
        double variance = (trial.SumOfSquares + PriorFreedom) / freedom, misfit = double.MaxValue;
        double[] weights = new double[Count];
        for (int round = 0; round < 40; round++)
        {
            double before = misfit, squares = PriorFreedom;
            misfit = (freedom * Math.Log(variance) / 2) + (PriorFreedom / (2 * variance));
            for (int index = 0; index < Count; index++)
            {
                double square = Math.Pow(fit.Residual(trial, index), 2) * expected[index];
                weights[index] = expected[index] / (1 + (square / variance));
                squares += 2 * square / (1 + (square / variance));
                misfit += Math.Log(1 + (square / variance));
            }

            if (before - misfit < 1e-3)
            {
                break;
            }

            variance = squares / freedom;
            trial = fit.Descend(trial.Position, weights, steps: 4);
        }

        return (trial, variance, misfit);
    }

    private (Trial Best, double[] Weights) Sift(Trial robust, double variance)
    {
        // At least one spare pick stays, and most of all: otherwise nothing says which are the wrong ones.
        double[] misses =
            [.. expected.Select((weight, index) => Math.Abs(fit.Residual(robust, index)) * Math.Sqrt(weight))];
        int fewest = Math.Min(Count, Math.Max(fit.Unknowns + 1, (Count / 2) + 1));
        double limit = Math.Max(4 * Math.Sqrt(variance), misses.Order().ElementAt(fewest - 1));
        double[] weights =
            [.. expected.Select((weight, index) => misses[index] <= limit || fit.Arrivals[index].Trusted ? weight : 0)];
        Trial best = fit.Descend(robust.Position, weights);
        while (Readmit(best, weights))
        {
            best = fit.Descend(best.Position, weights);
        }

        return (best, weights);
    }

    /// <summary>
    /// Takes back each pick that is as near its predicted time as the others' scatter leads one to expect.
    /// </summary>
    private bool Readmit(Trial best, double[] weights)
    {
        int[] left = [.. Enumerable.Range(0, Count).Where(index => weights[index] == 0)];
        if (left.Length == 0)
        {
            return false;
        }

        int freedom = Count - left.Length - fit.Unknowns + PriorFreedom;
        double scatter = Math.Sqrt((best.SumOfSquares + PriorFreedom) / freedom), total = weights.Sum();
        double limit = scatter * StudentT.InvCDF(0, 1, freedom, 1 - (FalseRejection / 2));
        foreach (int index in left)
        {
            double spread = Math.Sqrt((1 / expected[index]) + (1 / total) + fit.PredictionVariance(best, index));
            weights[index] = Math.Abs(fit.Residual(best, index)) <= limit * spread ? expected[index] : 0;
        }

        return left.Any(index => weights[index] > 0);
    }
}
