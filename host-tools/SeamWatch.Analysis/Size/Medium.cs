using SeamWatch.Analysis.Location;

namespace SeamWatch.Analysis.Size;

/// <summary>What the rock does to a wave between its source and a station.</summary>
/// <param name="AbsorptionPerMetre">γ: energy falls as exp(-γr), at any frequency. It goes before Q.</param>
/// <param name="QualityFactor">Q: energy falls as exp(-2πft/Q) in t seconds of travel.</param>
internal sealed record Medium(
    VelocityModel Model, double DensityKgPerCubicMetre, double? AbsorptionPerMetre = null, double? QualityFactor = null)
{
    /// <summary>The ground's surface moves twice as much as the wave that comes up to it.</summary>
    public const double FreeSurfaceGain = 2;

    /// <summary>The natural logarithm of the factor by which an S wave's energy has been absorbed.</summary>
    public double Absorbed(Point3 source, Point3 station, double? frequencyHz)
    {
        double distance = source.DistanceTo(station);
        double perMetre = AbsorptionPerMetre
            ?? Math.Tau * frequencyHz / (QualityFactor * Model.SpeedAt(source.Z, Phase.S)) ?? 0;
        return perMetre * distance;
    }
}
