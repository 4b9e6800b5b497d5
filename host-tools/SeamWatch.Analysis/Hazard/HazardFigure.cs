namespace SeamWatch.Analysis.Hazard;

/// <summary>All that is known of one period.</summary>
/// <param name="Tremors">The tremors alone.</param>
/// <param name="Coverage">The share of the period in which the network was listening.</param>
/// <param name="Doubts">Those that the totals themselves raise.</param>
internal sealed record PeriodTotals(
    DateTime Start, DateTime End, PeriodActivity Tremors, double Coverage, HazardDoubts Doubts = HazardDoubts.None,
    double EmissionJoules = 0, long Pulses = 0)
{
    /// <summary>
    /// With less, too much may have been missed for the period to count as one that stayed under the threshold.
    /// </summary>
    public const double EnoughCoverage = 0.75;

    /// <summary>Null where nothing was heard and too little of the period was listened to.</summary>
    public double? EnergyJoules => Coverage >= EnoughCoverage || Tremors.Tremors > 0 || EmissionJoules > 0
        ? Tremors.EnergyJoules + EmissionJoules
        : null;

    /// <summary>Tremors and emission pulses.</summary>
    public long? Activity => EnergyJoules is null ? null : Tremors.Tremors + Pulses;

    /// <summary>The period is over, and enough of it was heard.</summary>
    public bool IsWhole => Coverage >= EnoughCoverage && !Doubts.HasFlag(HazardDoubts.Open);
}

/// <summary>The hazard indicators of one period.</summary>
/// <param name="Probability">Z, from earlier periods only.</param>
/// <param name="Exceeded">Whether the energy reached the threshold; null while that is not known.</param>
/// <param name="ActivityDeviationPercent">Against the mean of the previous eight whole periods.</param>
/// <param name="Class">Null where the mine has set no limits, or the period is not known well enough.</param>
/// <param name="Alarms">Those that stand in this period.</param>
internal sealed record HazardFigure(
    PeriodTotals Totals, double Probability, bool? Exceeded, double? ActivityDeviationPercent,
    double? EnergyDeviationPercent, HazardClass? Class, AlarmKinds Alarms, HazardDoubts Doubts);

/// <summary>The classes of Polish practice: no hazard, low, high and dangerous.</summary>
internal enum HazardClass
{
    A,
    B,
    C,
    D,
}

/// <summary>The archive stores the numbers, so they never change.</summary>
[Flags]
internal enum AlarmKinds
{
    None = 0,
    Probability = 1,
    Energy = 2,
    Class = 4,
}

/// <summary>The archive stores the numbers, so they never change.</summary>
[Flags]
internal enum HazardDoubts
{
    None = 0,

    /// <summary>The period is still running, or is the next one.</summary>
    Open = 1,

    /// <summary>Too little of the period was listened to.</summary>
    Outage = 2,

    /// <summary>A small part of the period was not listened to.</summary>
    Partial = 4,

    /// <summary>Z rests on few periods.</summary>
    Learning = 8,

    /// <summary>The period before was an outage, so Z rests on older ones.</summary>
    Stale = 16,

    /// <summary>A tremor's energy is unknown.</summary>
    Unsized = 32,

    /// <summary>A working longwall's emission is unknown.</summary>
    NoEmission = 64,

    /// <summary>A longwall's emission is counted, but may be far out.</summary>
    DoubtfulEmission = 128,
}
