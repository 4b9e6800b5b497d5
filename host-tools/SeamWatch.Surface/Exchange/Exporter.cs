using SeamWatch.Analysis;
using SeamWatch.Formats;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Exchange;

/// <summary>
/// Writes an archive in the formats that other seismological programs read. Each method returns a count.
/// </summary>
internal sealed class Exporter
{
    /// <summary>The FDSN's code for a network that has none of its own.</summary>
    private const string Network = "XX";

    private readonly Archive _archive;
    private readonly Site? _site;
    private readonly Action<string> _warn;
    private readonly SeedCodes _stationCodes;
    private readonly SeedCodes _channelCodes;
    private readonly Origin? _origin;
    private readonly LocalProjection _projection;
    private Point3? _anchor;

    public Exporter(Archive archive, Origin? origin, Action<string> warn)
    {
        (_archive, _site, _warn, _origin) = (archive, archive.ReadSite(), warn, origin ?? archive.ReadOrigin());
        _projection = new LocalProjection(_origin?.Latitude ?? 0, _origin?.Longitude ?? 0);
        _stationCodes = new SeedCodes(5, [.. Stations.Select(station => station.Name)]);
        _channelCodes =
            new SeedCodes(3, [.. Stations.SelectMany(station => station.Channels).Select(channel => channel.Name)]);
    }

    private IReadOnlyList<Station> Stations => _site?.Stations ?? [];

    private string Description => _origin is not null
        ? _site?.Name ?? ""
        : ($"{_site?.Name} (The mine's grid is not tied to the globe: "
            + "these latitudes and longitudes are not real.)").Trim();

    public long WriteQuakeMl(Stream stream, IEnumerable<ListedEvent> events)
    {
        long count = 0;
        QuakeMlWriter.Write(stream, Description, events.Select(each =>
        {
            count++;
            return (each.Id, ToCatalogue(each), _archive.PicksOf(each.Id).ConvertAll(ToCatalogue));
        }));
        return count;
    }

    public long WriteStationXml(Stream stream)
    {
        StationXmlWriter.Write(stream, Network, Description, DateTime.UtcNow, Stations.SelectMany(EpochsOf));
        return Stations.Count;
    }

    public long WriteMiniSeed(Stream stream, TimeRange range)
    {
        long count = 0;
        IEnumerable<string> recorded =
            _archive.Query("SELECT DISTINCT station FROM waveforms ORDER BY station", row => row.Text(0));
        foreach (string station in recorded)
        {
            if (_stationCodes.Of(station) != station)
            {
                _warn($"station {Table.Quote(station)} is written as {_stationCodes.Of(station)}, "
                    + "here and in StationXML.");
            }

            foreach (Waveform waveform in _archive.WaveformsIn(station, range))
            {
                // The format holds microseconds, and a node's time is no better than that.
                DateTime start = waveform.Start.AddTicks(5 - ((waveform.Start.Ticks + 5) % 10));
                double[] samples = Array.ConvertAll(waveform.Counts, sample => (double)sample);
                var trace = new Trace(IdOf(station, waveform.Channel), start, waveform.SampleRateHz, samples, true);
                MiniSeed2Writer.Write(stream, trace, _ => { });
                count++;
            }
        }

        return count;
    }

    private static IEnumerable<(DateTime? Start, DateTime? End)> Split(
        DateTime? start, DateTime? end, IEnumerable<DateTime>? changes)
    {
        DateTime?[] edges =
            [start, .. (changes ?? []).Where(time => !(time <= start) && !(time >= end)).Cast<DateTime?>(), end];
        return edges.Zip(edges.Skip(1));
    }

    private ChannelId IdOf(string station, string channel) =>
        new(Network, _stationCodes.Of(station), "", _channelCodes.Of(channel));

    private (double Latitude, double Longitude) OnGlobe(Point3 place)
    {
        if (_origin is null && _anchor is null)
        {
            // Both formats demand a place on the globe. The open sea at 0°, 0° cannot be mistaken for the mine.
            _anchor = new Point3(Math.Round(place.X / 1e5) * 1e5, Math.Round(place.Y / 1e5) * 1e5, 0);
            _warn($"the grid is not tied to the globe, so x = {_anchor.Value.X}, "
                + $"y = {_anchor.Value.Y} is put at 0°N 0°E. Give --origin, or set origin in the site file.");
        }

        Point3 offset = place - (_anchor ?? default);
        return _projection.ToGeographic(offset.X, offset.Y);
    }

    private CatalogueEvent ToCatalogue(ListedEvent each)
    {
        (double Latitude, double Longitude)? globe = each.Position is { } place ? OnGlobe(place) : null;
        return new CatalogueEvent(each.Time)
        {
            Kind = Cells.Text(each.Kind),
            XMetres = each.Position?.X,
            YMetres = each.Position?.Y,
            ZMetres = each.Position?.Z,
            Latitude = globe?.Latitude,
            Longitude = globe?.Longitude,
            Stations = each.Stations,
            RmsSeconds = each.RmsSeconds,
            ErrorHorizontalMetres = each.ErrorHorizontalMetres,
            ErrorVerticalMetres = each.ErrorVerticalMetres,
            EnergyJoules = each.EnergyJoules,
            Magnitude = each.Magnitude,
            MomentNewtonMetres = each.MomentNewtonMetres,
            Flag = each.Flag,
        };
    }

    private CataloguePick ToCatalogue(EventPick pick) =>
        new(IdOf(pick.Station, pick.Channel), pick.Phase.ToString(), pick.Time, pick.ErrorSeconds)
        {
            ResidualSeconds = pick.ResidualSeconds,
            Used = pick.Used,
            Manual = pick.Picker == Picker.Person,
        };

    private IEnumerable<StationEpoch> EpochsOf(Station station)
    {
        double? rateHz = _archive.Query(
            "SELECT sample_rate_hz FROM waveforms WHERE station = ?1 ORDER BY start_time DESC LIMIT 1",
            row => row.RealOrNull(0), station.Name).FirstOrDefault();
        foreach ((DateTime? start, DateTime? end) in Split(null, null, station.Moves?.Select(move => move.From)))
        {
            Point3 place = station.PositionAt(start ?? DateTime.MinValue);
            (double latitude, double longitude) = OnGlobe(place);
            yield return new StationEpoch(
                _stationCodes.Of(station.Name), station.Name, start, end, latitude, longitude, place.Z,
            [
                .. from channel in station.Channels
                   let changes = _archive.SensorTimes(station, channel)
                       .Union(channel.GainChanges?.Select(change => change.From) ?? [])
                   from epoch in Split(start, end, changes.Order())
                   let sensor = _archive.SensorOf(station, channel, epoch.Start ?? DateTime.MinValue)?.Sensor
                   select new ChannelEpoch(
                       _channelCodes.Of(channel.Name), channel.Name, epoch.Start, epoch.End, channel.AzimuthDegrees,
                       channel.DipDegrees, rateHz, channel.GainAt(epoch.Start ?? DateTime.MinValue),
                       sensor is null ? null : new PolesAndZeros(sensor.PoleGain, [0, 0], sensor.Poles)),
            ]);
        }
    }
}
