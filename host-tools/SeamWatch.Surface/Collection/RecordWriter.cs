using SeamWatch.Protocol;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Collection;

/// <summary>
/// Puts what nodes send into the archive. Storing a record twice changes nothing. Use it inside a write.
/// </summary>
internal sealed class RecordWriter(Archive archive, ChannelBook channels)
{
    /// <summary>One past the highest stream that a node can choose.</summary>
    private const long Streams = 1 << 24;

    private static readonly TimeSpan JoinedWithin = TimeSpan.FromMinutes(1);

    private readonly List<TimeRange> _changed = [];

    public ChannelBook Channels => channels;

    /// <returns>False if the archive held it already.</returns>
    public bool Store(NodeRecord record)
    {
        // No node makes such a sum. It is let go, since refusing it would block every record behind it for ever.
        if (record is SumRecord { Seconds: 0 })
        {
            return false;
        }

        // Should a replacement hit on its forerunner's stream, a number that is taken by a record of another time is
        // no repeat: it goes into a stream of its own.
        for (long stream = record.Stream; ; stream += Streams)
        {
            (int added, string timeOf) = record switch
            {
                DetectionRecord detection => (Insert(detection, stream), "SELECT time FROM detections"),
                SumRecord sum => (Insert(sum, stream), "SELECT start_time FROM sums"),
                SettingRecord setting => (Insert(setting, stream), "SELECT time FROM node_settings"),
                _ => (Insert((CalibrationRecord)record, stream), "SELECT time FROM calibrations"),
            };
            if (added > 0 || archive.Query(
                $"{timeOf} WHERE node = ?1 AND stream = ?2 AND sequence = ?3", row => row.Time(0),
                record.Node, stream, record.Sequence).Contains(TimeOf(record)))
            {
                return added > 0;
            }
        }
    }

    public void Store(SampleRun run)
    {
        (string station, string channel) = channels.NamesOf(run.Node, run.Input);
        double? gain = channels.GainOf(run.Node, run.Input, run.Start, 1 << run.GainShift);
        var waveform = new Waveform(station, channel, run.Start, run.SampleRateHz, gain, [.. run.Counts]);
        archive.StoreWaveform(waveform);
        _changed.Add(new TimeRange(waveform.Start, waveform.End));
    }

    /// <summary>Marks what has been stored as changed. Late data and live data stay stretches of their own.</summary>
    public void MarkChanges()
    {
        TimeRange? joined = null;
        foreach (TimeRange range in _changed.OrderBy(range => range.From))
        {
            if (joined is not null && range.From - joined.Value.To > JoinedWithin)
            {
                archive.MarkChanged(joined.Value);
                joined = null;
            }

            joined = joined?.Union(range) ?? range;
        }

        if (joined is not null)
        {
            archive.MarkChanged(joined.Value);
        }

        _changed.Clear();
    }

    private static DateTime TimeOf(NodeRecord record) => new(record.Ticks, DateTimeKind.Utc);

    private int Insert(DetectionRecord record, long stream)
    {
        (string station, string channel) = channels.NamesOf(record.Node, record.Input);
        var row = new DetectionRow(
            record,
            station,
            channel,
            channels.GainOf(record.Node, record.Input, TimeOf(record), 1 << record.GainShift));
        return Changing(new TimeRange(row.Time, row.Time), archive.Execute(
            """
            INSERT INTO detections (node, stream, sequence, input, station, channel, time, time_quality, time_error_s,
                duration_s, snr, polarity, frequency_hz, counts_per_m_per_s, peak_m_per_s, energy_m2_per_s, clipped,
                cut_short, peak_counts, energy_counts2_s)
            VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, ?15, ?16, ?17, ?18, ?19, ?20)
            ON CONFLICT DO NOTHING
            """,
            record.Node, stream, record.Sequence, record.Input, station, channel, row.Time, record.Quality,
            row.TimeErrorSeconds, row.DurationSeconds, row.Snr, record.Polarity, row.FrequencyHz,
            row.CountsPerMetrePerSecond, row.PeakMetresPerSecond, row.EnergySquareMetresPerSecond, record.Clipped,
            record.CutShort, (double)record.PeakCounts, record.Energy.CountsSquaredSeconds()));
    }

    private int Insert(SumRecord record, long stream)
    {
        (string station, string channel) = channels.NamesOf(record.Node, record.Input);
        var period = new TimeRange(TimeOf(record), TimeOf(record).AddSeconds(record.Seconds));
        double? gain = channels.GainOf(record.Node, record.Input, period.From, 1 << record.GainShift);
        double energy = record.Energy.CountsSquaredSeconds();
        return Changing(period, archive.Execute(
            """
            INSERT INTO sums (node, stream, sequence, input, station, channel, start_time, end_time, time_quality,
                live_s, pulses, counts_per_m_per_s, energy_m2_per_s, noise_m_per_s, clipped, noise_counts,
                energy_counts2_s)
            VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, ?15, ?16, ?17) ON CONFLICT DO NOTHING
            """,
            record.Node, stream, record.Sequence, record.Input,
            station, channel, period.From, period.To, record.Quality,
            (double)record.Seconds * record.LiveShare / SumRecord.WhollyLive, record.Pulses, gain,
            energy / (gain * gain), record.NoiseCounts / gain, record.Clipped, (double)record.NoiseCounts, energy));
    }

    private int Insert(SettingRecord record, long stream) => archive.Execute(
        "INSERT INTO node_settings VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7) ON CONFLICT DO NOTHING",
        record.Node, stream, record.Sequence, TimeOf(record), record.Quality,
        SettingTable.Find((int)record.Key)?.Name ?? $"setting_{(int)record.Key}", record.Value);

    private int Insert(CalibrationRecord record, long stream)
    {
        var run = CalibrationRun.Of(record);
        return archive.Execute(
            """
            INSERT INTO calibrations VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, ?15, ?16)
            ON CONFLICT DO NOTHING
            """,
            record.Node, stream, record.Sequence, run.Time, run.Input, run.Verdict, run.NaturalHz, run.Damping,
            run.SensitivityVoltsPerMetrePerSecond, run.ResistanceOhms, run.NoiseCounts, run.OffsetCounts, run.HumCounts,
            run.HumHz, run.Misfit, run.Change);
    }

    private int Changing(TimeRange range, int added)
    {
        if (added > 0)
        {
            _changed.Add(range);
        }

        return added;
    }
}
