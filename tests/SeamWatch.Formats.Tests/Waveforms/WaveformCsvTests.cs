using System.Globalization;

namespace SeamWatch.Formats.Tests;

public class WaveformCsvTests : FileTests
{
    [Theory]
    [InlineData(6000, "F6", 5000)]
    [InlineData(6000, "F5", 100)]
    [InlineData(1000.0 / 3, "R", 3000)]
    [InlineData(499.99, "F7", 5000)]
    [InlineData(100, "F2", 2)]
    public void The_rate_comes_from_the_whole_length_and_not_from_a_rounded_step(double rateHz, string digits, int rows)
    {
        string text = "t,amplitude\n" + string.Concat(
            Enumerable.Range(0, rows)
                .Select(i => $"{(i / rateHz).ToString(digits, CultureInfo.InvariantCulture)},{i}\n"));

        Trace trace = Assert.Single(Read(Save(text)));

        Assert.Equal((DateTime.UnixEpoch, rows, true), (trace.Start, trace.Samples.Length, trace.IsCounts));
        Assert.Equal(rateHz, trace.SampleRateHz, 1e-12);
    }

    [Fact]
    public void Each_column_of_numbers_is_a_channel_and_an_empty_cell_is_a_gap()
    {
        List<Trace> traces =
            Read(Save("Shot 4\nindex;Time [ms];G1.Z;N;note\n0;0;1,5;7;a\n1;2;2,5;8;\n2;4;;9;\n3;6;3;10;\n"));

        Assert.Equal([".G1..Z", ".G1..Z", "...N"], traces.Select(trace => trace.Id.ToString()));
        Assert.Equal([[1.5, 2.5], [3], [7, 8, 9, 10]], traces.Select(trace => trace.Samples));
        Assert.All(traces, trace => Assert.Equal(500, trace.SampleRateHz));
        Assert.Equal(DateTime.UnixEpoch.AddMilliseconds(6), traces[1].Start);
        Assert.Contains("'index', 'note'", Assert.Single(Warnings));
    }

    [Theory]
    [InlineData("time,Z\n0,1\n0.01,2\n0.01,3\n0.02,4\n", "line 4: the time is not a sample after that of line 3")]
    [InlineData("time,Z\n0,1\n1,1\n2,1\n3,1\n4,1\n5.4,1\n6.8,1\n8.2,1\n9.6,1\n", "not evenly spaced")]
    [InlineData("time,Z\n0,1\n", "one sample gives no rate")]
    [InlineData("time,Z\n0,1\n1,x\n", "line 3, column 'Z': 'x' is not a number")]
    [InlineData("time,Z\n", "no samples")]
    [InlineData("station,x\nA,1\n", "not a waveform")]
    public void What_is_no_even_series_is_refused(string text, string cause) =>
        Assert.Contains(cause, Refusal(() => Read(Save(text))));
}
