using SeamWatch.Analysis.Sensors;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Processing.Events;

/// <summary>
/// Finds how much of a tremor each sensor missed. It is part of sizing the event, which always starts from the
/// detections as they were sent, so no energy can be corrected twice.
/// </summary>
internal sealed class SensorBands(Archive archive, Site site)
{
    private const double MuchOutside = 0.25;
    private const int FewestSamples = 16;

    /// <summary>Under this, what the inverse restores may be the noise's.</summary>
    private const double LeastSnr = 5;

    /// <summary>
    /// A sensor pulls the frequency that it reports into its band, so one within this factor of an edge is suspect.
    /// </summary>
    private const double EdgeFactor = 1.5;

    private readonly Dictionary<Sensor, FlatBand?> _bands = [];

    /// <summary>The energy is a mean over the stations, so it is in doubt once half of them are.</summary>
    /// <returns>The event's flag, or null for none.</returns>
    public static string? FlagOf(List<ChannelBand> bands, int stations)
    {
        bool Half(Func<ChannelBand, bool> which) =>
            2 * bands.Where(which).DistinctBy(band => band.Station).Count() >= Math.Max(stations, 1);
        return Half(band => band is { OutOfBand: true, EnergyFactor: null }) ? "out_of_band"
            : Half(band => band.OutOfBand) ? "band_corrected"
            : null;
    }

    public List<ChannelBand> Of(SolvedEvent tremor)
    {
        List<ChannelBand> found = [];
        foreach (IGrouping<string, HeardPulse> heard in tremor.Pulses.GroupBy(pulse => pulse.Station))
        {
            Station? station = site.FindStation(heard.Key);
            var waveforms = new Lazy<List<Waveform>>(() => archive.WaveformsAt(heard.Key, heard.First().Time));
            foreach (Channel channel in station?.Channels ?? [])
            {
                HeardPulse[] pulses = [.. heard.Where(pulse => pulse.Channel == channel.Name)];
                if (pulses.Length > 0 && archive.SensorOf(station!, channel, pulses[0].Time) is { Sensor: var sensor })
                {
                    found.Add(Assess(pulses, sensor, waveforms.Value.Find(each => each.Channel == channel.Name)));
                }
            }
        }

        return found;
    }

    /// <summary>
    /// The pulses with a margin in which the sensor's own swing dies away. Null unless the waveform holds them whole.
    /// </summary>
    private static double[]? Cut(Waveform waveform, HeardPulse[] pulses, Sensor sensor)
    {
        double first = waveform.SampleAt(pulses[0].Time);
        double last =
            pulses.Max(pulse => waveform.SampleAt(pulse.Time) + (pulse.DurationSeconds * waveform.SampleRateHz));
        double margin = Math.Max((last - first) / 2, 2 * waveform.SampleRateHz / sensor.NaturalHz);
        return first < 0 || last >= waveform.Counts.Length
            ? null
            : Array.ConvertAll(
                waveform.Counts[(int)Math.Max(0, first - margin)..(int)Math.Min(
                    waveform.Counts.Length, last + margin + 1)],
                count => (double)count);
    }

    private ChannelBand Assess(HeardPulse[] pulses, Sensor sensor, Waveform? waveform)
    {
        if (!_bands.TryGetValue(sensor, out FlatBand? band))
        {
            _bands[sensor] = band = sensor.FlatBand();
        }

        (string station, string channel) = (pulses[0].Station, pulses[0].Channel);
        bool usable = !pulses.Any(pulse => pulse.Clipped) && pulses.Max(pulse => pulse.Snr) >= LeastSnr;
        if (usable && waveform is not null && Cut(waveform, pulses, sensor) is { Length: >= FewestSamples } samples)
        {
            (double outside, double factor) = new Deconvolution(samples, waveform.SampleRateHz, sensor).Assess(band);
            return new ChannelBand(station, channel, band, outside > MuchOutside, outside, factor);
        }

        double? hertz = pulses.MaxBy(pulse => pulse.EnergySquareMetresPerSecond)!.FrequencyHz;
        return new ChannelBand(
            station, channel, band, band is null || hertz < EdgeFactor * band?.LowHz || hertz > band?.HighHz);
    }
}
