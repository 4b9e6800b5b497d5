namespace SeamWatch.Analysis.Energy;

/// <summary>What one geophone recorded in one period.</summary>
/// <param name="Response">For the geophone's place in that period.</param>
/// <param name="Value">
/// The integral of velocity squared, in m²/s (see <see cref="AresSystem"/> for EU). Zero if it heard nothing.
/// </param>
/// <param name="Clipped">The true value is larger.</param>
public sealed record Reading(Response Response, double Value, bool Clipped = false);

/// <summary>A value with its 90% interval. A side that is unbounded is infinite.</summary>
/// <param name="Value">The estimate.</param>
/// <param name="Low">The 5% point.</param>
/// <param name="High">The 95% point.</param>
public readonly record struct Estimate(double Value, double Low, double High);

/// <summary>The emission of one face in one period.</summary>
/// <param name="EnergyJoules">E. Null if no geophone was listening.</param>
/// <param name="GammaPerMetre">γ, the seam's absorption of energy.</param>
/// <param name="Doubts">Every reason for doubt.</param>
/// <param name="Geophones">How many geophones the result rests on.</param>
/// <param name="Suspect">The index of a geophone that disagrees with the rest, where one can be named.</param>
public sealed record Emission(
    Estimate? EnergyJoules, Estimate GammaPerMetre, EmissionDoubts Doubts, int Geophones, int? Suspect);

/// <summary>Reasons to doubt an <see cref="Emission"/>. The archive stores the numbers, so they never change.</summary>
[Flags]
public enum EmissionDoubts
{
    /// <summary>Nothing is amiss.</summary>
    None = 0,

    /// <summary>No geophone was listening.</summary>
    NoData = 1,

    /// <summary>The geophones were listening and none heard anything.</summary>
    Quiet = 1 << 1,

    /// <summary>A geophone gave no reading.</summary>
    Missing = 1 << 2,

    /// <summary>A geophone heard nothing while others did, and is left out.</summary>
    Dead = 1 << 3,

    /// <summary>A geophone was clipped, and is left out unless all were.</summary>
    Clipped = 1 << 4,

    /// <summary>Every geophone was clipped: the energy is at least the value given.</summary>
    LowerBound = 1 << 5,

    /// <summary>The geophones do not fit one E and γ.</summary>
    Disagree = 1 << 6,

    /// <summary>The result rests on one geophone.</summary>
    OneGeophone = 1 << 7,

    /// <summary>The geophones are too nearly equally far from the face to measure γ.</summary>
    EqualDistances = 1 << 8,

    /// <summary>γ comes from other periods.</summary>
    GammaCarried = 1 << 9,

    /// <summary>No period measures γ, so it is the value that was given.</summary>
    GammaAssumed = 1 << 10,

    /// <summary>The readings ask for a γ outside its bounds, and it is held at the bound.</summary>
    GammaAtBound = 1 << 11,

    /// <summary>Taken alone, this period's readings ask for a negative γ.</summary>
    NegativeGamma = 1 << 12,

    /// <summary>The geophones were listening for only part of the period, and the energy is of that part.</summary>
    Partial = 1 << 13,

    /// <summary>The face has not been surveyed lately, so the distances may be out.</summary>
    OldFacePosition = 1 << 14,

    /// <summary>
    /// γ has jumped. Either the seam or a geophone has changed, and there are too few geophones to tell which.
    /// </summary>
    GammaJump = 1 << 15,
}
