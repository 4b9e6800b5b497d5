using SeamWatch.Node.Signal;

namespace SeamWatch.Node.Tests.Signal;

public class PickingTests
{
    public static TheoryData<int> Rates => [50, 100, 250, 500, 1000, 2000, 5000];

    [Theory]
    [MemberData(nameof(Rates))]
    public void A_pulse_is_picked_within_a_sample_with_its_peak_polarity_and_frequency(int rateHz)
    {
        foreach (int sign in new[] { 1, -1 })
        {
            double[] record = Records.Noise(3000, 10, rateHz);
            record.AddRinging(1500.3, sign * 2000, period: 10, decay: 30);

            Pulse pulse = Assert.Single(Detection.Of(rateHz, record).Pulses);

            Assert.Equal(1500.3, pulse.Onset(), 1.0);
            Assert.Equal(sign, pulse.Polarity);
            Assert.Equal(record.Max(Math.Abs), pulse.Peak, 20.0);
            Assert.Equal(rateHz / 10.0, pulse.FrequencyHz, rateHz / 150.0);
            Assert.InRange(pulse.DurationSamples, 120, 220);
            Assert.InRange(pulse.SnrQ8 / 256.0, 130, 230);
            Assert.False(pulse.Clipped || pulse.CutShort);
        }
    }

    [Theory]
    [MemberData(nameof(Rates))]
    public void It_is_ready_a_hundred_samples_after_the_start_whatever_the_offset(int rateHz)
    {
        double[] record = Records.Noise(600, 10, 1).Plus(_ => -3_000_000);
        record.AddRinging(100, 500, 8, 20);

        Assert.Equal(100, Assert.Single(Detection.Of(rateHz, record).Pulses).Onset(), 1.5);
    }

    [Theory]
    [InlineData(100)]
    [InlineData(500)]
    [InlineData(5000)]
    public void An_S_wave_five_times_larger_does_not_take_the_pick(int rateHz)
    {
        foreach (int delay in new[] { 20, 50, 90 })
        {
            double[] record = Records.Noise(3000, 10, delay);
            record.AddRinging(1500, 400, 8, 30);
            record.AddRinging(1500 + delay, 2000, 14, 40);

            Assert.Equal(1500, Detection.Of(rateHz, record).Pulses[0].Onset(), 1.5);
        }
    }

    [Theory]
    [InlineData(100)]
    [InlineData(500)]
    [InlineData(5000)]
    public void A_tremor_in_the_coda_of_a_small_pulse_gets_its_own_pick_and_energy(int rateHz)
    {
        double[] record = Records.Noise(4000, 10, 2);
        double small = record.AddRinging(1500, 300, 8, 100);
        double large = record.AddRinging(1750, 50_000, 12, 40);

        List<Pulse> pulses = Detection.Of(rateHz, record).Pulses;

        Assert.Equal(2, pulses.Count);
        Assert.Equal(1750, pulses[1].Onset(), 1.0);
        Assert.Equal(1, pulses[0].Energy / small, 0.05);
        Assert.Equal(1, pulses[1].Energy / large, 0.01);
    }

    [Theory]
    [InlineData(100)]
    [InlineData(1000)]
    [InlineData(5000)]
    public void The_uncertainty_matches_the_real_error(int rateHz)
    {
        var random = new Random(rateHz);
        List<double> errorsInSigmas = [];
        for (int trial = 0; trial < 300; trial++)
        {
            double[] record = Records.Noise(1000, 20, trial, pole: trial % 2 * 0.6);
            double onset = 600 + random.NextDouble();
            double period = 5 * Math.Pow(5, random.NextDouble());
            double size = 160 * Math.Pow(30, random.NextDouble());
            record.AddRinging(onset, size, period, 2 * period);

            // Less a quicker twin, every other wave starts gradually.
            record.AddRinging(onset, trial / 2 % 2 * -size, period, period / 4);
            errorsInSigmas.AddRange(Detection.Of(rateHz, record).Pulses.Take(1)
                .Select(pulse => Math.Abs(pulse.Onset() - onset) * 65536 / pulse.UncertaintyQ16));
        }

        Assert.InRange(errorsInSigmas.Count, 280, 300);
        Assert.InRange(errorsInSigmas.Average(error => error <= 1 ? 1.0 : 0), 0.6, 0.92);
        Assert.InRange(errorsInSigmas.Average(error => error <= 3 ? 1.0 : 0), 0.97, 1);
    }

    [Theory]
    [InlineData(100)]
    [InlineData(1000)]
    [InlineData(4000)]
    public void Offset_changes_nothing_and_gain_changes_only_the_sizes(int rateHz)
    {
        double[] record = Records.Noise(20_000, 30, 3);
        for (int pulse = 1; pulse < 10; pulse++)
        {
            record.AddRinging(2000 * pulse, 200 * pulse, 5 + (2 * pulse), 40);
        }

        record = [.. record.Select(value => Math.Round(value))];
        Detection plain = Detection.Of(rateHz, record);
        List<Pulse> amplified = Detection.Of(rateHz, [.. record.Select(value => value * 1000)]).Pulses;

        Assert.Equal(9, plain.Pulses.Count);
        Assert.Equal(plain.Described(), Detection.Of(rateHz, record.Plus(_ => -7_654_321)).Described());
        Assert.Equal(plain.Pulses.Count, amplified.Count);
        Assert.All(plain.Pulses.Zip(amplified), pair =>
        {
            Assert.Equal(pair.First.Onset(), pair.Second.Onset(), 0.05);
            Assert.Equal(1, (double)pair.First.SnrQ8 / pair.Second.SnrQ8, 0.01);
            Assert.Equal(1, 1e6 * pair.First.Energy / pair.Second.Energy, 0.01);
        });
    }

    [Fact]
    public void The_fixed_point_AIC_agrees_with_a_plain_one()
    {
        PickerSettings settings = PickerSettings.Middling();
        for (int seed = 0; seed < 50; seed++)
        {
            var window = new PickWindow(settings, []) { Length = settings.AicBeforeSamples + settings.AicAfterSamples };
            double[] wave = [.. Records.Noise(window.Length, 100, seed)
                .Select((value, index) => Math.Round(index < 40 ? value : 30 * value))];
            wave.Select(value => (int)value).ToArray().CopyTo(window.Wave, 0);
            var aic = new AicOnset(settings, window, new long[window.Sums.Length]);

            aic.Begin(settings.AicBeforeSamples);
            while (!aic.Evaluate())
            {
            }

            static double Cost(double[] part) => part.Length * Math.Log(part.Average(value => value * value));
            double Criterion(int split) => Cost(wave[..split]) + Cost(wave[split..]);
            (int Split, double Weight)[] likelihood = [.. Enumerable.Range(8, wave.Length - 9)
                .Select(split => (split, Math.Exp((Criterion(40) - Criterion(split)) / 2)))];
            Assert.True(aic.Conclude());
            double mean = likelihood.Sum(each => each.Split * each.Weight) / likelihood.Sum(each => each.Weight);
            Assert.Equal(mean, aic.OnsetQ8 / 256.0, 0.15);
        }
    }

    [Fact]
    public void The_Haar_product_is_that_of_plain_details_of_levels_2_to_4()
    {
        PickerSettings settings = PickerSettings.Slow();
        var window = new PickWindow(settings, []) { Length = 100, SmoothingSamples = 1 };
        long[] wave = [.. Records.Noise(100, 8000, 4).Select(value => (long)value)];
        for (int index = 0; index < wave.Length; index++)
        {
            window.Sums[index + 1] = window.Sums[index] + wave[index];
        }

        long[] products = new long[window.Sums.Length];
        var haar = new HaarProduct(settings, window, products);
        haar.Begin(0);
        haar.Multiply(haar.Start, window.Length, 1);

        long Detail(int end, int half) => wave[(end - half)..end].Sum() - wave[(end - (2 * half))..(end - half)].Sum();
        Assert.All(Enumerable.Range(haar.Start + 1, 100 - haar.Start), end =>
            Assert.Equal(Math.Abs(Detail(end, 2) * Detail(end, 4) * Detail(end, 8)), products[end - 1]));
    }

    [Fact]
    public void Logarithms_and_roots_are_right_over_the_whole_range()
    {
        for (double value = 1; value < 9e18; value = Math.Ceiling(value * 1.013))
        {
            Assert.Equal(Math.Log2(value), FixedPoint.WideLog2Q12((long)value) / 4096.0, 0.009);
            Assert.Equal(Math.Min(int.MaxValue, Math.Floor(Math.Sqrt(value))), FixedPoint.Sqrt((long)value));
        }
    }
}
