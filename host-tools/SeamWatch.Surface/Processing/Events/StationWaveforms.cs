using SeamWatch.Analysis;
using SeamWatch.Analysis.Location;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Processing.Events;

/// <summary>The stretch around an onset that a station's waveforms share, with offset and gain taken off.</summary>
/// <param name="Calibrated">The samples are in m/s. Otherwise no gain is known, and they are counts.</param>
internal sealed record StationWaveforms(
    List<(Point3 Axis, double[] Samples)> Channels, double RateHz, double OnsetSample, bool Calibrated)
{
    /// <returns>Null if there is no waveform, or if the channels cannot be set side by side.</returns>
    public static StationWaveforms? Read(Archive archive, Station station, DateTime onset)
    {
        List<(Waveform Record, Channel Channel)> found =
        [
            .. archive.WaveformsAt(station.Name, onset)
                .Join(station.Channels, record => record.Channel, channel => channel.Name,
                    (record, channel) => (record, channel)),
        ];
        if (found.Count == 0
            || found.Exists(each => Math.Abs((each.Record.SampleRateHz / found[0].Record.SampleRateHz) - 1) > 1e-3)
            || found.DistinctBy(each => each.Record.CountsPerMetrePerSecond is null).Count() > 1)
        {
            return null;
        }

        DateTime start = found.Max(each => each.Record.Start);
        int First(Waveform record) => (int)Math.Round(record.SampleAt(start));
        int count = found.Min(each => each.Record.Counts.Length - First(each.Record));
        double onsetSample = found[0].Record.SampleAt(onset) - First(found[0].Record);
        if (count <= onsetSample + 1 || onsetSample < 1)
        {
            return null;
        }

        double[] Velocity(Waveform record)
        {
            int[] counts = record.Counts.AsSpan(First(record), count).ToArray();
            double offset = counts.Take((int)onsetSample).Average();
            return Array.ConvertAll(counts, value => (value - offset) / (record.CountsPerMetrePerSecond ?? 1));
        }

        return new StationWaveforms(
            [.. found.Select(each => (each.Channel.Axis, Velocity(each.Record)))],
            found[0].Record.SampleRateHz, onsetSample, found[0].Record.CountsPerMetrePerSecond is not null);
    }

    public Polarisation? Analyse(double latestSSeconds) =>
        GroundMotion.From(Channels, RateHz)?.Analyse(OnsetSample, latestSSeconds);
}
