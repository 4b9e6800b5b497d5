using SeamWatch.Analysis;
using SeamWatch.Analysis.Association;
using SeamWatch.Analysis.Location;
using SeamWatch.Analysis.Size;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Processing.Events;

/// <summary>Gives a tremor its energy and magnitude, and its moment and corner where waveforms allow.</summary>
internal sealed class EventSizer(Archive archive, Site site, IReadOnlySet<string> atFace)
{
    private const int EnoughStations = 3;

    private readonly Medium _medium = site.Rock.ToMedium();
    private readonly SensorBands _bands = new(archive, site);

    public SolvedEvent Size(SolvedEvent found)
    {
        // The energy of AE is counted through the period sums, and must not be counted again.
        if (found.Kind != EventKind.Tremor)
        {
            return found;
        }

        found = found with { Bands = _bands.Of(found) };
        Hypocentre? place = found.Place;
        RadiatedEnergy? energy = place is null
            ? RadiatedEnergy.Least(Fluxes(found), _medium)
            : RadiatedEnergy.Estimate(place.Position, place.ErrorMetres, Fluxes(found), _medium);
        return found with
        {
            Energy = energy,
            Magnitude = energy is { Joules: var joules } ? site.Rock.Magnitude.Of(joules) : null,
            Spectrum = place is null
                ? null
                : SourceSpectrum.Estimate(place.Position, Records(found, place.Position), _medium),
        };
    }

    /// <summary>
    /// The face's geophones miss a tremor's low frequencies, and sit in coal: they count only for want of others.
    /// </summary>
    private List<IGrouping<string, HeardPulse>> Witnesses(SolvedEvent found)
    {
        List<IGrouping<string, HeardPulse>> all =
            [.. found.Pulses.Where(pulse => pulse.EnergySquareMetresPerSecond > 0).GroupBy(pulse => pulse.Station)];
        List<IGrouping<string, HeardPulse>> inRock = all.FindAll(station => !atFace.Contains(station.Key));
        return inRock.Count >= EnoughStations ? inRock : all;
    }

    private IEnumerable<StationFlux> Fluxes(SolvedEvent found) =>
        from pulses in Witnesses(found)
        let station = site.FindStation(pulses.Key)
        where station is not null
        select new StationFlux(
            station.PositionAt(found.Time),
            [
                .. from channel in station.Channels
                   join pulse in pulses on channel.Name equals pulse.Channel into heard
                   where heard.Any()
                   let band = found.Bands.Find(each => each.Station == station.Name && each.Channel == channel.Name)
                   select new ChannelFlux(
                       channel.Axis,
                       heard.Sum(pulse => pulse.EnergySquareMetresPerSecond!.Value) * (band?.EnergyFactor ?? 1)),
            ],
            pulses.Any(pulse => pulse.Clipped),
            station.Surface,
            pulses.MaxBy(pulse => pulse.EnergySquareMetresPerSecond)!.FrequencyHz);

    private IEnumerable<StationRecord> Records(SolvedEvent located, Point3 source)
    {
        foreach (EventPick p in located.Picks.Where(
            pick => pick is { Phase: Phase.P, Used: true } && !atFace.Contains(pick.Station)))
        {
            Station station = site.FindStation(p.Station)!;
            if (located.Pulses.Exists(pulse => pulse.Station == p.Station && pulse.Clipped)
                || StationWaveforms.Read(archive, station, p.Time) is not { Calibrated: true } record)
            {
                continue;
            }

            Point3 position = station.PositionAt(p.Time);
            double lag = located.Picks.Find(pick => pick.Station == p.Station && pick.Phase == Phase.S) is { } s
                ? (s.Time - p.Time).TotalSeconds
                : _medium.Model.TravelSeconds(source, position, Phase.P)
                    * ((_medium.Model.SpeedAt(source.Z, Phase.P) / _medium.Model.SpeedAt(source.Z, Phase.S)) - 1);
            yield return new StationRecord(
                position, station.Surface, [.. record.Channels.Select(channel => channel.Samples)], record.RateHz,
                record.OnsetSample, record.OnsetSample + (lag * record.RateHz));
        }
    }
}
