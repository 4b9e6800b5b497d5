namespace SeamWatch.Web.Reading;

/// <summary>What one station has of one event.</summary>
/// <param name="Pulses">From its first onset to the end of its last pulse. It is there even if a person has rejected
/// the picks.</param>
internal sealed record HeardStation(string Name, TimeRange Pulses, List<EventPick> Picks, List<Waveform> Waveforms);

internal static class HeardStations
{
    /// <summary>In order of arrival.</summary>
    public static List<HeardStation> StationsOf(this Archive archive, long eventId)
    {
        List<EventPick> picks = archive.PicksOf(eventId);
        List<(string Station, TimeRange Range)> pulses =
        [
            .. archive.Query(
                "SELECT station, time, duration_s "
                + "FROM event_detections JOIN detections ON id = detection WHERE event = ?1",
                row => (row.Text(0), new TimeRange(row.Time(1), row.Time(1).AddSeconds(row.Real(2)))), eventId),
        ];
        var detected = pulses.Select(pulse => pulse.Station).ToHashSet();
        pulses.AddRange(picks.Where(pick => !detected.Contains(pick.Station))
            .Select(pick => (pick.Station, new TimeRange(pick.Time, pick.Time))));
        return
        [
            .. from station in pulses.GroupBy(pulse => pulse.Station, pulse => pulse.Range)
               let range = station.Aggregate((all, next) => all.Union(next))
               orderby range.From
               select new HeardStation(
                   station.Key, range, picks.FindAll(pick => pick.Station == station.Key),
                   archive.WaveformsAt(station.Key, range.From)),
        ];
    }
}
