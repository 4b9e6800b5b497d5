using MathNet.Numerics.Statistics;
using SeamWatch.Analysis.Location;

namespace SeamWatch.Analysis.Size;

/// <param name="Axis">The geophone's, as a unit vector.</param>
/// <param name="SquareMetresPerSecond">∫v²dt over the whole event.</param>
internal readonly record struct ChannelFlux(Point3 Axis, double SquareMetresPerSecond);

/// <param name="Clipped">A channel clipped, so the true flux is larger.</param>
internal sealed record StationFlux(
    Point3 Position, IReadOnlyList<ChannelFlux> Channels, bool Clipped = false, bool OnSurface = false,
    double? FrequencyHz = null);

/// <summary>The energy that a source sent out as waves.</summary>
/// <param name="IsLowerBound">
/// Most stations clipped, or the place is unknown: the truth may be any amount larger.
/// </param>
internal readonly record struct RadiatedEnergy(double Joules, bool IsLowerBound)
{
    /// <summary>Mine tremors put 2 to 20 times more energy into S than into P; this is 4 times.</summary>
    private const double PShare = 0.2;

    /// <summary>
    /// No radiation pattern gives a station more than this many times the usual figure; a wrong gain does.
    /// </summary>
    private const double HighestOverMedian = 4;

    /// <summary>
    /// The mean of the stations' own figures, since together they sample a sphere over which the flux varies.
    /// </summary>
    /// <param name="errorMetres">The location's: a station nearer than this is not known to be so near.</param>
    /// <returns>Null if no station has any flux.</returns>
    public static RadiatedEnergy? Estimate(
        Point3 source, double errorMetres, IEnumerable<StationFlux> stations, Medium medium)
    {
        ILookup<bool, double> byClipping = stations
            .Select(station => (station.Clipped, Joules: AtStation(source, errorMetres, station, medium)))
            .Where(each => each.Joules > 0 && double.IsFinite(each.Joules))
            .ToLookup(each => each.Clipped, each => each.Joules);
        double[] whole = [.. byClipping[false]], bounds = [.. byClipping[true]];
        if (whole.Length == 0)
        {
            return bounds.Length == 0 ? null : new RadiatedEnergy(CappedMean(bounds), IsLowerBound: true);
        }

        // A bound under the other stations' figure says nothing. One over it is a vote for more.
        double mean = CappedMean(whole);
        double[] higher = [.. bounds.Where(bound => bound > mean)];
        return new RadiatedEnergy(CappedMean([.. whole, .. higher]), IsLowerBound: higher.Length >= whole.Length);
    }

    /// <summary>
    /// For a tremor with no place, as when the clocks have failed. No source is nearer two stations than one on the
    /// line between them, so each pair gives a lower bound.
    /// </summary>
    /// <returns>Null unless two stations have flux.</returns>
    public static RadiatedEnergy? Least(IEnumerable<StationFlux> stations, Medium medium)
    {
        // How far from each station a source of one joule would have to be.
        (Point3 Position, double Metres)[] reaches =
            [.. stations.Select(each => (each.Position, 1 / Math.Sqrt(AtStation(each.Position, 0, each, medium))))];
        double[] bounds =
        [
            .. reaches.SelectMany((a, index) => reaches.Skip(index + 1)
                    .Select(b => Math.Pow(a.Position.DistanceTo(b.Position) / (a.Metres + b.Metres), 2)))
                .Where(joules => joules > 0),
        ];
        return bounds.Length == 0 ? null : new RadiatedEnergy(bounds.Median(), IsLowerBound: true);
    }

    private static double CappedMean(double[] joules)
    {
        double cap = HighestOverMedian * joules.Median();
        return joules.Average(each => Math.Min(each, cap));
    }

    /// <summary>
    /// The flux through a sphere, E = 4πr²·exp(γr)·ρV·∫v²dt, scaled up by the share that the channels miss.
    /// </summary>
    private static double AtStation(Point3 source, double errorMetres, StationFlux station, Medium medium)
    {
        Point3 ray = station.Position - source;
        double vp = medium.Model.SpeedAt(station.Position.Z, Phase.P);
        double vs = medium.Model.SpeedAt(station.Position.Z, Phase.S);

        // A geophone at β to the ray has cos²β of P's energy, and on average half of sin²β of S's.
        double heard = station.Channels.Sum(channel =>
        {
            double along = ray.Length > 0 ? Math.Pow(channel.Axis.Dot(ray) / ray.Length, 2) : 1.0 / 3;
            return (PShare * along / vp) + ((1 - PShare) * (1 - along) / 2 / vs);
        });
        double distance = Math.Max(ray.Length, Math.Max(errorMetres / 2, 1));
        double gain = station.OnSurface ? Medium.FreeSurfaceGain * Medium.FreeSurfaceGain : 1;
        double joulesPerSquareMetre = medium.DensityKgPerCubicMetre
            * station.Channels.Sum(channel => channel.SquareMetresPerSecond) / (heard * gain);
        double absorbed = medium.Absorbed(source, station.Position, station.FrequencyHz);
        return 4 * Math.PI * distance * distance * Math.Exp(absorbed) * joulesPerSquareMetre;
    }
}
