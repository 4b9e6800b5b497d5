using SeamWatch.Analysis;

namespace SeamWatch.Simulation.Mine;

/// <summary>Something that happened in the virtual mine: the truth that estimates are held against.</summary>
/// <param name="Seconds">Since the start of the simulation.</param>
internal abstract record Source(double Seconds);

/// <summary>One crack in the face.</summary>
internal sealed record FacePulse(double Seconds, Point3 Position, double EnergyJoules, double FrequencyHz)
    : Source(Seconds);

/// <summary>A slip on a plane in the roof.</summary>
/// <param name="Family">The fracture that it repeats on, from 1; null for a tremor that stands alone.</param>
internal sealed record Tremor(
    double Seconds, Point3 Position, double EnergyJoules, Point3 Normal, Point3 Slip, int? Family)
    : Source(Seconds);

/// <summary>A switching surge, which reaches every cable at once.</summary>
internal sealed record Surge(double Seconds) : Source(Seconds);
