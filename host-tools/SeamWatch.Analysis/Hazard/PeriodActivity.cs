namespace SeamWatch.Analysis.Hazard;

/// <summary>What the rock did in one period.</summary>
/// <param name="EnergyJoules">Of tremors and emission together.</param>
/// <param name="Tremors">How many there were.</param>
/// <param name="LateEnergyJoules">The part of the energy that fell in the period's last quarter.</param>
/// <param name="LateTremors">The tremors of the last quarter.</param>
public readonly record struct PeriodActivity(double EnergyJoules, int Tremors, double LateEnergyJoules, int LateTremors)
{
    /// <summary>The share of a period that counts as late.</summary>
    internal const double LateShare = 0.25;

    internal PeriodActivity WithTremor(double energyJoules, bool late) => new(
        EnergyJoules + energyJoules, Tremors + 1, LateEnergyJoules + (late ? energyJoules : 0),
        LateTremors + (late ? 1 : 0));

    /// <summary>Adds energy that has no time of its own within the period.</summary>
    internal PeriodActivity WithEmission(double energyJoules) => this with
    {
        EnergyJoules = EnergyJoules + energyJoules,
        LateEnergyJoules = LateEnergyJoules + (LateShare * energyJoules),
    };
}
