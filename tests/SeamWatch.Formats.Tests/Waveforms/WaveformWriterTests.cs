namespace SeamWatch.Formats.Tests;

public class WaveformWriterTests : FileTests
{
    [Theory]
    [InlineData("a.mseed")]
    [InlineData("a.mseed3")]
    [InlineData("a.sac")]
    [InlineData("a.csv")]
    public void Each_format_keeps_codes_time_rate_and_samples(string name)
    {
        foreach (double rateHz in new[] { 0.1, 50, 1000.0 / 3, 4000, 6000 })
        {
            Trace trace =
                Scaled(Noise(3000, rateHz), sample => (float)(sample * 1e-12)) with
                {
                    Start = Start.AddTicks(1_234_560),
                };

            AssertSame(trace, Assert.Single(Read(Write(name, trace))));
        }

        Assert.Empty(Warnings);
    }

    [Theory]
    [InlineData("a.mseed")]
    [InlineData("a.mseed3")]
    [InlineData("a.csv")]
    public void Mixed_channels_rates_and_gaps_are_kept(string name)
    {
        Trace[] traces =
        [
            Noise(5000), Noise(1) with { Start = Start.AddMinutes(1) },
            Scaled(Noise(700, 5000, "Z"), sample => sample / 3),
        ];

        List<Trace> read = Read(Write(name, traces));

        Assert.Equal(traces.Select(trace => trace.IsCounts), read.Select(trace => trace.IsCounts));
        Assert.All(traces.Zip(read), pair => AssertSame(pair.First, pair.Second));
    }

    [Theory]
    [InlineData("a.sac", "G1", 500, 16_777_217, "samples are rounded by up to 1")]
    [InlineData("a.sac", "G1", 499.999987654, 1, "cannot hold the rate")]
    [InlineData("a.mseed", "G1", 499.999987654, 1, "cannot hold the rate")]
    [InlineData("a.mseed", "HEADGATE", 500, 1, "become 'SW.HEADG..Z'")]
    [InlineData("a.mseed3", "Ściana_1", 500, 1, "become 'SW.?ciana-1..Z'")]
    [InlineData("a.csv", "G.1", 500, 1, "become 'SW.G-1..Z'")]
    public void Whatever_is_lost_is_said(string name, string station, double rateHz, double sample, string loss)
    {
        Write(name, new Trace(new ChannelId("SW", station, "", "Z"), Start, rateHz, [sample], IsCounts: true));

        Assert.Contains(loss, Assert.Single(Warnings));
    }

    [Fact]
    public void Channels_whose_codes_would_merge_are_refused()
    {
        Trace Named(string station) => Noise(10) with { Id = new ChannelId("", station, "", "Z") };

        Assert.Contains("would both become", Refusal(() => Write("a.mseed", Named("NORTH1"), Named("NORTH2"))));
    }

    [Fact]
    public void A_failed_write_leaves_the_old_file_and_nothing_else()
    {
        string path = Folder.Write("a.mseed", "old");

        Refusal(() => Write("a.mseed", Noise(5000), Noise(10) with { Start = new DateTime(1850, 1, 1) }));

        Assert.Equal("old", File.ReadAllText(path));
        Assert.Equal([path], Directory.GetFiles(Folder.Root));
    }
}
