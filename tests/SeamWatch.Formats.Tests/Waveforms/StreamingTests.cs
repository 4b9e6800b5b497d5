namespace SeamWatch.Formats.Tests;

public class StreamingTests : FileTests
{
    [Theory]
    [InlineData("a.mseed")]
    [InlineData("a.mseed3")]
    [InlineData("a.csv")]
    public void Readers_of_one_file_advance_together_in_blocks_of_any_size(string name)
    {
        Trace[] traces = [Noise(9000, channel: "GPE"), Noise(7000, channel: "GPZ", seed: 2)];
        using var file = WaveformFile.Open(Write(name, traces), Warnings.Add);
        SegmentReader[] readers = [.. file.Segments.Select(file.OpenReader)];
        List<double>[] read = [[], []];
        var random = new Random(1);

        for (int turn = 0; turn < 200; turn++)
        {
            double[] block = new double[random.Next(400)];
            read[turn % 2].AddRange(block[..readers[turn % 2].Read(block)]);
        }

        Assert.Equal(traces.Select(trace => trace.Samples), read.Select(samples => samples.ToArray()));
    }

    [Fact]
    public void A_long_segment_is_read_in_a_small_fixed_space()
    {
        Trace trace = Noise(1_000_000);
        using var file = WaveformFile.Open(Write("a.mseed", trace), Warnings.Add);
        long before = GC.GetAllocatedBytesForCurrentThread();

        SampleRange range = file.Measure(file.Segments[0]);

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 200_000);
        Assert.Single(file.Segments[0].Extents);
        Assert.Equal((trace.Samples.Min(), trace.Samples.Max(), 1_000_000), (range.Min, range.Max, range.Count));
        Assert.Equal(trace.Samples.Average(), range.Mean, 1e-3);
    }

    [Theory]
    [InlineData(1e-18, 0)]
    [InlineData(1e9, 0)]
    [InlineData(1e-9, 0.5)]
    public void Counts_depend_on_neither_gain_nor_offset(double gain, double offset)
    {
        Trace plain = Scaled(Noise(500), sample => sample);
        using var file =
            WaveformFile.Open(Write("a.mseed", Scaled(plain, sample => (sample * gain) + offset)), Warnings.Add);
        int[] counts = new int[500];

        file.OpenReader(file.Segments[0]).Read(counts, Counts.For(file, file.Segments));

        Assert.Equal(Counts.For(plain).Apply(plain.Samples), counts);
        Assert.Equal(1 << 22, counts.Max(Math.Abs));
    }

    [Theory]
    [InlineData(new[] { -8_388_608.0, 8_388_607 }, true, new[] { -8_388_608, 8_388_607 })]
    [InlineData(new[] { -1e9, 0, 1e9 }, true, new[] { -4_194_304, 0, 4_194_304 })]
    [InlineData(new[] { 0.1, 0.1, 0.1 }, false, new[] { 0, 0, 0 })]
    public void Only_integers_that_fit_24_bits_pass_unchanged(double[] samples, bool isCounts, int[] counts) =>
        Assert.Equal(counts, Counts.For(SampleRange.Of(samples), isCounts).Apply(samples));
}
