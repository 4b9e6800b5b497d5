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
            VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7) ON CONFLICT DO NOTHING
            """,
            waveform.Station, waveform.Channel, waveform.Start, waveform.End, waveform.SampleRateHz,
            waveform.CountsPerMetrePerSecond, samples);
    }

    /// <summary>For each of a station's channels, the waveform that holds this onset and runs on longest after it.</summary>
    public static List<Waveform> WaveformsAt(this Archive archive, string station, DateTime onset) =>
    [
        .. archive.WaveformsIn(station, new TimeRange(onset, onset))
            .GroupBy(waveform => waveform.Channel)
            .OrderBy(channel => channel.Key, StringComparer.Ordinal)
            .Select(channel => channel.MaxBy(waveform => waveform.End)!),
    ];

    /// <summary>Every waveform of a station that overlaps the range, in order of time.</summary>
    public static IEnumerable<Waveform> WaveformsIn(this Archive archive, string station, TimeRange range) => archive.Query(
        """
        SELECT channel, start_time, sample_rate_hz, counts_per_m_per_s, samples FROM waveforms
        WHERE station = ?1 AND start_time BETWEEN ?2 - ?4 AND ?3 AND end_time >= ?2 ORDER BY start_time, channel
        """,
        row => new Waveform(station, row.Text(0), row.Time(1), row.Real(2), row.RealOrNull(3), ToCounts(row.Bytes(4))),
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
