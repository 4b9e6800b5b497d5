namespace SeamWatch.Formats.Tests;

public class LibMseedTests : FileTests
{
    [TheoryNeeds(Needs.LibMseed)]
    [InlineData(500)]
    [InlineData(6000)]
    [InlineData(48_000)]
    [InlineData(0.1)]
    [InlineData(12.5)]
    [InlineData(1000.0 / 3)]
    [InlineData(20.000221252441406)]
    public void It_reads_back_exactly_what_we_write(double rateHz)
    {
        Trace counts =
            Noise(3000, rateHz, "A") with { Start = new DateTime(2025, 12, 31, 23, 59, 59).AddTicks(9_999_870) };
        Trace[] traces =
        [
            counts,
            Noise(300, rateHz, "B") with { Samples = [int.MinValue, int.MaxValue, 0, -1] },
            Scaled(Noise(300, rateHz, "C"), sample => (float)(sample * 1e-9)),
            Scaled(Noise(300, rateHz, "D"), sample => sample * 1e-9),
            Noise(1, rateHz, "E"),
        ];

        AssertPeerReads(Write("out.mseed", traces), traces);
        Assert.Empty(Warnings);
    }

    [TheoryNeeds(Needs.LibMseed)]
    [InlineData(1, 1 << 15)]
    [InlineData(3, 1 << 28)]
    [InlineData(10, 1 << 28)]
    [InlineData(11, 1 << 28)]
    public void We_read_what_it_writes_in_both_byte_orders(int encoding, int bound)
    {
        Trace trace = Noise(3000);
        trace = trace with { Samples = [.. trace.Samples.Select(sample => sample % bound)] };
        foreach (string bigEndian in new[] { "0", "1" })
        {
            LibMseed.Run("pack", Write("in.mseed", trace), Folder.PathOf("out"), $"{encoding}", bigEndian);

            Assert.Equal(encoding, File.ReadAllBytes(Folder.PathOf("out"))[52]);
            AssertSame(trace, Assert.Single(Read(Folder.PathOf("out"))));
        }
    }

    [FactNeeds(Needs.LibMseed, Needs.SharedData)]
    public void We_agree_with_it_on_every_shared_file()
    {
        string[] withoutOurEncodings = ["CDSN", "DWWSSN", "GEOSCOPE", "SRO", "text", "detection"];
        string[] paths =
        [
            .. Directory.EnumerateFiles(Repository.SharedData(""), "*.mseed*", SearchOption.AllDirectories)
                .Where(path => !path.EndsWith('3') && !withoutOurEncodings.Any(Path.GetFileName(path).Contains))

                // The ten Rutford files are alike, and printing all of their samples would take seconds.
                .Where(path => !path.Contains("rutford") || path.Contains("ST01")),
        ];

        Assert.True(paths.Length > 50);
        Assert.All(paths, path => AssertPeerReads(path, Read(path)));
    }

    private static void AssertPeerReads(string path, IReadOnlyList<Trace> traces)
    {
        var theirs =
            LibMseed.Read(path).OrderBy(each => each.Id, StringComparer.Ordinal).ThenBy(each => each.Start).ToList();
        Assert.Equal(traces.Count, theirs.Count);
        foreach (var (ours, peer) in traces.OrderBy(trace => trace.Id.ToString(), StringComparer.Ordinal).Zip(theirs))
        {
            Assert.Equal((ours.Id.ToString(), ours.Start), (peer.Id, peer.Start));
            Assert.Equal(1, peer.RateHz / ours.SampleRateHz, 1e-15);
            Assert.Equal(ours.Samples.AsSpan(), peer.Samples.AsSpan());
        }
    }
}
