namespace SeamWatch.Analysis.Energy;

/// <summary>A longwall face and the seam that carries its emission.</summary>
/// <param name="LengthMetres">From one gate road to the other.</param>
/// <param name="HeightMetres">The thickness that is mined.</param>
/// <param name="DensityKgPerCubicMetre">Of the seam.</param>
/// <param name="VelocityMetresPerSecond">Of P waves in the seam.</param>
public sealed record Face(
    double LengthMetres,
    double HeightMetres,
    double DensityKgPerCubicMetre = Face.UsualDensityKgPerCubicMetre,
    double VelocityMetresPerSecond = Face.UsualVelocityMetresPerSecond)
{
    internal const double UsualDensityKgPerCubicMetre = 1300;
    internal const double UsualVelocityMetresPerSecond = 1800;

    /// <summary>
    /// The integral of velocity squared that one joule gives at one metre, were nothing absorbed. Roof and floor keep
    /// the wave in the seam and the goaf lies behind, so it spreads over half a cylinder.
    /// </summary>
    internal double FluxAtOneMetre => 1 / (Math.PI * HeightMetres * DensityKgPerCubicMetre * VelocityMetresPerSecond);
}
