using System.Buffers.Binary;

namespace SeamWatch.Surface.Storage;

/// <summary>A stretch of one channel, in counts.</summary>
internal sealed record Waveform(
    string Station, string Channel, DateTime Start, double SampleRateHz, double? CountsPerMetrePerSecond, int[] Counts)
{
    public DateTime End => TimeAt(Counts.Length - 1);

    public DateTime TimeAt(double sample) =>
        Start.AddTicks((long)Math.Round(sample * TimeSpan.TicksPerSecond / SampleRateHz));

    public double SampleAt(DateTime utc) => (utc - Start).Ticks * SampleRateHz / TimeSpan.TicksPerSecond;
}

/// <summary>The archive's waveforms.</summary>
internal static class Waveforms
{
    /// <summary>No waveform is longer, which bounds the search for those that cover a time.</summary>
    public static readonly TimeSpan Longest = TimeSpan.FromMinutes(10);

    /// <summary>Of two that start together, the longer is kept.</summary>
    public static void StoreWaveform(this Archive archive, Waveform waveform)
    {
        byte[] samples = new byte[waveform.Counts.Length * sizeof(int)];
        for (int index = 0; index < waveform.Counts.Length; index++)
        {
            BinaryPrimitives.WriteInt32LittleEndian(samples.AsSpan(index * sizeof(int)), waveform.Counts[index]);
        }

        archive.Execute(
            """
            INSERT INTO waveforms (station, channel, start_time, end_time, sample_rate_hz, counts_per_m_per_s, samples)
            VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)
            ON CONFLICT DO UPDATE SET end_time = ?4, samples = ?7 WHERE ?4 > end_time
            """,
            waveform.Station, waveform.Channel, waveform.Start, waveform.End, waveform.SampleRateHz,
            waveform.CountsPerMetrePerSecond, samples);
    }

    /// <summary>
    /// Deletes some of the waveforms that have outlived their time. Age is reckoned from the newest sum too, so neither
    /// a wrong clock on the host nor one on a node can empty the archive.
    /// </summary>
    /// <returns>Whether that was all of them.</returns>
    public static bool PruneWaveforms(this Archive archive, TimeSpan keep, DateTime now)
    {
        const int AtOnce = 200;
        return archive.Execute(
            """
            DELETE FROM waveforms WHERE id IN (
                SELECT id FROM waveforms WHERE end_time < min(?1, (SELECT max(start_time) FROM sums)) - ?2 LIMIT ?3)
            """,
            now, keep, AtOnce) < AtOnce;
    }

    /// <summary>
    /// For each of a station's channels, the waveform that holds this onset and runs on longest after it.
    /// </summary>
    public static List<Waveform> WaveformsAt(this Archive archive, string station, DateTime onset) =>
    [
        .. archive.WaveformsIn(station, new TimeRange(onset, onset))
            .GroupBy(waveform => waveform.Channel)
            .OrderBy(channel => channel.Key, StringComparer.Ordinal)
            .Select(channel => channel.MaxBy(waveform => waveform.End)!),
    ];

    /// <summary>Every waveform of a station that overlaps the range, in order of time.</summary>
    public static IEnumerable<Waveform> WaveformsIn(this Archive archive, string station, TimeRange range) =>
        archive.Query(
            """
            SELECT channel, start_time, sample_rate_hz, counts_per_m_per_s, samples FROM waveforms
            WHERE station = ?1 AND start_time BETWEEN ?2 - ?4 AND ?3 AND end_time >= ?2 ORDER BY start_time, channel
            """,
            row =>
                new Waveform(station, row.Text(0), row.Time(1), row.Real(2), row.RealOrNull(3), ToCounts(row.Bytes(4))),
            station, range.From, range.To, Longest);

    private static int[] ToCounts(byte[] samples)
    {
        int[] counts = new int[samples.Length / sizeof(int)];
        for (int index = 0; index < counts.Length; index++)
        {
            counts[index] = BinaryPrimitives.ReadInt32LittleEndian(samples.AsSpan(index * sizeof(int)));
        }

        return counts;
    }
}
