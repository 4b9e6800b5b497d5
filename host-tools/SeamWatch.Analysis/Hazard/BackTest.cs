using MathNet.Numerics.Statistics;

namespace SeamWatch.Analysis.Hazard;

/// <summary>How well a forecaster did over the scored periods.</summary>
/// <param name="BrierSkill">1 is perfect, and 0 is no better than the running base rate.</param>
/// <param name="Auc">
/// The chance that an exceedance had the higher forecast of a pair. Null unless both outcomes occur.
/// </param>
internal sealed record Score(
    string Forecaster, int Periods, int Exceedances, double Brier, double BrierSkill, double? Auc,
    List<ReliabilityBin> Reliability);

/// <summary>
/// The periods whose forecast lay in a range. For an honest forecaster the mean and the observed rate agree.
/// </summary>
internal sealed record ReliabilityBin(double From, double To, int Periods, int Exceedances, double MeanProbability);

/// <summary>Replays a record, and scores each forecast against what followed.</summary>
internal static class BackTest
{
    public const int UsualUnscoredPeriods = 100;

    // Finer at the low end, where a quiet mine has all of its forecasts.
    private static readonly double[] BinEdges = [0, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1];

    private static readonly string[] Names = ["ensemble", "linear", "moving_rate", "base_rate"];

    /// <returns>The ensemble's score, then those of simpler forecasters. Empty if no period could be scored.</returns>
    public static List<Score> Run(IEnumerable<PeriodTotals> periods, HazardRules rules,
        int unscoredPeriods = UsualUnscoredPeriods)
    {
        var tracker = new HazardTracker(rules);
        List<double[]> forecasts = [];
        List<bool> outcomes = [];
        foreach ((int index, PeriodTotals period) in periods.Index())
        {
            double[] simple = [tracker.Forecaster.LinearProbability, tracker.Forecaster.MovingRate,
                tracker.Forecaster.BaseRate];
            HazardFigure figure = tracker.Next(period);

            // A part of a period can prove only an exceedance, so scoring those would tilt the count.
            if (index >= unscoredPeriods && period.IsWhole && figure.Exceeded is bool exceeded)
            {
                forecasts.Add([figure.Probability, .. simple]);
                outcomes.Add(exceeded);
            }
        }

        double[] Column(int forecaster) => [.. forecasts.Select(row => row[forecaster])];
        return outcomes.Count == 0
            ? []
            : [.. Names.Select((name, index) => Judge(name, Column(index), Column(Names.Length - 1), outcomes))];
    }

    public static Score Judge(string name, double[] forecasts, double[] reference, List<bool> outcomes)
    {
        double Brier(double[] probabilities) =>
            probabilities.Zip(outcomes, (p, happened) => Math.Pow(p - (happened ? 1 : 0), 2)).Average();

        // Mann and Whitney's statistic, with tied forecasts sharing their ranks.
        double hits = outcomes.Count(happened => happened), misses = outcomes.Count - hits;
        double ranks = forecasts.Ranks(RankDefinition.Average).Where((_, index) => outcomes[index]).Sum();
        double? auc = hits * misses > 0 ? (ranks - (hits * (hits + 1) / 2)) / (hits * misses) : null;
        List<ReliabilityBin> bins =
        [
            .. forecasts.Zip(outcomes)
                .GroupBy(pair =>
                    Math.Min(BinEdges.Length - 2, Array.FindLastIndex(BinEdges, edge => edge <= pair.First)))
                .OrderBy(bin => bin.Key)
                .Select(bin => new ReliabilityBin(
                    BinEdges[bin.Key], BinEdges[bin.Key + 1], bin.Count(), bin.Count(pair => pair.Second),
                    bin.Average(pair => pair.First))),
        ];
        return new Score(name, outcomes.Count, (int)hits, Brier(forecasts), 1 - (Brier(forecasts) / Brier(reference)),
            auc, bins);
    }
}
