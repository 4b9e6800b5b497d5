using SeamWatch.Analysis;
using SeamWatch.Analysis.Sensors;

namespace SeamWatch.Simulation.Mine;

/// <summary>The ground of a virtual mine. Tremors arise in the roof above <paramref name="Centre"/>.</summary>
/// <param name="Face">Null for a mine with tremors alone.</param>
internal sealed record MineModel(
    double VpMetresPerSecond,
    double VsMetresPerSecond,
    double DensityKgPerCubicMetre,
    Point3 Centre,
    double RadiusMetres,
    Face? Face);

/// <summary>A longwall face at the start of the simulation, and the seam that carries its emission.</summary>
internal sealed record Face(
    Point3 MainGate,
    Point3 TailGate,
    Point3 AdvanceMetresPerDay,
    double HeightMetres,
    double DensityKgPerCubicMetre,
    double VelocityMetresPerSecond)
{
    /// <param name="along">From 0 at the main gate to 1 at the tail gate.</param>
    public Point3 PointAt(double along, double seconds) =>
        MainGate + ((TailGate - MainGate) * along) + (AdvanceMetresPerDay * (seconds / TimeSpan.SecondsPerDay));
}

internal enum Mounting
{
    /// <summary>In the rock, away from the workings.</summary>
    Rock,

    /// <summary>In the coal ahead of the face, where the emission and the shearer are heard too.</summary>
    Seam,

    /// <summary>On soil, which rings.</summary>
    Surface,
}

/// <summary>One virtual sensor and its converter.</summary>
internal sealed record Geophone(
    Point3 Position, Point3 Axis, Mounting Mounting, double SampleRateHz, double CountsPerMetrePerSecond)
{
    public Sensor Sensor { get; init; } = UsualSensor(Mounting);

    public double NoiseMetresPerSecond => Mounting == Mounting.Surface ? 5e-7 : 1.5e-7;

    public static Sensor UsualSensor(Mounting mounting) =>
        new(mounting switch { Mounting.Seam => 28, Mounting.Rock => 4.5, _ => 1 }, Damping: 0.7);
}
