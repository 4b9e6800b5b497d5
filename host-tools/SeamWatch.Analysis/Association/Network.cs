using SeamWatch.Analysis.Location;

namespace SeamWatch.Analysis.Association;

/// <summary>The stations and the rock between them. Every window of association scales with this.</summary>
internal sealed class Network
{
    /// <summary>
    /// No wave that a face geophone hears is slower: the seam's channel waves are far slower than the rock's.
    /// </summary>
    private const double SlowestSeamMetresPerSecond = 900;

    public Network(IReadOnlyList<Listener> listeners, VelocityModel model, LocatorSettings settings)
    {
        Listeners = listeners;
        Model = model;
        VelocityError = Math.Max(settings.VelocityError, 0.01);
        SearchVolume array = SearchVolume.Bounding(listeners.Select(each => each.Position).DefaultIfEmpty());
        ApertureMetres = Math.Max(array.Size.Length, 1);

        // The depth is left free even where results are held to the seam: a tremor in the roof is still one event.
        Volume = array.Widened(1.5 * ApertureMetres).Within(settings with { HeldZMetres = null });
        CrossingSeconds = Math.Max(model.TravelSeconds(array.Low, array.High, Phase.P), 1e-3);
    }

    public IReadOnlyList<Listener> Listeners { get; }

    public VelocityModel Model { get; }

    /// <summary>The share of a travel time up to which a residual is no surprise.</summary>
    public double VelocityError { get; }

    public SearchVolume Volume { get; }

    public double ApertureMetres { get; }

    /// <summary>The time that P takes from one corner of the network to the other.</summary>
    public double CrossingSeconds { get; }

    public Ray Trace(Point3 source, int station, Phase phase)
    {
        Listener listener = Listeners[station];
        Ray ray = Model.Trace(source, listener.Position, phase);
        return ray with { Seconds = ray.Seconds + listener.DelaySeconds(phase) };
    }

    /// <summary>
    /// The most by which one source's first arrivals at two stations can differ, with the velocities a quarter out.
    /// </summary>
    public double LagSeconds(int a, int b)
    {
        Listener first = Listeners[a], second = Listeners[b];
        return first.AtFace && second.AtFace
            ? first.Position.DistanceTo(second.Position) / SlowestSeamMetresPerSecond
            : (1.25 * Model.TravelSeconds(first.Position, second.Position, Phase.P))
                + Math.Abs(first.PDelaySeconds - second.PDelaySeconds);
    }

    public Arrival ToArrival(Pick pick) => new(
        Listeners[pick.Onset.Station].Position, pick.Phase,
        pick.Onset.TimeSeconds - Listeners[pick.Onset.Station].DelaySeconds(pick.Phase), pick.Onset.ErrorSeconds);
}
