using System.Buffers.Binary;

namespace SeamWatch.Formats.Tests;

public class SacTests : FileTests
{
    private static readonly Trace Short = Noise(100);

    [TheoryNeeds(Needs.SharedData)]
    [InlineData("test.sac", 100, 1, 1, -0.309017)]
    [InlineData("test.sac.swap", 100, 1, 2, -0.587785)]
    [InlineData("testxy.sac", 100, 1, 1, -0.309017)]
    [InlineData("seism.sac", 1000, 100, 0, -0.09728)]
    [InlineData("LMOW.BHE.SAC", 100, 100, 0, 0.00230391)]
    public void ObsPy_files_read_as_published(string name, int samples, double rateHz, int index, double value)
    {
        Trace trace = Assert.Single(Read(Repository.SharedData($"formats/obspy-sac/{name}")));

        Assert.Equal((samples, rateHz), (trace.Samples.Length, trace.SampleRateHz));
        Assert.Equal(value, trace.Samples[index], 1e-6);
    }

    [TheoryNeeds(Needs.SharedData)]
    [InlineData("picks-hammer-4khz")]
    [InlineData("picks-ncedc")]
    [InlineData("picks-elk-creek-mine")]
    public void Each_picked_record_has_the_rate_that_its_table_states(string set)
    {
        using Table picks = Table.Open(Repository.SharedData($"{set}/picks.csv"), "file");
        (TableColumn file, TableColumn rate) = (picks.Require("file"), picks.Require("sample_rate_hz"));
        while (picks.Read())
        {
            Assert.Equal(picks.Number(rate), Read(Repository.SharedData($"{set}/{picks.Text(file)}"))[0].SampleRateHz);
        }

        Assert.True(picks.Line > 10);
    }

    [Fact]
    public void Version_7_takes_its_period_and_start_from_the_footer()
    {
        byte[] bytes = [.. Bytes("a.sac", Short), .. new byte[176]];
        bytes[304] = 7;
        BinaryPrimitives.WriteDoubleLittleEndian(bytes.AsSpan(^176), 1 / 499.99999);
        BinaryPrimitives.WriteDoubleLittleEndian(bytes.AsSpan(^168), 86_400.0001);

        AssertSame(
            Short with { SampleRateHz = 499.99999, Start = Start.AddDays(1).AddTicks(1000) }, Read(Save(bytes))[0]);
        Assert.Empty(Warnings);
    }

    [Theory]
    [InlineData(316, 101, "it holds 100 of the 101 samples")]
    [InlineData(316, int.MaxValue, "cut short")]
    [InlineData(316, -1, "gives -1 samples")]
    [InlineData(0, 0, "DELTA of 0 s")]
    [InlineData(340, 2, "spectrum")]
    [InlineData(420, 0, "unevenly spaced")]
    [InlineData(284, 400, "reference time")]
    [InlineData(632 + 20, 0x7FC00000, "sample 5 of SW.G1.00.GPZ is not a finite number")]
    public void A_bad_field_is_refused_with_its_cause(int at, int value, string cause)
    {
        byte[] bytes = Bytes("a.sac", Short);
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(at), value);

        Assert.Contains(cause, Refusal(() => Read(Save(bytes))));
    }
}
