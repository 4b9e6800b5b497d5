using SeamWatch.Analysis.Association;
using SeamWatch.Analysis.Location;
using SeamWatch.Protocol;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Processing.Events;

/// <summary>Turns a batch of detections into events, with their places and sizes. It only reads the archive.</summary>
internal sealed class EventSolver
{
    /// <summary>A pick with no stated error would outweigh every other.</summary>
    private const double LeastErrorSeconds = 2e-5;

    /// <summary>A clock that has drifted further than this only harms a location.</summary>
    private const double WorstUsableErrorSeconds = 0.1;

    private readonly Site _site;
    private readonly VelocityModel _model;
    private readonly Dictionary<string, int> _stationIndex;
    private readonly HashSet<string> _atFace;
    private readonly EventLocator _locator;
    private readonly EventSizer _sizer;

    public EventSolver(Archive archive, Site site)
    {
        _site = site;
        _model = site.Rock.ToModel();
        _stationIndex = site.Stations.Index().ToDictionary(each => each.Item.Name, each => each.Index);
        _atFace = [.. site.Longwalls.SelectMany(longwall => longwall.Geophones)];
        _locator = new EventLocator(archive, site);
        _sizer = new EventSizer(archive, site, _atFace);

        // Every place that a station has ever had, so that the batches do not depend on where a run starts.
        Network everywhere = NetworkOf(
            from station in site.Stations
            from time in (station.Moves ?? []).Select(move => move.From).Append(DateTime.MinValue)
            select new Listener(station.PositionAt(time)));
        Batches = new Batches(duration => Associator.ReachSeconds(duration, everywhere));
    }

    public Batches Batches { get; }

    /// <summary>Undated pulses only seem to be of this time, so they share no event with those that are.</summary>
    public IEnumerable<SolvedEvent> Solve(List<HeardPulse> batch) =>
        batch.GroupBy(pulse => pulse.Quality == TimeQuality.Unsynchronised).SelectMany(alike => Associate([.. alike]));

    private IEnumerable<SolvedEvent> Associate(List<HeardPulse> batch)
    {
        DateTime epoch = batch[0].Time;
        Network network = NetworkOf(_site.Stations.Select(station => new Listener(
            station.PositionAt(epoch), _atFace.Contains(station.Name), station.PDelaySeconds ?? 0,
            station.SDelaySeconds ?? 0)));
        IEnumerable<Trigger> triggers = batch.Index()
            .Where(each => _stationIndex.ContainsKey(each.Item.Station))
            .Select(each => ToTrigger(each.Index, each.Item, epoch));
        List<SolvedEvent> events = [.. Associator.Group(triggers, network).Select(group => ToEvent(group, batch))];
        for (int index = 0; index < events.Count; index++)
        {
            if (events[index] is { Kind: EventKind.Tremor or EventKind.Ae } found
                && !found.Picks.TrueForAll(pick => _atFace.Contains(pick.Station)))
            {
                events[index] = _sizer.Size(found.Explained ? _locator.LocateWithS(found) : LocateWeak(events, index));
            }
        }

        return events.Concat(batch.Where(pulse => !_stationIndex.ContainsKey(pulse.Station))
            .Select(pulse => new SolvedEvent([pulse], [], EventKind.Ae, pulse.Time) { OfUnknownStation = true }));
    }

    /// <summary>The event as a person has corrected it.</summary>
    public SolvedEvent Revise(SolvedEvent automatic, Edits edits)
    {
        SolvedEvent edited = automatic with
        {
            Picks = edits.Apply(automatic.Picks, _site),
            Kind = edits.Kind ?? automatic.Kind,
            Time = automatic.Pulses[0].Time,
            Place = null,
            Energy = null,
            Magnitude = null,
            Spectrum = null,
            Bands = [],
            Edited = true,
        };
        bool isRock = edited.Kind is EventKind.Tremor or EventKind.Ae;
        bool wantsPlace = automatic.Place is not null || edits.Picks.Count > 0 || edits.Kind == EventKind.Tremor;
        return _sizer.Size(isRock && wantsPlace ? _locator.Locate(edited) : edited);
    }

    /// <summary>
    /// Too few stations heard it for P alone, but S from the waveforms may make up for them. An S counts only if a node
    /// felt it too, and not as part of a larger event; a later event that was only this S is taken out of the list.
    /// </summary>
    private SolvedEvent LocateWeak(List<SolvedEvent> events, int index)
    {
        SolvedEvent found = events[index];
        List<EventPick> shears = [];
        foreach (EventPick s in _locator.PickS(found))
        {
            int later = events.FindIndex(index + 1, other =>
                other is { Explained: false, Kind: EventKind.Ae or EventKind.Tremor }
                && other.Stations <= found.Stations && other.Feels(s));
            if (later >= 0)
            {
                found = found with
                {
                    Pulses = [.. found.Pulses.Concat(events[later].Pulses).OrderBy(pulse => pulse.Time)],
                };
                events.RemoveAt(later);
            }

            if (found.Feels(s))
            {
                shears.Add(s);
            }
        }

        found = shears.Count == 0 ? found : _locator.Locate(found with { Picks = [.. found.Picks, .. shears] });

        // One station's word makes a tremor only where there is no other to confirm it.
        bool confirmed = found.Pulses.Select(pulse => pulse.Station).Except(_atFace).Count()
            >= Math.Min(2, _site.Stations.Count - _atFace.Count);
        return found.Place is not null && confirmed ? found with { Kind = EventKind.Tremor } : found;
    }

    private Network NetworkOf(IEnumerable<Listener> listeners) =>
        new([.. listeners], _model, _site.Rock.ToLocatorSettings());

    private Trigger ToTrigger(int index, HeardPulse pulse, DateTime epoch) => new(
        index, _stationIndex[pulse.Station], pulse.Input, (pulse.Time - epoch).TotalSeconds,
        Math.Max(pulse.ErrorSeconds, LeastErrorSeconds))
    {
        DurationSeconds = pulse.DurationSeconds,
        Peak = pulse.PeakCounts ?? pulse.Snr,
        Snr = pulse.Snr,
        FrequencyHz = pulse.FrequencyHz,
        CrestFactor =
            pulse is { Clipped: false, PeakCounts: double peak, EnergyCountsSquaredSeconds: > 0 and double energy }
                ? peak / Math.Sqrt(energy / pulse.DurationSeconds)
                : null,
        CutShort = pulse.CutShort,
        Timed = pulse.IsTimed && pulse.ErrorSeconds <= WorstUsableErrorSeconds,
    };

    private static SolvedEvent ToEvent(TriggerGroup found, List<HeardPulse> batch)
    {
        List<HeardPulse> pulses =
            [.. found.Triggers.Select(trigger => trigger.Index).Order().Select(index => batch[index])];
        List<EventPick> picks =
        [
            .. from pick in found.Picks
               let pulse = batch[pick.Onset.First.Index]
               select new EventPick(
                   pulse.Station, pulse.Channel, pick.Phase, pulse.Time, pick.Onset.First.ErrorSeconds, Picker.Node),
        ];
        return new SolvedEvent(pulses, picks, found.Kind, pulses[0].Time) { Explained = found.Explained };
    }
}
