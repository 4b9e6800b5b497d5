using SeamWatch.Analysis.Location;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Processing.Events;

/// <summary>Gives an event its place, from the nodes' picks and from S picked on three-component waveforms.</summary>
internal sealed class EventLocator(Archive archive, Site site)
{
    /// <summary>A station alone looks this long for S, which takes in sources some 15 km away.</summary>
    private const double LongestSMinusPSeconds = 2;

    private readonly VelocityModel _model = site.Rock.ToModel();
    private readonly LocatorSettings _settings = site.Rock.ToLocatorSettings();

    /// <summary>
    /// An S from a waveform is added only near where the nodes' picks put it: a reflection looks the same.
    /// </summary>
    public SolvedEvent LocateWithS(SolvedEvent found)
    {
        SolvedEvent first = Locate(found);
        List<EventPick> added = [];
        foreach (EventPick p in first.Picks.Where(
            pick => pick is { Phase: Phase.P, Used: true } && !HasS(first, pick.Station)))
        {
            double travel = (p.Time - first.Time).TotalSeconds;
            if (PickS(p, Analyse(p, 2 * travel)) is { } s && IsPlausible(s, first, travel))
            {
                added.Add(s);
            }
        }

        return added.Count == 0 ? first : Locate(found with { Picks = [.. found.Picks, .. added] });
    }

    /// <summary>From the picks as they stand.</summary>
    public SolvedEvent Locate(SolvedEvent found)
    {
        List<EventPick> picks = [.. found.Picks.Select(pick => pick with { ResidualSeconds = null, Used = false })];
        found = found with { Picks = picks };
        return Placed(found, Locator.Locate([.. picks.Select(pick => ToArrival(pick, found))], _model, _settings))
            ?? picks.Where(pick => pick.Phase == Phase.P).OrderBy(pick => pick.Time)
                .Select(p => LocateFromOneStation(found, p)).FirstOrDefault(placed => placed is not null)
            ?? found;
    }

    /// <summary>For an event that has no place yet: whatever looks like S on its stations' waveforms.</summary>
    public List<EventPick> PickS(SolvedEvent found)
    {
        // S - P at one station needs no good clock, but a second station's time is no use without one.
        bool comparable = found.Picks.Count == 1 || found.Pulses.TrueForAll(pulse => pulse.IsTimed);
        return _model.HasS && comparable
            ? [.. found.Picks.Select(p => PickS(p, Analyse(p, LongestSMinusPSeconds))).OfType<EventPick>()]
            : [];
    }

    private static bool HasS(SolvedEvent found, string station) =>
        found.Picks.Exists(pick => pick.Phase == Phase.S && pick.Station == station);

    private static EventPick? PickS(EventPick p, Polarisation? motion) => motion?.SMinusPSeconds is double lag
        ? new EventPick(p.Station, p.Channel, Phase.S, p.Time.AddSeconds(lag), motion.SErrorSeconds, Picker.Host)
        : null;

    private SolvedEvent? LocateFromOneStation(SolvedEvent found, EventPick p)
    {
        if (!_model.HasS || found.Picks.Find(pick => pick.Station == p.Station && pick.Phase == Phase.S) is not { } s
            || Analyse(p, LongestSMinusPSeconds) is not { } motion)
        {
            return null;
        }

        found = found with { Picks = [p, s, .. found.Picks.Where(pick => pick.Station != p.Station)] };
        return Placed(found, OneStationLocator.Locate(
            [.. found.Picks.Select(pick => ToArrival(pick, found))], motion, site.FindStation(p.Station)!.Surface,
            _model, _settings));
    }

    private Polarisation? Analyse(EventPick p, double latestSSeconds) =>
        site.FindStation(p.Station) is { Channels.Count: >= 3 } station
            ? StationWaveforms.Read(archive, station, p.Time)?.Analyse(latestSSeconds)
            : null;

    private bool IsPlausible(EventPick s, SolvedEvent located, double pTravelSeconds)
    {
        double travel = (s.Time - located.Time).TotalSeconds;
        if (!_model.HasS)
        {
            return travel / pTravelSeconds is >= VelocityModel.LowestVpOverVs and <= VelocityModel.HighestVpOverVs;
        }

        Hypocentre place = located.Place!;
        Arrival arrival = ToArrival(s, located);
        double miss =
            arrival.TimeSeconds - place.OriginSeconds - _model.TravelSeconds(place.Position, arrival.Station, Phase.S);
        return Math.Abs(miss) <= (0.1 * travel) + (place.ErrorMetres / _model.SpeedAt(place.Position.Z, Phase.P));
    }

    /// <summary>Times count from the event's first pulse, so that they are the same however it was batched.</summary>
    private Arrival ToArrival(EventPick pick, SolvedEvent found)
    {
        Station station = site.FindStation(pick.Station)!;
        double delay = station.DelaySeconds(pick.Phase);
        return new Arrival(
            station.PositionAt(pick.Time), pick.Phase, (pick.Time - found.Pulses[0].Time).TotalSeconds - delay,
            pick.ErrorSeconds)
        {
            Trusted = pick.Picker == Picker.Person,
        };
    }

    private static SolvedEvent? Placed(SolvedEvent found, Hypocentre? place) => place is null ? null : found with
    {
        Place = place,
        Time = found.Pulses[0].Time.AddSeconds(place.OriginSeconds),
        Picks =
        [
            .. found.Picks.Zip(
                place.Residuals, (pick, fit) => pick with { ResidualSeconds = fit.Seconds, Used = fit.Used }),
        ],
    };
}
