using SeamWatch.Analysis;
using SeamWatch.Analysis.Location;
using SeamWatch.Analysis.Multiplets;
using SeamWatch.Protocol;
using SeamWatch.Surface.Processing.Events;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Processing.Multiplets;

/// <summary>A member's place against its multiplet's master event.</summary>
/// <param name="Place">Null if it could not be found, and the flag then says why.</param>
/// <param name="Flag">master, unlocated (no member has a place to start from), unresolved, or empty.</param>
internal sealed record RelocatedMember(
    ListedEvent Event, RelativeLocation? Place, int Delays, int Directions, string Flag);

/// <param name="Master">Null if no member is located.</param>
/// <param name="Plane">Its centre is an offset from the master. Null if the members show no plane.</param>
internal sealed record RelocatedMultiplet(
    long Id, ListedEvent? Master, IReadOnlyList<RelocatedMember> Members, FracturePlane? Plane);

/// <summary>Places the members of multiplets against a master event, from the archive's waveforms.</summary>
internal sealed class Relocator(Archive archive, Site site)
{
    private readonly EventRecords _records = new(archive);
    private readonly VelocityModel _model = site.Rock.ToModel();

    /// <param name="masterId">Null for the located member that was recorded best.</param>
    public RelocatedMultiplet Relocate(long multiplet, long? masterId = null)
    {
        List<ListedEvent> members = archive.MembersOf(multiplet);
        ListedEvent? master = members
            .Where(member => member.Position is not null && (masterId ?? member.Id) == member.Id)
            .MaxBy(member =>
                _records.Of(member.Id).Records.Sum(record => Math.Log(Math.Min(record.PeakOverNoise, 100))));
        if (master is null)
        {
            return new RelocatedMultiplet(
                multiplet,
                null,
                members.ConvertAll(member => new RelocatedMember(member, null, 0, 0, "unlocated")),
                null);
        }

        List<RelocatedMember> placed = members.ConvertAll(member => member.Id == master.Id
            ? new RelocatedMember(member, new RelativeLocation(default, 0, 0), 0, 0, "master")
            : Place(master, member));
        return new RelocatedMultiplet(
            multiplet, master, placed, FitPlane([.. placed.Select(member => member.Place).OfType<RelativeLocation>()]));
    }

    /// <summary>A member that is placed far worse than the rest would tilt the plane.</summary>
    private static FracturePlane? FitPlane(List<RelativeLocation> places)
    {
        double usualError = places.Select(place => place.ErrorMetres).Order().ElementAt(places.Count / 2);
        return FracturePlane.Fit(
            [.. places.Where(place => place.ErrorMetres <= 3 * usualError).Select(place => place.Offset)], usualError);
    }

    private RelocatedMember Place(ListedEvent master, ListedEvent member)
    {
        List<DelayObservation> delays = [];
        List<TurnObservation> turns = [];
        List<EventPick> masterPicks = archive.PicksOf(master.Id);
        foreach (EventPick pick in archive.PicksOf(member.Id).Where(pick => pick.Phase == Phase.P))
        {
            if (site.FindStation(pick.Station) is { } station
                && station.PositionAt(master.Time) == station.PositionAt(member.Time)
                && masterPicks.Find(other => other.Station == pick.Station && other.Phase == Phase.P) is { } masterPick)
            {
                Observe(station, new Heard(master, masterPick), new Heard(member, pick), delays, turns);
            }
        }

        // An offset that may be wrong by more than a multiplet's whole reach says nothing.
        RelativeLocation? place = RelativeLocation.Fit(master.Position!.Value, delays, turns);
        return place?.ErrorMetres <= site.Multiplets.ReachMetres
            ? new RelocatedMember(member, place, delays.Count, turns.Count, "")
            : new RelocatedMember(member, null, delays.Count, turns.Count, "unresolved");
    }

    private void Observe(
        Station station, Heard master, Heard member, List<DelayObservation> delays, List<TurnObservation> turns)
    {
        Point3 at = station.PositionAt(master.Event.Time), source = master.Event.Position!.Value;
        List<(EventRecord Master, EventRecord Member)> channels =
        [
            .. from channel in station.Channels
               let name = EventRecords.ChannelName(station.Name, channel.Name)
               let pair = (Master: _records.Of(master.Event.Id).On(name), Member: _records.Of(member.Event.Id).On(name))
               where pair is (not null, not null)
               select (pair.Master!, pair.Member!),
        ];
        double pSeconds = _model.TravelSeconds(source, at, Phase.P);
        double sLagSeconds =
            (_model.HasS ? _model.TravelSeconds(source, at, Phase.S) : Math.Sqrt(3) * pSeconds) - pSeconds;
        void Add(Phase phase, PhaseDelay delay) => delays.Add(new DelayObservation(
            place => _model.TravelSeconds(place, at, phase),
            (delay.Shift - (member.Event.Time - master.Event.Time)).TotalSeconds,
            double.Hypot(delay.ErrorSeconds, double.Hypot(ClockErrorSeconds(master), ClockErrorSeconds(member)))));

        if (PhaseDelay.Measure(channels, 0, 0.9 * sLagSeconds) is { } p)
        {
            Add(Phase.P, p);
            double seconds =
                Math.Min(0.9 * sLagSeconds, channels.Max(pair => pair.Master.PeriodSamples / pair.Master.RateHz));
            if (Direction(station, master.Pick.Time, seconds) is { } first
                && Direction(station, master.Pick.Time + p.Shift, seconds) is { } second)
            {
                turns.Add(new TurnObservation(
                    at, second.Towards(first.Towards(source - at)) - first.Towards(source - at),
                        double.Hypot(first.ErrorRadians, second.ErrorRadians)));
            }
        }

        if (_model.HasS && PhaseDelay.Measure(channels, sLagSeconds, double.PositiveInfinity) is { } s)
        {
            Add(Phase.S, s);
        }
    }

    /// <summary>
    /// The ground's surface and layers bend the motion off the straight line, so there it is not used.
    /// </summary>
    private RayDirection? Direction(Station station, DateTime onset, double seconds) =>
        station is { Surface: false, Channels.Count: >= 3 } && site.Rock.Layers is null
        && StationWaveforms.Read(archive, station, onset) is { } motion
            ? RayDirection.Of(
                motion.Channels, (int)Math.Round(motion.OnsetSample), Math.Max(4, (int)(seconds * motion.RateHz)))
            : null;

    /// <summary>Correlation removes a pick's own error, but not that of a clock which is not locked.</summary>
    private double ClockErrorSeconds(Heard heard) => archive.Integer(
        "SELECT 1 FROM event_detections JOIN detections ON id = detection "
        + "WHERE event = ?1 AND station = ?2 AND time_quality <> ?3",
        heard.Event.Id, heard.Pick.Station, TimeQuality.Locked) is null ? 0 : heard.Pick.ErrorSeconds;

    private sealed record Heard(ListedEvent Event, EventPick Pick);
}
