using SeamWatch.Analysis;

namespace SeamWatch.Simulation.Mine;

/// <summary>One path from a source to a geophone.</summary>
/// <param name="Amplitude">Signed, along the geophone's axis. Its square is the path's ∫v²dt, in m²/s.</param>
internal readonly record struct Ray(double Seconds, double Amplitude);

/// <summary>Carries each source's energy to a geophone, ray by ray.</summary>
internal static class Propagation
{
    /// <summary>Energy absorption in the roof's sandstone, per metre.</summary>
    public const double RockAbsorptionPerMetre = 0.001;

    private const double PShare = 0.15, CodaShare = 0.25, CodaSeconds = 0.25;

    /// <summary>How much of the P wave comes from the slip, and how much from the collapse that goes with it.</summary>
    private const double Shear = 0.6, Collapse = 0.4;

    public static List<Ray> Rays(VirtualMine mine, Source source, Geophone geophone) =>
        (source, geophone.Mounting) switch
        {
            (FacePulse pulse, Mounting.Seam) => [InSeam(mine.Model.Face!, pulse, geophone)],
            (Tremor tremor, _) =>
                [.. InRock(mine, tremor, geophone, isP: true), .. InRock(mine, tremor, geophone, isP: false)],
            (Surge surge, not Mounting.Surface) => [new Ray(surge.Seconds, 5 * geophone.NoiseMetresPerSecond)],
            _ => [],
        };

    /// <summary>The RMS ground velocity that the shearer causes.</summary>
    public static double ShearerNoise(VirtualMine mine, Geophone geophone, double seconds) =>
        geophone.Mounting == Mounting.Seam && mine.ShearerAt(seconds)?.DistanceTo(geophone.Position) is double metres
            ? 1.2e-5 * Math.Sqrt(Math.Exp(-VirtualMine.GammaAt(seconds) * metres) / Math.Max(metres, 1))
            : 0;

    /// <summary>
    /// The seam guides the wave over half a cylinder, and a geophone hears a little even from the side.
    /// </summary>
    private static Ray InSeam(Face face, FacePulse pulse, Geophone geophone)
    {
        Point3 path = geophone.Position - pulse.Position;
        double metres = Math.Max(path.Length, face.HeightMetres);
        double cosine = path.Dot(geophone.Axis) / metres;
        double joulesPerSquareMetre = pulse.EnergyJoules * Math.Exp(-VirtualMine.GammaAt(pulse.Seconds) * metres)
            / (Math.PI * metres * face.HeightMetres);
        return new Ray(
            pulse.Seconds + (metres / face.VelocityMetresPerSecond),
            Math.CopySign(0.9 * (0.111 + Math.Abs(cosine)), cosine)
                * Math.Sqrt(joulesPerSquareMetre / (face.DensityKgPerCubicMetre * face.VelocityMetresPerSecond)));
    }

    /// <summary>The direct wave with the source's radiation pattern, then an echo from each scatterer.</summary>
    private static IEnumerable<Ray> InRock(VirtualMine mine, Tremor tremor, Geophone geophone, bool isP)
    {
        double velocity = isP ? mine.Model.VpMetresPerSecond : mine.Model.VsMetresPerSecond;
        double metres = Math.Max(geophone.Position.DistanceTo(tremor.Position), 1);
        double flux = tremor.EnergyJoules * (isP ? PShare : 1 - PShare) * Math.Exp(-RockAbsorptionPerMetre * metres)
            / (4 * Math.PI * metres * metres * mine.Model.DensityKgPerCubicMetre * velocity);
        Point3 motion = Radiation(tremor, (geophone.Position - tremor.Position) * (1 / metres), isP);
        yield return new Ray(
            tremor.Seconds + (metres / velocity), Math.Sqrt(flux * (1 - CodaShare)) * motion.Dot(geophone.Axis));

        (double Seconds, Point3 Motion)[] echoes = [.. mine.Scatterers.Select(scatterer =>
        {
            Point3 lastLeg = geophone.Position - scatterer.Position;
            double seconds = (scatterer.Position.DistanceTo(tremor.Position) + lastLeg.Length) / velocity;
            Point3 along = Draws.Unit(lastLeg);
            double strength =
                scatterer.Grain.Dot(tremor.Slip) * Math.Exp(((metres / velocity) - seconds) / CodaSeconds);
            return (seconds, (isP ? along : Draws.Across(scatterer.Grain, along)) * strength);
        })];
        double scale = Math.Sqrt(flux * CodaShare / echoes.Sum(echo => echo.Motion.Dot(echo.Motion)));
        foreach ((double seconds, Point3 echo) in echoes)
        {
            yield return new Ray(tremor.Seconds + seconds, scale * echo.Dot(geophone.Axis));
        }
    }

    /// <summary>The far field of a double couple, scaled to a mean square of one over the sphere.</summary>
    private static Point3 Radiation(Tremor tremor, Point3 outward, bool isP)
    {
        double normal = outward.Dot(tremor.Normal), slip = outward.Dot(tremor.Slip);
        double rmsOfP = Math.Sqrt((Shear * Shear * 4 / 15) + (Collapse * Collapse));
        return isP
            ? outward * (((Shear * 2 * normal * slip) - Collapse) / rmsOfP)
            : ((tremor.Slip * normal) + (tremor.Normal * slip) - (outward * (2 * normal * slip))) * Math.Sqrt(5.0 / 2);
    }
}
