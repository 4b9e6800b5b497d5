using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace SeamWatch.Analysis.Energy;

/// <summary>The scatter of the readings' logarithms, as a sum of squares and its degrees of freedom.</summary>
internal readonly record struct Scatter(double Squares, double Freedom)
{
    /// <summary>The 95% point of the normal distribution.</summary>
    public const double NormalReach = 1.6448536269514722;

    /// <summary>A scatter of 1%, which no mine's readings come near.</summary>
    public const double NegligibleVariance = 0.01 * 0.01;

    /// <summary>The scatter that was given counts for this many residuals.</summary>
    private const double PriorFreedom = 4;

    public double Variance => Squares / Freedom;

    /// <summary>
    /// Half a 90% interval, in standard deviations. With no residual at all the given scatter is taken as it is.
    /// </summary>
    public double Reach => Freedom is <= PriorFreedom or > 2000 ? NormalReach : StudentT.InvCDF(0, 1, Freedom, 0.95);

    /// <summary>What the residuals within the periods show, together with what was expected.</summary>
    public static Scatter Of(PeriodFit[] periods, double expected)
    {
        var scatter = new Scatter(PriorFreedom * expected * expected, PriorFreedom);
        foreach (PeriodFit period in periods.Where(period => period.Freedom > 0 && !period.IsUnsettled))
        {
            scatter = new Scatter(scatter.Squares + period.ResidualSquares, scatter.Freedom + period.Freedom);
        }

        return scatter;
    }

    /// <summary>
    /// Whether the readings are all but exact, as calculated ones are. Two geophones leave no residual, and show it
    /// only by a γ that runs smoothly from period to period.
    /// </summary>
    /// <param name="periods">Those that measure γ, in order of time.</param>
    public static bool IsNegligible(PeriodFit[] periods)
    {
        double[] residuals =
            [.. periods.Where(period => period.Freedom > 0).Select(period => period.ResidualSquares / period.Freedom)];
        if (residuals.Length > 1)
        {
            return residuals.Median() < NegligibleVariance;
        }

        // A second difference has six times the variance of its terms.
        double[] bends = [.. periods.Zip(periods.Skip(1), periods.Skip(2)).Select(three =>
            Math.Pow(three.First.OwnGamma - (2 * three.Second.OwnGamma) + three.Third.OwnGamma, 2)
            * three.Second.Spread / 6)];
        return bends.Length > 2 && bends.Median() < NegligibleVariance;
    }

    /// <summary>
    /// The part of the variance that stays with a geophone from one period to the next, as an error of gain or coupling
    /// does. No smoothing averages it away. Zero unless the residuals show it clearly, and enlarged for its own doubt.
    /// </summary>
    public static double LastingVariance(PeriodFit[] periods)
    {
        PeriodFit[] free = [.. periods.Where(period => period.Freedom > 0)];
        double product = 0, squares = 0, freedom = 0;
        foreach ((PeriodFit before, PeriodFit after) in free.Zip(free.Skip(1)))
        {
            if (before.Used.SequenceEqual(after.Used))
            {
                foreach (int geophone in after.Used)
                {
                    product += before.Residual(geophone, before.OwnGamma) * after.Residual(geophone, after.OwnGamma);
                }

                squares += after.ResidualSquares;
                freedom += after.Freedom;
            }
        }

        if (!(product > 3 * squares / Math.Sqrt(freedom)))
        {
            return 0;
        }

        // However long the record, it shows one error a geophone: too few to take their size as known.
        double reach = StudentT.InvCDF(0, 1, free.Average(period => period.Freedom), 0.95);
        return product / freedom * Math.Pow(reach / NormalReach, 2);
    }
}
