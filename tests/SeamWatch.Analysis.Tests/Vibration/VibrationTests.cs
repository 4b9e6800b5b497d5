using SeamWatch.Analysis.Vibration;

namespace SeamWatch.Analysis.Tests.Vibration;

public class VibrationTests
{
    [Theory]
    [InlineData(1, false, 0.02, 0.05)]
    [InlineData(1, false, 0, 0.02)]
    [InlineData(2, false, 0.02, 0.1)]
    [InlineData(2, true, 0.02, 0.1)]
    [InlineData(3, false, 0.02, 0.1)]
    [InlineData(3, true, 0.005, 0.1)]
    public void Resonances_are_counted_and_measured(int resonances, bool overlapping, double noise, double tolerance)
    {
        foreach (int seed in Enumerable.Range(0, 6))
        {
            var record = SwingRecord.Draw(seed, resonances, noise, overlapping);
            VibrationFit fit = record.Fit();
            Assert.InRange(record.WorstError(fit), 0, tolerance);
            Assert.Equal(record.OnsetSeconds, fit.OnsetSeconds.Value, 2 / record.RateHz);
            Assert.Equal(resonances > 1 ? VibrationDoubts.SeveralResonances : 0,
                fit.Doubts & ~(VibrationDoubts.NoLeadIn | VibrationDoubts.Noisy));
        }
    }

    [Fact]
    public void The_example_on_which_the_printed_formulas_fail_comes_back()
    {
        double[] samples = new double[4096];
        samples.AddRinging(onset: 200, amplitude: 120, period: 50, decay: 500 / 2.5);
        Resonance found = Assert.Single(VibrationFit.Of(samples, 500).Resonances);
        Assert.Equal((10, 2.5, 120), (Math.Round(found.FrequencyHz.Value, 3), Math.Round(found.AlphaPerSecond, 3),
            Math.Round(found.Amplitude, 1)));
        Assert.Equal(0.05, Math.Exp(-2.5 * found.DurationSeconds()), 4);
        System.Numerics.Complex atPeak = samples.Select(
            (value, index) => value * System.Numerics.Complex.FromPolarCoordinates(1 / 500.0, Math.Tau * index / 50))
            .Aggregate(System.Numerics.Complex.Add);
        Assert.InRange(found.Density(10) / (atPeak.Magnitude * atPeak.Magnitude), 0.99, 1.01);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.04)]
    [InlineData(0.3)]
    public void A_spike_shows_in_the_peak_and_hardly_moves_the_amplitude(double delaySeconds)
    {
        foreach (int seed in Enumerable.Range(1, 3))
        {
            SwingRecord record = SwingRecord.Draw(seed, 1, 0.02).WithSpike(delaySeconds, shape: seed % 3);
            VibrationFit fit = record.Fit();
            Assert.InRange(record.WorstError(fit), 0, 0.1);
            Assert.InRange(fit.Peak / record.Truth[0].Amplitude, 3.5, 6.2);
            Assert.True(fit.Doubts.HasFlag(VibrationDoubts.Spike));
        }
    }

    [Fact]
    public void Hum_drift_and_clipping_leave_the_figures_alone()
    {
        var record = SwingRecord.Draw(4, 1, 0.01);
        double unit = record.Truth[0].Amplitude, middle = record.Samples[..50].Average();
        record = record with { Samples = record.Samples.Plus(_ => -middle) };
        SwingRecord humming = record with
        {
            Samples = record.Samples.Plus(
            index => unit * ((0.1 * Math.Sin(Math.Tau * 50 * index / record.RateHz)) + (index * 1e-3)))
        };
        Assert.InRange(humming.WorstError(humming.Fit()), 0, 0.05);
        VibrationFit clipped = (record
            with
        { Samples = [.. record.Samples.Select(value => Math.Clamp(value, -unit / 2, unit / 2))] }).Fit();
        Assert.InRange(record.WorstError(clipped), 0, 0.05);
        Assert.Equal(VibrationDoubts.Clipped, clipped.Doubts);
    }

    [Fact]
    public void Noise_a_tone_a_lone_spike_and_next_to_nothing_have_no_figures()
    {
        List<double[]> records =
        [
            [], [3], new double[500], Records.Noise(20, 1, 1),
            Records.Noise(3000, 1, 1).Plus(index => 5 * Math.Sin(index / 7.0)),
            Records.Noise(3000, 1, 2).Plus(index => index is > 1000 and < 1010 ? 50 : 0),
            .. Enumerable.Range(0, 6).Select(seed => Records.Noise(2000, 1e-7, seed, pole: seed % 2 * 0.95)),
            Records.NarrowNoise(4000, 1, 3, period: 50, bandwidth: 0.004),
        ];
        Assert.All(records.Select(samples => VibrationFit.Of(samples, 500)), fit =>
        {
            Assert.True(fit.Doubts.HasFlag(VibrationDoubts.NoVibration));
            Assert.Equal((0, null), (fit.Resonances.Count, fit.Envelope));
        });
    }

    [Fact]
    public void A_random_coda_is_diffuse_and_keeps_the_decay_of_its_envelope()
    {
        double[] coda = Records.NarrowNoise(5000, Math.Sqrt(0.5), 5, period: 20, bandwidth: 0.02);
        VibrationFit fit = VibrationFit.Of(
            Records.Noise(5000, 0.005, 6)
                .Plus(index => index < 500 ? 0 : coda[index] * Math.Exp(-0.5 * (index - 500) / 500)), 500);
        Assert.Equal(VibrationDoubts.Diffuse, fit.Doubts);
        Assert.InRange(fit.Envelope.AlphaPerSecond, 0.42, 0.58);
        Assert.InRange(fit.Envelope.Amplitude, 0.8, 1.2);
        Assert.InRange(fit.Resonances[0].FrequencyHz.Value, 22, 28);
    }

    [Fact]
    public void The_stated_error_is_the_scatter_and_a_large_one_is_flagged()
    {
        double[] misses = [.. Enumerable.Range(0, 30).Select(seed =>
        {
            double[] samples = Records.Noise(600, 0.2, seed);
            samples.AddRinging(100, 1, period: 20, decay: 60);
            VibrationFit fit = VibrationFit.Of(samples, 200);
            Assert.True(fit.Doubts.HasFlag(VibrationDoubts.Noisy));
            return ((fit.Strongest.AlphaPerSecond * 60 / 200) - 1) / fit.Strongest.Error.Value;
        })];
        Assert.InRange(Math.Sqrt(misses.Average(miss => miss * miss)), 0.6, 1.5);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_circling_ground_has_the_peaks_and_duration_of_its_closed_form(bool asAcceleration)
    {
        // The velocity's length is a Gaussian of 0.5 s, so its square's 5% and 95% are 1.645 × 0.5/√2 either side.
        const double RateHz = 200, Radians = Math.Tau * 6;
        double[] Component(double phase) =>
            Records.Noise(4000, 1e-5, (int)phase).Plus(index => (index / RateHz) - 8 is var time
            ? 0.3 + (0.02 * Math.Exp(-2 * time * time) * (asAcceleration
                ? (Radians * Math.Cos((Radians * time) + phase)) - (4 * time * Math.Sin((Radians * time) + phase))
                : Math.Sin((Radians * time) + phase)))
            : 0);
        (double[] north, double[] east) = (Component(0), Component(Math.PI / 2));
        Shaking shaking =
            asAcceleration ? Shaking.OfAcceleration(north, east, RateHz) : Shaking.OfVelocity(north, east, RateHz);
        Assert.Equal(0.02, shaking.PeakVelocity, 2e-4);
        Assert.Equal(0.02 * Radians, shaking.PeakAcceleration, 0.01);
        Assert.Equal(1.163, shaking.DurationSeconds.Value, 0.015);
        Assert.Null(Shaking.OfVelocity(Records.Noise(4000, 1, 1), Records.Noise(4000, 1, 2), RateHz).DurationSeconds);
    }

    [Theory]
    [InlineData(8)]
    [InlineData(60)]
    public void A_laws_90_percent_interval_holds_90_percent_of_new_tremors(int history)
    {
        var random = new Random(1);
        double[] scatter = Records.Noise(1000 * (history + 1), 0.2, 2);
        int drawn = 0;
        ShakingSample Draw() =>
            (Math.Pow(10, 4 + (4 * random.NextDouble())), 500 + (3000 * random.NextDouble())) is var (joules, metres)
            ? new ShakingSample(
                joules, metres, 0.1 * Math.Pow(joules, 0.45) * Math.Pow(metres, -1.3) * Math.Pow(10, scatter[drawn++]))
            : default;
        (ShakingLaw Law, ShakingSample Next)[] trials =
        [
            .. Enumerable.Range(0, 1000)
            .Select(_ => (ShakingLaw.Fit([.. Enumerable.Range(0, history).Select(_ => Draw())], -1), Draw())),
        ];
        Assert.InRange(
            trials.Count(
                each => each.Law.Predictor(0.9)(each.Next.EnergyJoules, each.Next.DistanceMetres) is var forecast
                && each.Next.Value > forecast.Low && each.Next.Value < forecast.High),
            870, 930);
        Assert.Equal(0.45, trials.Average(each => each.Law.EnergySlope), 0.01);
        Assert.Equal(-1.3, trials.Average(each => each.Law.DistanceSlope), 0.05);
    }
}
