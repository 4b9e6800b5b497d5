using System.Numerics;
using SeamWatch.Analysis.Sensors;

namespace SeamWatch.Analysis.Tests.Sensors;

public class SensorTests
{
    /// <summary>Resonances near 25 Hz and 1000 Hz.</summary>
    private static readonly (double M1, double K1, double M2, double K2, double C) Parts = (0.02, 8e5, 0.01, 250, 2);

    private static (Sensor Sensor, double Gain) Geophone =>
        new TwoMassGeophone(Parts.K1 / Parts.M1, Parts.K2 / Parts.M2, Parts.K2 / Parts.M1, Parts.C / Parts.M2)
            .ToSensor();

    [Fact]
    public void The_papers_example_has_the_corrected_roots()
    {
        Sensor sensor = new TwoMassGeophone(1, 1, 5, 0).ToSensor().Sensor;
        Assert.Equal(0.1459, Math.Pow(Math.Tau * sensor.NaturalHz, 2), 4);
        Assert.Equal(6.8541, Math.Pow(Math.Tau * sensor.UpperHz.Value, 2), 4);
    }

    [Theory]
    [InlineData(4.5, 0.7, 12, 5)]
    [InlineData(28, 0.1, 10, 8)]
    [InlineData(10, 1, 6, 3)]
    [InlineData(10, 2.5, 30, 0)]
    [InlineData(10, 0.6, 8, 12 * Math.PI)] // The sine has the sensor's own poles.
    public void A_seismometers_transient_is_that_of_its_equation_of_motion(
        double naturalHz, double damping, double hertz, double decay)
    {
        double[] integrated =
            Mechanics.Seismometer(naturalHz, damping, Mechanics.DecayingSine(hertz, decay), 1000, 500);
        var closed = new DecayingSine(new Sensor(naturalHz, damping), hertz, decay);
        Assert.All(integrated.Index(), each => Assert.Equal(each.Item, closed.Output(each.Index / 1000.0), 2e-4));
    }

    [Theory]
    [InlineData(15, 20)]
    [InlineData(900, 200)]
    public void A_geophones_transient_is_that_of_its_two_masses(double hertz, double decay)
    {
        double[] integrated = Mechanics.Geophone(Parts, Mechanics.DecayingSine(hertz, decay), 10_000, 600);
        var closed = new DecayingSine(Geophone.Sensor, hertz, decay);
        Assert.All(
            integrated.Index(), each => Assert.Equal(each.Item, Geophone.Gain * closed.Output(each.Index / 1e4), 2e-4));
    }

    [Theory]
    [InlineData(10)]
    [InlineData(25)]
    [InlineData(200)]
    [InlineData(1250)]
    public void Gain_and_phase_are_those_of_the_masses_under_a_steady_sine(double hertz)
    {
        double[] integrated = Mechanics.Geophone(Parts, Mechanics.DecayingSine(hertz, 0), 10_000, 2500);
        Complex response = Geophone.Sensor.Response(hertz);
        double phase = double.DegreesToRadians(Geophone.Sensor.PhaseDegrees(hertz));
        Assert.Equal(0, (Complex.FromPolarCoordinates(response.Magnitude, phase) - response).Magnitude, 1e-9);
        Assert.All(integrated.Index().Skip(2000), each => Assert.Equal(
            each.Item,
            Geophone.Gain * response.Magnitude * Math.Sin((Math.Tau * hertz * each.Index / 1e4) + phase), 2e-3));
    }

    [Fact]
    public void The_simulators_filter_follows_the_masses()
    {
        Func<double, double> ground = Mechanics.DecayingSine(40, 30);
        double[] filtered = ground.Sampled(40_000, 4000);
        Geophone.Sensor.Sense(filtered, 40_000);
        Assert.All(Mechanics.Geophone(Parts, ground, 40_000, 4000).Zip(filtered),
            each => Assert.Equal(each.First, Geophone.Gain * each.Second, 3e-3));
    }

    [Fact]
    public void Peaks_and_flat_bands_are_where_the_closed_forms_put_them()
    {
        const double HalfPowerDb = 3.0103;
        Assert.Equal(10 / Math.Sqrt(1 - (2 * 0.3 * 0.3)), Assert.Single(new Sensor(10, 0.3).PeaksHz()), 1e-4);
        Assert.Empty(new Sensor(10, 0.71).PeaksHz());
        FlatBand butterworth = new Sensor(10, Math.Sqrt(0.5)).FlatBand(HalfPowerDb).Value;
        Assert.Equal((10, double.PositiveInfinity), (Math.Round(butterworth.LowHz, 3), butterworth.HighHz));

        // Undamped, the gain is 1/(1 - r²) towards either resonance.
        double edge = Math.Sqrt(1 - Math.Sqrt(0.5));
        FlatBand between = new Sensor(1, 0, 1000).FlatBand(HalfPowerDb).Value;
        Assert.Equal(1 / edge, between.LowHz, 0.001);
        Assert.Equal(1000 * edge, between.HighHz, 0.01);
        Assert.Null(new Sensor(100, 3, 150, 3).FlatBand());
    }

    [Theory]
    [InlineData(4.5, 0.56, null, 0)]
    [InlineData(28, 0.25, 950.0, 0.06)]
    [InlineData(14, 0.7, 1200.0, 0.3)]
    public void A_measured_curve_gives_back_its_constants_and_its_order(
        double naturalHz, double damping, double? upperHz, double upperDamping)
    {
        var truth = new Sensor(naturalHz, damping, upperHz, upperDamping);
        double[] scatter = Records.Noise(50, 0.02, seed: 1);
        CurveFit fit = CurveFit.Of([.. MathNet.Numerics.Generate.LogSpaced(50, 0.3, 3.3)
            .Select((hertz, index) => (hertz, 28.8 * truth.Response(hertz).Magnitude * Math.Exp(scatter[index])))]);
        Assert.InRange(fit.Sensor.NaturalHz / naturalHz, 0.98, 1.02);
        Assert.InRange(fit.Sensor.Damping / damping, 0.94, 1.06);
        Assert.InRange(fit.Sensitivity, 28.5, 29.1);
        Assert.Equal(upperHz ?? 0, fit.Sensor.UpperHz ?? 0, 15.0);
    }

    [Theory]
    [InlineData(28, 0.7, 8, 6, 2000, 0)]
    [InlineData(28, 0.7, 10, 8, 2000, 1e-3)]
    [InlineData(10, 0.3, 4, 2, 500, 1e-3)]
    [InlineData(4.5, 0.7, 2, 1, 250, 1e-3)]
    [InlineData(4.5, 0.6, 1, 0.5, 100, 1e-4)]
    public void A_transient_under_the_resonance_comes_back_within_3_percent(
        double naturalHz, double damping, double hertz, double decay, double rateHz, double noise)
    {
        int samples = (int)(16 / decay * rateHz);
        Func<double, double> ground = Mechanics.DecayingSine(hertz, decay, onset: 3 / decay);
        double[] record = Mechanics.Seismometer(naturalHz, damping, ground, rateHz, samples), truth =
            ground.Sampled(rateHz, samples);
        double[] hiss = Records.Noise(samples, noise * record.Max(), seed: 2);
        var sensor = new Sensor(naturalHz, damping);
        var inverse = new Deconvolution(record.Plus(index => hiss[index] + 5), rateHz, sensor);
        double[] restored = inverse.Ground();
        Assert.InRange(restored.Max() / truth.Max(), 0.97, 1.03);
        Assert.InRange(Energy(restored) / Energy(truth), 0.97, 1.03);
        (double outside, double factor) = inverse.Assess(sensor.FlatBand());
        Assert.InRange(factor * Energy(record) / Energy(truth), 0.97, 1.03);
        Assert.InRange(outside, 0.98, 1);
    }

    [Fact]
    public void So_does_one_whose_record_starts_at_its_onset_and_ends_early()
    {
        Func<double, double> ground = Mechanics.DecayingSine(8, 6);
        double[] restored =
            new Deconvolution(Mechanics.Seismometer(28, 0.7, ground, 1000, 700), 1000, new Sensor(28, 0.7)).Ground();
        Assert.InRange(restored.Max() / ground.Sampled(1000, 700).Max(), 0.97, 1.03);
        Assert.InRange(Energy(restored) / Energy(ground.Sampled(1000, 700)), 0.97, 1.03);
    }

    [Theory]
    [InlineData(Motion.Displacement)]
    [InlineData(Motion.Velocity)]
    [InlineData(Motion.Acceleration)]
    public void Each_measure_of_motion_comes_back_through_a_geophone_that_drifts(Motion motion)
    {
        // A displacement of u·exp(-u²/2), and its derivatives, with a spectrum that peaks at 8 Hz.
        const double RateHz = 4000, Width = 0.02;
        static Func<double, double> Pulse(Motion motion) => time => (time - 0.4) / Width is var u
            ? Math.Exp(-u * u / 2) * motion switch
            { Motion.Displacement => u * Width, Motion.Velocity => 1 - (u * u), _ => u * ((u * u) - 3) / Width }
            : 0;
        double[] hiss = Records.Noise(4000, 1e-5, seed: 3), truth = Pulse(motion).Sampled(RateHz, 4000);
        double[] record =
            Mechanics.Geophone(Parts, Pulse(Motion.Velocity), RateHz, 4000).Plus(index => hiss[index] + (index * 2e-8));
        double[] restored = new Deconvolution(record, RateHz, Geophone.Sensor).Ground(motion);
        Assert.InRange(restored.Max() / truth.Max(), 0.97, 1.03);
        Assert.InRange(Energy(restored) / Energy(truth), 0.97, 1.03);
    }

    [Fact]
    public void Noise_alone_is_not_blown_up()
    {
        foreach (int seed in Enumerable.Range(0, 20))
        {
            double[] restored = new Deconvolution(Records.Noise(4000, 1, seed), 500, new Sensor(10, 0.7)).Ground();
            Assert.InRange(Energy(restored) / 4000, 0.9, 2);
        }
    }

    private static double Energy(double[] samples) => samples.Sum(value => value * value);
}
