using System.Globalization;
using System.Text.Json;

namespace SeamWatch.Formats.Tests;

public class MiniSeedTests : FileTests
{
    private const int RecordBytes = 512;

    [FactNeeds(Needs.SharedData)]
    public void The_FDSN_reference_records_decode_as_published()
    {
        string[] paths = Directory.GetFiles(Repository.SharedData("formats/fdsn-miniseed3"), "*sinusoid*.mseed3");
        Assert.Equal(9, paths.Length);
        foreach (string path in paths)
        {
            using var json = JsonDocument.Parse(File.ReadAllText(Path.ChangeExtension(path, "json")));
            JsonElement stated = json.RootElement[0];
            Trace trace = Assert.Single(Read(path));

            Assert.Equal(stated.GetProperty("SID").GetString(), MiniSeed3.SourceId(trace.Id));
            Assert.Equal(stated.GetProperty("SampleRate").GetDouble(), trace.SampleRateHz);
            Assert.Equal(
                DateTime.Parse(stated.GetProperty("StartTime").GetString(), CultureInfo.InvariantCulture,
                    DateTimeStyles.RoundtripKind),
                trace.Start);
            Assert.Equal(
                stated.GetProperty("Data").EnumerateArray().Select(sample => sample.GetDouble()), trace.Samples);
        }
    }

    [FactNeeds(Needs.SharedData)]
    public void Version_3_files_hold_the_samples_of_their_version_2_twins()
    {
        string[] paths = Directory.GetFiles(Repository.SharedData("formats/libmseed3"), "*.mseed3");
        Assert.NotEmpty(paths);
        Assert.All(paths.Where(path => !path.Contains("text")), path => Assert.Equal(
            Read(Path.ChangeExtension(path, "mseed2")).Select(trace => trace.Samples),
            Read(path).Select(trace => trace.Samples)));
    }

    [Theory]
    [InlineData(16, "CDSN")]
    [InlineData(30, "SRO")]
    [InlineData(0, "text")]
    [InlineData(77, "code 77")]
    public void An_unsupported_encoding_is_named(byte code, string name)
    {
        byte[] record = Bytes("a.mseed", Noise(10));
        record[52] = code;

        Assert.Contains(name, Refusal(() => Read(Save(record))));
    }

    [Fact]
    public void Shuffled_records_of_mixed_channels_give_the_same_traces()
    {
        Trace[] traces = [Noise(5000, channel: "GPE"), Noise(9000, 5000, "GPZ", seed: 2)];
        byte[][] records = [.. Bytes("a.mseed", traces).Chunk(RecordBytes)];
        new Random(3).Shuffle(records);

        List<Trace> read =
            [.. Read(Save([.. records.SelectMany(record => record)])).OrderBy(trace => trace.Id.Channel)];

        Assert.Equal(2, read.Count);
        AssertSame(traces[0], read[0]);
        AssertSame(traces[1], read[1]);
        Assert.Empty(Warnings);
    }

    [Theory]
    [InlineData(0.4, 1, false)]
    [InlineData(-0.4, 1, false)]
    [InlineData(0.6, 2, false)]
    [InlineData(-0.6, 2, true)]
    [InlineData(-100, 2, true)]
    public void Over_half_a_sample_is_a_gap_or_an_overlap(double lateSamples, int segments, bool overlaps)
    {
        Trace first = Noise(100);

        List<Trace> read = Read(Write("a.mseed", first, first with { Start = first.TimeAt(100 + lateSamples) }));

        Assert.Equal((segments, 200), (read.Count, read.Sum(trace => trace.Samples.Length)));
        Assert.Equal(overlaps, Warnings.Any(warning => warning.Contains("overlap")));
    }

    [Fact]
    public void A_clock_that_drifts_from_the_rate_is_reported()
    {
        Trace piece = Noise(100);

        Assert.Single(Read(
            Write(
                "a.mseed", [.. Enumerable.Range(0, 11).Select(i => piece with { Start = piece.TimeAt(100.3 * i) })])));
        Assert.Contains("drift by 3 samples", Assert.Single(Warnings));
    }

    [Theory]
    [InlineData("a.mseed")]
    [InlineData("a.mseed3")]
    public void A_file_cut_short_gives_its_whole_records_and_a_warning(string name)
    {
        Trace trace = Noise(5000);
        byte[] bytes = Bytes(name, trace);

        double[] read = Assert.Single(Read(Save(bytes[..^10]))).Samples;

        Assert.InRange(read.Length, 2500, 4999);
        Assert.Equal(trace.Samples[..read.Length], read);
        Assert.Contains("cut short", Assert.Single(Warnings));
        Assert.Contains("no whole record", Refusal(() => Read(Save(bytes[..100]))));
    }

    [Theory]
    [InlineData("a.mseed", RecordBytes + 103, "byte 512: the Steim2 record is damaged")]
    [InlineData("a.mseed", RecordBytes + 6, "byte 512: a miniSEED record should start here")]
    [InlineData("a.mseed", 49, "no blockette 1000")]
    [InlineData("a.mseed3", 14, "CRC")]
    [InlineData("a.mseed3", 300, "CRC")]
    public void Damage_is_refused_with_its_place(string name, int at, string cause)
    {
        byte[] bytes = Bytes(name, Noise(2000));
        bytes[at] ^= 1;

        Assert.Contains(cause, Refusal(() => Read(Save(bytes))));
    }

    [Fact]
    public void A_chain_of_blockettes_that_loops_is_refused()
    {
        byte[] record = Bytes("a.mseed", Noise(10));
        record[59] = 48;

        Assert.Contains("chain of blockettes", Refusal(() => Read(Save(record))));
    }

    [Theory]
    [InlineData(0, 0.25)]
    [InlineData(2, 0)]
    public void A_time_correction_counts_unless_it_is_marked_as_applied(byte flags, double seconds)
    {
        byte[] record = Bytes("a.mseed", Noise(10));
        (record[36], record[42], record[43]) = (flags, 2500 >> 8, 2500 & 0xFF);

        Assert.Equal(Start.AddSeconds(seconds), Read(Save(record))[0].Start);
    }

    [Fact]
    public void Padding_between_and_after_records_is_passed_over()
    {
        Trace trace = Noise(2000);
        byte[] bytes = Bytes("a.mseed", trace);

        AssertSame(trace, Assert.Single(
            Read(Save([.. bytes[..RecordBytes], .. new byte[512], .. bytes[RecordBytes..], .. new byte[100]]))));
    }

    [Fact]
    public void A_start_in_the_last_microsecond_of_a_year_carries()
    {
        var newYear = new DateTime(2056, 1, 1, 0, 0, 0, DateTimeKind.Utc);

        Assert.Equal(newYear, Read(Write("a.mseed", Noise(10) with { Start = newYear.AddTicks(-2) }))[0].Start);
        Assert.Contains("the start is rounded", Assert.Single(Warnings));
    }
}
