using SeamWatch.Node.Signal;

namespace SeamWatch.Node.Tests.Signal;

public class EnergyTests
{
    [Theory]
    [InlineData(500, 8, 0)]
    [InlineData(500, 30, 0.8)]
    [InlineData(2000, 7, 0)]
    [InlineData(2000, 12, 0.8)]
    [InlineData(5000, 100, 0)]
    public void Net_energy_is_unbiased_down_to_modest_SNR(int rateHz, double peakOverNoise, double pole)
    {
        const int Count = 300;
        double[] record = Records.Noise((Count + 1) * 1000, 20, rateHz, pole);
        double truth = Enumerable.Range(1, Count)
            .Average(pulse => record.AddRinging(1000.01 * pulse, 20 * peakOverNoise, 9, 20));

        List<Pulse> pulses = Detection.Of(rateHz, record).Pulses;

        Assert.InRange(pulses.Count, 0.95 * Count, 1.01 * Count);
        Assert.Equal(1, pulses.Average(pulse => pulse.Energy) / truth, 0.03);
    }

    [Theory]
    [InlineData(2.5)]
    [InlineData(10)]
    [InlineData(50)]
    [InlineData(100)]
    public void The_band_from_a_hundredth_of_the_rate_up_loses_under_two_percent(double period)
    {
        double[] record = Records.Noise(10_000, 2, 1);
        double truth = record.AddRinging(1000, 1e6, period, 3 * period);

        Assert.Equal(1, Detection.Of(1000, record).Pulses.Sum(pulse => pulse.Energy) / truth, 0.02);
    }

    [Fact]
    public void Drift_neither_triggers_nor_adds_energy()
    {
        double[] record = Records.Noise(20_000, 10, 2).Plus(sample => 1e6 - (2.0 * sample));
        double truth = record.AddRinging(15_000, 1000, 10, 30);

        Assert.Equal(1, Assert.Single(Detection.Of(500, record).Pulses).Energy / truth, 0.03);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(50)]
    public void Full_scale_over_the_longest_window_does_not_overflow(int halfPeriod)
    {
        DetectorSettings settings = DetectorSettings.ForRate(4321);
        settings.LongestSamples = DetectorSettings.MaxLongestSamples;

        // Off for a part of every other stretch, or it would be cut early as a steady noise.
        double[] record = Records.Noise(40_000, 5, 3).Plus(sample =>
            sample < 1000
                ? 0
                : (sample / halfPeriod % 2 == 0 ? 1 : -1) * ((sample - 1000) / 4096 % 2 == 0 ? 9e6 : 5e6));
        Pulse pulse = new Detection(settings, SampleLayout.Packed(1)).Push([record]).Flush().Pulses[0];

        double truth = record.Skip(1000)
            .Take(DetectorSettings.MaxLongestSamples)
            .Sum(value => Math.Min(value * value, Math.Pow(2, 46)));
        Assert.Equal(1, pulse.Energy / truth, 0.02);
        Assert.Equal(1000, pulse.Onset(), 3.0);
        Assert.True(pulse.Clipped && pulse.CutShort);
        Assert.True(pulse.SnrQ8 > 256_000_000 && pulse.FrequencyHz > 0);
    }

    [Theory]
    [InlineData(100_000)]
    [InlineData(-100_000)]
    public void A_steep_swing_before_a_pulse_is_not_carried_on_as_drift(int countsPerSample)
    {
        const int Length = DetectorSettings.MaxLongestSamples, Amplitude = 1_000_000;
        var meter = new PulseMeter(DetectorSettings.ForRate(500));
        meter.Background.Measure([.. Enumerable.Range(-64, 128).Select(sample => sample * countsPerSample)], 128);
        meter.Begin(0);
        int[] squareWave = [.. Enumerable.Range(0, PulseMeter.SliceSamples)
            .Select(sample => (64 * countsPerSample) + (sample % 4 < 2 ? Amplitude : -Amplitude))];
        while (meter.Cursor < Length)
        {
            meter.Add(squareWave, squareWave.Length);
        }

        var pulse = new Pulse();
        meter.Describe(pulse, 64);
        Assert.Equal(1, pulse.Energy / ((double)Amplitude * Amplitude * Length), 0.01);
    }
}
