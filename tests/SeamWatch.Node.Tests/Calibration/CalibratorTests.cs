using SeamWatch.Node.Calibration;
using SeamWatch.Node.Settings;
using SeamWatch.Node.Signal;
using SeamWatch.Protocol;
using SeamWatch.Simulation;
using Xunit.Abstractions;

namespace SeamWatch.Node.Tests.Calibration;

public class CalibratorTests(ITestOutputHelper output)
{
    private readonly CalibrationRig _rig = new();

    [Theory]
    [InlineData(4.5)]
    [InlineData(14)]
    [InlineData(28)]
    public void Frequency_damping_and_sensitivity_are_within_2_percent(double naturalHz)
    {
        var random = new Random(1);
        double[] worst = new double[3];
        double longestSeconds = 0;
        foreach ((int rateHz, AdcFilter filter)
            in new[]
            {
                (500, AdcFilter.Steep), (500, AdcFilter.Sinc3), (2000, AdcFilter.Steep), (5000, AdcFilter.Sinc3),
            })
        {
            foreach (double damping in new[] { 0.25, 0.5, 0.7, 1.0 })
            {
                // The node is not told the frequency: its setting stays at 4.5 Hz.
                var rig = new CalibrationRig(rateHz) { LatencySamples = random.Next(rateHz) };
                var geophone = new GeophoneModel(naturalHz, damping, rateHz, random.Next())
                {
                    Filter = filter,
                    NoiseCounts = 20,
                    OffsetCounts = -4000,
                    ShuntOhms = 10_000,
                };

                CalibrationResult result = rig.Run(geophone);

                Assert.True(
                    result.Verdict == SensorVerdict.Good, $"{result.Verdict} at {rateHz} Hz, damping {damping}");
                worst = [.. worst.Zip(Errors(result, naturalHz, damping, geophone), Math.Max)];
                longestSeconds = Math.Max(longestSeconds, rig.BusySeconds);
            }
        }

        output.WriteLine(
            $"{naturalHz} Hz: worst {worst[0]:P2}, {worst[1]:P2}, {worst[2]:P2}; longest run {longestSeconds:F1} s");
        Assert.All(worst, error => Assert.InRange(error, 0, 0.02));
    }

    [Fact]
    public void In_any_noise_or_tremor_a_result_is_within_2_percent_or_withheld()
    {
        var random = new Random(2);
        List<double> errors = [];
        for (int run = 0; run < 300; run++)
        {
            double naturalHz = new[] { 4.5, 14, 28 }[run % 3];
            double size = Math.Pow(10, 5 * random.NextDouble());
            (double hz, double onset) = (Math.Pow(10, 0.3 + (1.7 * random.NextDouble())), random.Next(1200, 3000));
            var geophone = new GeophoneModel(naturalHz, 0.6, 500, run) { NoiseCounts = run % 2 == 0 ? size / 10 : 3 };
            _rig.Ground = sample => run % 2 == 0 || sample < onset
                ? 0
                : size * Math.Exp((onset - sample) / 100) * Math.Sin(Math.Tau * hz * (sample - onset) / 500);

            CalibrationResult result = _rig.Run(geophone);

            if (result.NaturalMilliHz == 0)
            {
                Assert.Equal(SensorVerdict.Disturbed, result.Verdict);
                continue;
            }

            errors.Add(Errors(result, naturalHz, 0.6, geophone).Max());
        }

        output.WriteLine(
            $"{errors.Count} of 300 given; {errors.Count(error => error > 0.02)} over 2%, worst {errors.Max():P2}");
        Assert.InRange(errors.Count, 200, 290);
        Assert.InRange(errors.Max(), 0, 0.02);
    }

    [Fact]
    public void Noise_offset_and_resistance_are_measured()
    {
        CalibrationResult result =
            _rig.Run(new GeophoneModel(14, 0.7, 500) { NoiseCounts = 20, OffsetCounts = 12_345 });

        Assert.Equal(1, result.Channel);
        Assert.Equal(20, result.NoiseCounts, 2.0);
        Assert.Equal(12_345, result.OffsetCounts, 3.0);
        Assert.Equal(1 / ((1 / 375.0) + (1 / 3300.0)), result.ResistanceOhms, 1.0);
    }

    [Theory]
    [InlineData(nameof(GeophoneFault.Open), 3300)]
    [InlineData(nameof(GeophoneFault.Open), 1e7)]
    [InlineData(nameof(GeophoneFault.Shorted), 3300)]
    [InlineData(nameof(GeophoneFault.Stuck), 3300)]
    public void A_fault_is_named_and_gives_no_constants(string fault, double shuntOhms)
    {
        foreach (AdcFilter filter in new[] { AdcFilter.Sinc3, AdcFilter.Steep })
        {
            foreach (double noiseCounts in new[] { 1, 100 })
            {
                CalibrationResult result = _rig.Run(new GeophoneModel(14, 0.7, 500)
                {
                    Fault = Enum.Parse<GeophoneFault>(fault),
                    ShuntOhms = shuntOhms,
                    NoiseCounts = noiseCounts,
                    Filter = filter,
                });

                Assert.Equal((fault, 0), (result.Verdict.ToString(), result.NaturalMilliHz));
            }
        }
    }

    [Fact]
    public void An_open_input_that_picks_up_hum_is_still_called_open() => Assert.Equal(
        SensorVerdict.Open,
        _rig.Run(new GeophoneModel(14, 0.7, 500) { Fault = GeophoneFault.Open, HumCounts = 100_000 }).Verdict);

    [Fact]
    public void An_ADC_that_repeats_one_value_is_stuck() =>
        Assert.Equal(
            SensorVerdict.Stuck,
            _rig.Run(new GeophoneModel(14, 0.7, 500) { DriveAmps = 0, OffsetCounts = 77 }).Verdict);

    [Theory]
    [InlineData(500, 50, 100)]
    [InlineData(500, 60, 20_000)]
    [InlineData(500, 49.9, 100)]
    [InlineData(5000, 60, 100)]
    public void Hum_is_told_with_its_frequency(int rateHz, double hz, double counts)
    {
        CalibrationResult result = new CalibrationRig(rateHz).Run(
            new GeophoneModel(4.5, 0.7, rateHz) { NoiseCounts = 10, HumHz = hz, HumCounts = counts });

        Assert.Equal((SensorVerdict.Hum, (int)Math.Round(hz)), (result.Verdict, result.HumHz));
        Assert.Equal(counts, result.HumCounts, counts * 0.05);
    }

    [Fact]
    public void A_swing_past_full_scale_is_not_fitted()
    {
        _rig.Settings[SettingKey.AmplifierGain] = 128;

        Assert.Equal(SensorVerdict.Clipped,
            _rig.Run(new GeophoneModel(4.5, 0.5, 500) { CountsPerVolt = 128 * 8388608 / 2.5 }).Verdict);
    }

    [Fact]
    public void A_run_is_compared_with_the_last_that_measured_a_swing()
    {
        Assert.Equal(0, _rig.Run(new GeophoneModel(14, 0.7, 500)).ChangePermille);
        Assert.Equal(SensorVerdict.Good, _rig.Run(new GeophoneModel(14.2, 0.7, 500)).Verdict);
        _rig.Run(new GeophoneModel(14, 0.7, 500) { Fault = GeophoneFault.Open });

        CalibrationResult weakened = _rig.Run(new GeophoneModel(14.2, 0.7, 500) { Sensitivity = 28.8 * 0.9 });

        Assert.Equal(SensorVerdict.Changed, weakened.Verdict);
        Assert.Equal(100, weakened.ChangePermille, 2.0);
        Assert.Equal(0, _rig.Settings[SettingKey.LastSensitivity]);
    }

    [Fact]
    public void A_run_that_loses_samples_is_given_up_and_still_waits_for_the_mass()
    {
        for (int block = 0; block < 48; block += 3)
        {
            var rig = new CalibrationRig { LostBlock = block };

            Assert.Equal(SensorVerdict.Disturbed, rig.Run(new GeophoneModel(4.5, 0.25, 500)).Verdict);
            Assert.Equal(0, rig.LeftOverCounts);
        }
    }

    [Theory]
    [InlineData(0.1)]
    [InlineData(0.7)]
    [InlineData(2.5)]
    public void The_mass_is_at_rest_when_the_run_ends(double damping)
    {
        var rig = new CalibrationRig { LatencySamples = 1200 };

        Assert.Equal(damping * 1000, rig.Run(new GeophoneModel(4.5, damping, 500)).DampingPermille, damping * 20);
        Assert.Equal(0, rig.LeftOverCounts);
    }

    [Fact]
    public void A_second_start_and_a_missing_channel_are_refused()
    {
        var calibrator = new Calibrator(new NodeSettings(), SampleLayout.Packed(3));

        Assert.Equal([false, false, true, false], new[] { -1, 3, 2, 0 }.Select(calibrator.Start));
    }

    private static double[] Errors(
        CalibrationResult result, double naturalHz, double damping, GeophoneModel geophone) =>
    [
        Math.Abs((result.NaturalMilliHz / 1000.0 / naturalHz) - 1),
        Math.Abs((result.DampingPermille / 1000.0 / damping) - 1),
        Math.Abs((result.SensitivityMillivoltsPerMps / 1000.0 / geophone.LoadedSensitivity) - 1),
    ];
}
