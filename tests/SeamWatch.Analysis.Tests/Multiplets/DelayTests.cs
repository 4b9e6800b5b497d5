using SeamWatch.Analysis.Multiplets;

namespace SeamWatch.Analysis.Tests.Multiplets;

public sealed class DelayTests
{
    [Theory]
    [InlineData(0, 1)]
    [InlineData(0.37, 1)]
    [InlineData(-0.5, 1)]
    [InlineData(7.25, 1)]
    [InlineData(-183.6, 1)]
    [InlineData(4.5, 0.35)]
    public void A_clean_delay_is_right_to_a_hundredth_of_a_sample(double samples, double stretch)
    {
        Delay delay = Measure(
            Bursts.Event(3, stretch: stretch), Bursts.Event(3, 300 + samples, length: 900, stretch: stretch));
        Assert.Equal(samples, delay.Samples, stretch == 1 ? 0.01 : 0.05);
        Assert.InRange(delay.Coherence, stretch == 1 ? 0.99 : 0.9, 1);
    }

    [Fact]
    public void Under_noise_the_error_is_about_what_is_claimed()
    {
        Delay[] delays = [.. Enumerable.Range(0, 40).Select(trial =>
            Measure(Bursts.Event(trial, 300, 0.05, 2 * trial), Bursts.Event(trial, 305.3, 0.05, (2 * trial) + 1)))];
        Assert.InRange(Math.Sqrt(delays.Average(delay => Math.Pow(delay.Samples - 5.3, 2))), 0, 0.1);
        Assert.InRange(
            Math.Sqrt(delays.Average(delay => Math.Pow((delay.Samples - 5.3) / delay.ErrorSamples, 2))), 0.6, 1.6);
    }

    [Fact]
    public void Steady_vibration_with_no_event_has_a_delay_too()
    {
        static double[] Hum(double shift) => [.. Enumerable.Range(0, 1000)
            .Select(index => Enumerable.Range(1, 30)
                .Sum(tone => Math.Sin((Math.Sqrt(tone) * 0.2 * (index - shift)) + (tone * tone))))];
        Assert.Equal(6.4, Measure(Hum(0), Hum(6.4)).Samples, 0.02);
    }

    [Fact]
    public void Unrelated_events_are_incoherent() =>
        Assert.InRange(Measure(Bursts.Event(1), Bursts.Event(2)).Coherence, 0, 0.7);

    [Fact]
    public void A_flat_record_has_no_delay() =>
        Assert.Null(Delay.Between(new float[1000], RawSamples.Normalised(Bursts.Event(1))));

    private static Delay Measure(double[] a, double[] b) =>
        Delay.Between(RawSamples.Normalised(a), RawSamples.Normalised(b)).Value;
}
