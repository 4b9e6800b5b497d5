using MathNet.Numerics.Statistics;

namespace SeamWatch.Analysis.Energy;

/// <summary>
/// Finds a geophone that disagrees with the rest: for a run of periods (a wrong gain, a loose bolt), or in one period
/// (a knock). A fault on the nearest or farthest geophone is largely taken up by γ, so it shows only over a run, or
/// against the γ of neighbouring periods.
/// </summary>
internal static class Screening
{
    /// <summary>Smaller differences are what any real site shows, however steady its readings.</summary>
    private const double LeastScatter = 0.15;

    /// <summary>Small errors in several gains would be laid at one geophone's door. They widen the interval.</summary>
    private const double LeastRunScatter = 0.25;

    /// <summary>
    /// The given scatter counts for this many periods, so that a fault in a short record does not set the scale.
    /// </summary>
    private const int PriorPeriods = 3;

    private const double MedianToDeviation = 1.4826;

    // In squared standard deviations. A run must gain more than PeriodCost a period, and pay for its two ends.
    private const double PeriodCost = 2.5;
    private const double SwitchCost = 18;

    /// <summary>So that a run takes several periods, and a single knock is left to the sharper test.</summary>
    private const double LargestGain = 12;

    private const double KnockSquare = 18;
    private const int Neighbours = 6;

    /// <summary>How far γ may truly stand from that of neighbouring periods.</summary>
    private const double WanderPerMetre = 0.003;

    /// <param name="leaveOut">Whether a geophone that is named is also left out.</param>
    /// <param name="gammaIsSlow">Whether a period may be judged by the γ of its neighbours.</param>
    public static void Screen(PeriodFit[] periods, double priorScatter, bool leaveOut, bool gammaIsSlow)
    {
        PeriodFit[] compared = [.. periods.Where(period => period.MeasuresGamma || period.Freedom > 0)];
        if (compared.Length == 0)
        {
            return;
        }

        double scatter = RobustScatter(compared, priorScatter);
        BlameRuns([.. compared.Where(period => period.Freedom > 0)], Math.Max(scatter, LeastRunScatter), leaveOut);

        PeriodFit[] measuring = [.. compared.Where(period => period.MeasuresGamma)];
        Expected[] expected =
            [.. measuring.Select((_, index) => gammaIsSlow ? FromNeighbours(measuring, index, scatter) : default)];
        foreach (PeriodFit period in compared.Where(period => !period.MeasuresGamma))
        {
            BlameKnock(period, default, scatter, leaveOut);
        }

        foreach ((PeriodFit period, Expected gamma) in measuring.Zip(expected))
        {
            BlameKnock(period, gamma, scatter, leaveOut);
        }

        if (gammaIsSlow)
        {
            GammaJumps.Mark([.. measuring.Where(period => period.MeasuresGamma)], scatter);
        }
    }

    /// <summary>From the changes between one period and the next, which a lasting fault does not inflate.</summary>
    private static double RobustScatter(PeriodFit[] periods, double prior)
    {
        List<double> changes = [.. Enumerable.Repeat(prior / MedianToDeviation, PriorPeriods * periods[0].Used.Count)];
        foreach ((PeriodFit before, PeriodFit after) in periods.Zip(periods.Skip(1)))
        {
            if (!before.Used.SequenceEqual(after.Used))
            {
                continue;
            }

            if (after.Freedom == 0)
            {
                double deviation = Math.Sqrt((1 / before.Spread) + (1 / after.Spread));
                changes.Add(Math.Abs(after.OwnGamma - before.OwnGamma) / deviation);
                continue;
            }

            foreach (int geophone in after.Used)
            {
                double change = Standardised(after, geophone, default) - Standardised(before, geophone, default);
                changes.Add(Math.Abs(change) / Math.Sqrt(2));
            }
        }

        return Math.Max(LeastScatter, MedianToDeviation * changes.Median());
    }

    /// <summary>
    /// The likeliest history of which geophone, if any, is at fault (Viterbi). The last state is "none".
    /// </summary>
    private static void BlameRuns(PeriodFit[] periods, double scatter, bool leaveOut)
    {
        int none = periods.Length == 0 ? 0 : periods[0].GeophoneCount;
        double[] score = [.. Enumerable.Repeat(-SwitchCost / 2, none), 0];
        int[,] cameFrom = new int[periods.Length, none + 1];
        for (int index = 0; index < periods.Length; index++)
        {
            int leader = Leader(score);
            double switched = score[leader] - SwitchCost;
            for (int state = 0; state <= none; state++)
            {
                cameFrom[index, state] = score[state] >= switched ? state : leader;
                score[state] = Math.Max(score[state], switched) - (state == none ? 0 : PeriodCost);
            }

            PeriodFit period = periods[index];
            double perSquare = 1 / Math.Max(scatter * scatter, period.ResidualSquares / LargestGain);
            foreach (int geophone in period.Used)
            {
                score[geophone] += perSquare * Math.Pow(Standardised(period, geophone, default), 2);
            }
        }

        // A run that reaches the end has no second switch to pay, and must not come much cheaper for that.
        score[none] += SwitchCost / 2;
        for (int index = periods.Length - 1, state = Leader(score); index >= 0; state = cameFrom[index--, state])
        {
            if (periods[index].Used.Contains(state))
            {
                Blame(periods[index], state, canTell: periods[index].Freedom > 1, leaveOut);
            }
        }
    }

    private static int Leader(double[] score) => Array.LastIndexOf(score, score.Max());

    private static Expected FromNeighbours(PeriodFit[] periods, int index, double scatter)
    {
        List<double> gammas = [];
        double spread = 0;
        int last = Math.Min(periods.Length - 1, index + Neighbours);
        for (int other = Math.Max(0, index - Neighbours); other <= last; other++)
        {
            if (other != index)
            {
                gammas.Add(periods[other].OwnGamma);
                spread += periods[other].Spread;
            }
        }

        // A median has π/2 times the variance of a mean, and one of fewer than three is not robust.
        return gammas.Count < 3
            ? default
            : new Expected(gammas.Median(), 1 / ((Math.PI / 2 / spread) + Math.Pow(WanderPerMetre / scatter, 2)));
    }

    private static void BlameKnock(PeriodFit period, Expected gamma, double scatter, bool leaveOut)
    {
        // In a run of faults with nobody to blame, the neighbours' γ is as wrong as this period's own.
        if ((period.Freedom == 0 && gamma.Spread == 0) || period.IsUnsettled)
        {
            return;
        }

        int worst = period.Used.MaxBy(geophone => Math.Abs(Standardised(period, geophone, gamma)));
        if (Math.Pow(Standardised(period, worst, gamma) / scatter, 2) > KnockSquare)
        {
            Blame(period, worst, canTell: period.Freedom > (gamma.Spread > 0 ? 0 : 1), leaveOut);
        }
    }

    private static void Blame(PeriodFit period, int geophone, bool canTell, bool leaveOut)
    {
        if (canTell)
        {
            period.Blame(geophone, leaveOut);
        }
        else
        {
            period.Doubt(EmissionDoubts.Disagree);
        }
    }

    /// <summary>
    /// A residual, scaled to have the readings' own scatter. Its square is what leaving the geophone out gains.
    /// </summary>
    private static double Standardised(PeriodFit period, int geophone, Expected expected)
    {
        double spread = period.Spread + expected.Spread;
        (double gamma, double leverage) = period.MeasuresGamma
            ? (((period.OwnGamma * period.Spread) + (expected.Gamma * expected.Spread)) / spread,
                Math.Pow(period.Lever(geophone), 2) / spread)
            : (period.Gamma, 0);
        double free = 1 - (1.0 / period.Used.Count) - leverage;
        return free < 1e-3 ? 0 : period.Residual(geophone, gamma) / Math.Sqrt(free);
    }

    /// <summary>
    /// What is known of γ beforehand, weighted as <see cref="PeriodFit.Spread"/> is. The default is nothing.
    /// </summary>
    private readonly record struct Expected(double Gamma, double Spread);
}
