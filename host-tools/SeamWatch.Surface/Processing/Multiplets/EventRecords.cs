using SeamWatch.Analysis.Multiplets;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Processing.Multiplets;

/// <summary>Reads and screens the waveforms at events' P onsets, and remembers the latest.</summary>
/// <param name="onlyChannel">Spares the screening of the others; null for all.</param>
internal sealed class EventRecords(Archive archive, string? onlyChannel = null)
{
    private const int MostRemembered = 1000;

    private readonly Dictionary<long, ScreenedEvent> _remembered = [];

    public static string ChannelName(string station, string channel) => $"{station}.{channel}";

    public ScreenedEvent Of(long id)
    {
        if (_remembered.TryGetValue(id, out ScreenedEvent? screened))
        {
            return screened;
        }

        if (_remembered.Count == MostRemembered)
        {
            _remembered.Clear();
        }

        List<(string Station, DateTime Time)> onsets = [.. archive.Query(
            "SELECT station, time FROM picks WHERE event = ?1 AND phase = 'p' ORDER BY station",
            row => (row.Text(0), row.Time(1)), id)];
        return _remembered[id] = RecordScreen.Screen(onsets.SelectMany(
            onset => archive.WaveformsAt(onset.Station, onset.Time)
                .Where(each => onlyChannel is null || onlyChannel == ChannelName(each.Station, each.Channel)),
            (onset, waveform) => new RawRecord(
                ChannelName(waveform.Station, waveform.Channel), waveform.Start, waveform.SampleRateHz,
                Array.ConvertAll(waveform.Counts, count => (double)count), onset.Time)));
    }
}
