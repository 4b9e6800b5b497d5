namespace SeamWatch.Analysis.Hazard;

/// <summary>What a mine has decided: its threshold, its limits of class, and when an alarm rises and clears.</summary>
/// <param name="Period">The usual length of a period.</param>
internal sealed record HazardRules(double ThresholdJoules, TimeSpan Period)
{
    public const double UsualRaiseProbability = 0.7;
    public const double UsualClearProbability = 0.5;
    public const int UsualCalmPeriods = 2;

    /// <summary>Where classes b, c and d begin, for the larger of the two deviations. Empty for no limits.</summary>
    public IReadOnlyList<double> DeviationLimitsPercent { get; init; } = [];

    /// <summary>Where classes b, c and d begin, for the period's energy. Empty for no limits.</summary>
    public IReadOnlyList<double> EnergyLimitsJoules { get; init; } = [];

    public double RaiseProbability { get; init; } = UsualRaiseProbability;

    public double ClearProbability { get; init; } = UsualClearProbability;

    public HazardClass AlarmClass { get; init; } = HazardClass.C;

    /// <summary>
    /// How many whole periods in a row must stay under its limit for an alarm of energy or class to clear.
    /// </summary>
    public int CalmPeriods { get; init; } = UsualCalmPeriods;

    /// <summary>The highest class that either set of limits gives.</summary>
    public HazardClass? Classify(double? energyJoules, double? deviationPercent)
    {
        static HazardClass? Reached(IReadOnlyList<double> limits, double? value) =>
            limits.Count == 0 || value is null ? null : (HazardClass)limits.Count(limit => value >= limit);

        HazardClass?[] classes =
            [Reached(EnergyLimitsJoules, energyJoules), Reached(DeviationLimitsPercent, deviationPercent)];
        return classes.Max();
    }
}
