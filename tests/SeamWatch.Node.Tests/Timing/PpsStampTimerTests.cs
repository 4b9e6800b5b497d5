using SeamWatch.Node.Timing;

namespace SeamWatch.Node.Tests.Timing;

public class PpsStampTimerTests
{
    // 500 Hz, 100 ppm slow by the processor's clock.
    private const long TicksPerSample = 20_002;

    private readonly PpsStampTimer _timer = new(500_000);

    [Fact]
    public void A_pulse_is_placed_between_samples_and_given_once()
    {
        Stamp(0, 10);
        _timer.OnPpsStamp((300 * TicksPerSample) + (TicksPerSample / 2));

        Assert.True(_timer.TryTake(out long sampleQ16));
        Assert.Equal(300.5, sampleQ16 / 65536.0, 0.001);
        Assert.False(_timer.TryTake(out _));
        Assert.Equal(1000, _timer.SampleAt(1000 * TicksPerSample));
    }

    [Fact]
    public void A_late_interrupt_is_counted_and_does_not_bend_the_line()
    {
        Stamp(0, 10);
        Stamp(10, 1, lateTicks: 9000);
        Assert.Null(Pulse(330));

        Stamp(11, 1);

        Assert.Equal(360, Pulse(360).Value, 0.001);
        Assert.Equal(1, _timer.RejectedStamps);
    }

    [Fact]
    public void A_restarted_ADC_gets_a_new_line()
    {
        Stamp(0, 10);
        Stamp(10, 6, lateTicks: TicksPerSample / 2);

        Assert.Equal(499.5, Pulse(500).Value, 0.001);
    }

    [Fact]
    public void No_pulse_is_given_before_the_line_is_known_or_long_after_the_ADC_stops()
    {
        Stamp(0, 2);
        Assert.Null(Pulse(40));

        Stamp(2, 8);
        Assert.Null(Pulse(2000));
    }

    private void Stamp(int firstBlock, int blocks, long lateTicks = 0)
    {
        foreach (int block in Enumerable.Range(firstBlock, blocks))
        {
            _timer.OnSampleStamp(block * 32, (block * 32 * TicksPerSample) + lateTicks);
        }
    }

    private double? Pulse(int sample)
    {
        _timer.OnPpsStamp(sample * TicksPerSample);
        return _timer.TryTake(out long sampleQ16) ? sampleQ16 / 65536.0 : null;
    }
}
