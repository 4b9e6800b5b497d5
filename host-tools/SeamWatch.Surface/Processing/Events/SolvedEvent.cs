using SeamWatch.Analysis.Association;
using SeamWatch.Analysis.Location;
using SeamWatch.Analysis.Size;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Processing.Events;

/// <summary>An event that has been worked out, and has no id yet.</summary>
/// <param name="Pulses">In order of time; never empty.</param>
/// <param name="Time">The origin time, or the first onset if it is unlocated.</param>
internal sealed record SolvedEvent(List<HeardPulse> Pulses, List<EventPick> Picks, EventKind Kind, DateTime Time)
{
    /// <summary>One source fits the nodes' picks.</summary>
    public bool Explained { get; init; }

    public Hypocentre? Place { get; init; }

    public RadiatedEnergy? Energy { get; init; }

    public double? Magnitude { get; init; }

    public SourceSpectrum? Spectrum { get; init; }

    public List<ChannelBand> Bands { get; init; } = [];

    public bool Edited { get; init; }

    public bool OfUnknownStation { get; init; }

    public int Stations => Pulses.Select(pulse => pulse.Station).Union(Picks.Select(pick => pick.Station)).Count();

    public string Flag => string.Join('+', (Place?.Doubts.Names() ?? ["unlocated"]).Concat(OtherDoubts()));

    /// <summary>Whether one of its pulses was open at a pick's station and time.</summary>
    public bool Feels(EventPick pick) => Pulses.Exists(pulse => pulse.Station == pick.Station
        && (pick.Time - pulse.Time).TotalSeconds is var since
        && since >= -3 * double.Hypot(pick.ErrorSeconds, pulse.ErrorSeconds) && since <= pulse.DurationSeconds);

    private IEnumerable<string> OtherDoubts() => new[]
    {
        Pulses.TrueForAll(pulse => pulse.IsTimed) ? null : "poor_time",
        Energy is { IsLowerBound: true } ? "energy_lower_bound" : null,
        Kind == EventKind.Tremor && Pulses.TrueForAll(pulse => pulse.EnergySquareMetresPerSecond is null)
            ? "no_gain"
            : null,
        SensorBands.FlagOf(Bands, Stations),
        OfUnknownStation ? "unknown_station" : null,
        Edited ? "edited" : null,
    }.OfType<string>();
}
