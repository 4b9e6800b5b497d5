using SeamWatch.Node.Settings;
using SeamWatch.Node.Signal;
using SeamWatch.Node.Tests.Signal;
using SeamWatch.Protocol;
using SeamWatch.Simulation;

namespace SeamWatch.Node.Tests;

/// <summary>What shows only after years of samples, or at the rare moment when the clock steps.</summary>
public sealed class LongRunTests
{
    private const int RateHz = 5000;
    private const long Second = TimeSpan.TicksPerSecond;

    private static readonly long Noon = new DateTime(2030, 6, 1, 12, 0, 0, DateTimeKind.Utc).Ticks;
    private static readonly SampleLayout Layout = SampleLayout.Packed(1);

    private readonly List<NodeRecord> _records = [];
    private readonly SeismicNode _node;

    public LongRunTests()
    {
        NodeSettings settings = VirtualNode.SettingsFor(1, 1, RateHz);
        _node = new SeismicNode(settings, Layout, new FlashModel(64), serial: 1);
        _node.Outbox.Recorded = (kind, message) => _records.Add(NodeRecord.Decode(kind, message));
    }

    /// <summary>The count passes 2^31 after five days, 2^32 after ten, and 2^42 after 28 years.</summary>
    [Theory]
    [InlineData(31)]
    [InlineData(32)]
    [InlineData(42)]
    public void A_pulse_across_a_large_sample_count_has_its_time_energy_and_sum(int bits)
    {
        long first = (1L << bits) - 3010;
        double[] record = Records.Noise(6000, 10, 1);
        double squares = record.AddRinging(3000, 1e6, 10, 40);
        _node.PushGap(first);
        _node.Clock.SetCoarse(Noon, first);
        Push(record, () => _node.Poll(first / (RateHz / 1000)));
        _node.Finish();

        DetectionRecord pulse = Assert.Single(_records.OfType<DetectionRecord>());
        Assert.Equal(0.6, (double)(pulse.Ticks - Noon) / Second, 2.0 / RateHz);
        Assert.Equal(1, Math.ScaleB(pulse.Energy.Mantissa, pulse.Energy.Exponent) / (squares * 1e6 / RateHz), 0.02);
        AssertInItsSum(pulse);
    }

    /// <summary>
    /// The host takes a tremor off the sum that spans its time, so in any other it would pass for emission.
    /// </summary>
    [Theory]
    [InlineData(0, 3600.2)]
    [InlineData(58.6, 1.2)]
    public void A_pulse_that_ends_as_the_clock_steps_is_in_the_sum_that_spans_its_time(double from, double stepSeconds)
    {
        double[] record = Records.Noise(6000, 10, 2);
        record.AddRinging(3000, 1e6, 10, 40);
        _node.Clock.SetCoarse(Noon + (long)(from * Second), 0);
        Push(record, _node.Chain.Poll);
        _node.Clock.SetCoarse(_node.NowTicks + (long)(stepSeconds * Second), record.Length);
        _node.Finish();

        AssertInItsSum(Assert.Single(_records.OfType<DetectionRecord>()));
    }

    [Fact]
    public void A_long_average_follows_a_change_in_faint_noise()
    {
        DetectorSettings settings = DetectorSettings.ForRate(500);
        settings.LtaSamples = 100_000;
        var found = new Detection(settings, Layout);
        int before = found.Push([Records.Noise(100_000, 10, 3)]).Chain.NoiseRms(0);
        int after = found.Push([Records.Noise(400_000, 14, 4)]).Chain.NoiseRms(0);

        Assert.InRange(before, 10, 11);
        Assert.InRange(after, 14, 15);
    }

    private void AssertInItsSum(DetectionRecord pulse)
    {
        SumRecord sum = Assert.Single(_records.OfType<SumRecord>(), sum => sum.Pulses > 0);
        Assert.InRange(pulse.Ticks, sum.Ticks, sum.Ticks + (sum.Seconds * Second) - 1);
        Assert.Equal(
            Math.ScaleB(pulse.Energy.Mantissa, pulse.Energy.Exponent),
            Math.ScaleB(sum.Energy.Mantissa, sum.Energy.Exponent));
    }

    private void Push(double[] record, Func<bool> poll)
    {
        const int BlockFrames = 100;
        byte[] raw = new byte[BlockFrames * Layout.FrameBytes];
        foreach (double[] block in record.Chunk(BlockFrames))
        {
            for (int frame = 0; frame < block.Length; frame++)
            {
                Layout.Write(raw, frame * Layout.FrameBytes, 0, (int)Math.Round(block[frame]));
            }

            _node.PushSamples(raw, 0, block.Length);
            while (poll())
            {
            }
        }
    }
}
