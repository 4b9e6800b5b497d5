namespace SeamWatch.Analysis.Location;

/// <summary>A flat bed of rock, from its top down to the top of the next.</summary>
/// <param name="TopMetres">The elevation of its top. The first layer also reaches up without end.</param>
/// <param name="VpMetresPerSecond">The speed of P.</param>
/// <param name="VsMetresPerSecond">The speed of S, or null if it is unknown.</param>
public readonly record struct Layer(double TopMetres, double VpMetresPerSecond, double? VsMetresPerSecond);

/// <summary>First-arrival times through uniform or flat-layered rock. Immutable.</summary>
public sealed class VelocityModel
{
    private readonly LayeredRays _p;
    private readonly LayeredRays? _s;

    /// <summary>Uniform rock. Without <paramref name="vsMetresPerSecond"/>, S arrivals are left out of a fit.</summary>
    public VelocityModel(double vpMetresPerSecond, double? vsMetresPerSecond = null)
        : this([new Layer(0, vpMetresPerSecond, vsMetresPerSecond)])
    {
    }

    /// <summary>Layers from the top down. S is known only if every layer has a speed for it.</summary>
    public VelocityModel(IReadOnlyList<Layer> layers)
    {
        if (layers.Count == 0
            || layers.Zip(layers.Skip(1)).Any(pair => !(pair.First.TopMetres > pair.Second.TopMetres)))
        {
            throw new ArgumentException("Layers are listed from the top down, and there is at least one.");
        }

        if (layers.Any(
            layer => !(layer.VpMetresPerSecond > (layer.VsMetresPerSecond ?? 0)) || layer.VsMetresPerSecond <= 0))
        {
            throw new ArgumentException("Speeds are over 0, and S is slower than P.");
        }

        double[] tops = [.. layers.Select(layer => layer.TopMetres)];
        _p = new LayeredRays(tops, [.. layers.Select(layer => layer.VpMetresPerSecond)]);
        _s = layers.All(layer => layer.VsMetresPerSecond is not null)
            ? new LayeredRays(tops, [.. layers.Select(layer => layer.VsMetresPerSecond!.Value)])
            : null;
    }

    internal bool HasS => _s is not null;

    /// <summary>The time that the first wave of this phase takes, in seconds.</summary>
    /// <exception cref="InvalidOperationException">S is asked for, and its speed is unknown.</exception>
    public double TravelSeconds(Point3 source, Point3 station, Phase phase) => Trace(source, station, phase).Seconds;

    internal Ray Trace(Point3 source, Point3 station, Phase phase) => Rays(phase).Trace(source, station);

    /// <summary>
    /// Where the speed of S is unknown, that of a Poisson solid stands in: good for sizes, not for times.
    /// </summary>
    internal double SpeedAt(double z, Phase phase) =>
        phase == Phase.S && !HasS ? _p.SpeedAt(z) / Math.Sqrt(3) : Rays(phase).SpeedAt(z);

    /// <summary>The range of Vp/Vs in rock, coal and ice, for when the speed of S is unknown.</summary>
    internal const double LowestVpOverVs = 1.4, HighestVpOverVs = 2.3;

    private LayeredRays Rays(Phase phase) =>
        phase == Phase.P ? _p : _s ?? throw new InvalidOperationException("The speed of S is unknown.");
}

/// <param name="Slowness">How the travel time changes as the source moves, in seconds a metre.</param>
internal readonly record struct Ray(double Seconds, Point3 Slowness);
