using SeamWatch.Node.Signal;
using SeamWatch.Node.Timing;
using SeamWatch.Simulation;

namespace SeamWatch.Node.Tests.Timing;

public class PpsEdgeFinderTests
{
    [Theory]
    [InlineData(500, true, 32, 5_500_000)]
    [InlineData(500, true, 1, 7_500_000)]
    [InlineData(500, false, 7, 530_000)]
    [InlineData(500, true, 100, 530_000)]
    [InlineData(200, false, 32, 5_500_000)]
    [InlineData(5000, true, 256, 5_500_000)]
    public void Each_edge_is_timed_once_to_a_hundredth_of_a_sample(
        int rateHz, bool steep, int blockFrames, int stepCounts)
    {
        AdcFilter filter = steep ? AdcFilter.Steep : AdcFilter.Sinc3;
        var channel = new PpsChannel(rateHz, filter, blockFrames, stepCounts);
        for (int pulse = 1; pulse <= 200; pulse++)
        {
            double position = pulse * (rateHz + 0.137);

            Assert.Equal(position + filter.DelaySamples, Assert.Single(channel.Pulse(position)) / 65536.0, 0.01);
        }
    }

    [Fact]
    public void An_edge_near_lost_samples_is_right_or_absent()
    {
        var random = new Random(2);
        var channel = new PpsChannel(500, AdcFilter.Steep) { Loses = _ => random.Next(4) == 0 };
        int found = 0;
        for (int pulse = 1; pulse <= 500; pulse++)
        {
            foreach (long edgeQ16 in channel.Pulse(pulse * 500.137))
            {
                Assert.Equal((pulse * 500.137) + AdcFilter.Steep.DelaySamples, edgeQ16 / 65536.0, 0.01);
                found++;
            }
        }

        Assert.InRange(found, 250, 400);
    }

    [Fact]
    public void Spikes_and_hum_on_an_unplugged_input_are_not_edges()
    {
        SampleLayout layout = SampleLayout.Packed(1);
        var finder = new PpsEdgeFinder(500, 3, 0, 1, 2);
        byte[] raw = new byte[3 * 5000];
        for (int frame = 0; frame < 5000; frame++)
        {
            layout.Write(
                raw, 3 * frame, 0, frame % 97 == 0 ? 6_000_000 : (int)(200_000 * Math.Sin(Math.Tau * frame / 10)));
        }

        finder.Push(raw, 0, 5000);

        Assert.False(finder.TryTake(out _));
    }
}
