namespace SeamWatch.Analysis.Energy;

/// <summary>The constants by which an ARES system turns flux into "conventional energy", EU (eq. 2.8).</summary>
/// <param name="GainRatio">Cpb: the line's true gain over the gain that the operators entered.</param>
/// <param name="ApparatusConstant">Cap: 850 for ARES-5, and measured for other types.</param>
public sealed record AresSystem(double GainRatio = 1e4, double ApparatusConstant = 850)
{
    private const double ReferenceMetres = 50;

    /// <summary>EU for each m²/s, on a channel whose distance from the face was entered as given.</summary>
    public double EuPerFlux(double distanceMetres) =>
        distanceMetres / ReferenceMetres * GainRatio * GainRatio * ApparatusConstant;
}
