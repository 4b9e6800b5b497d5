using SeamWatch.Analysis.Energy;

namespace SeamWatch.Analysis.Tests.Energy;

public class InversionTests
{
    [Theory]
    [InlineData(Misfit.Log)]
    [InlineData(Misfit.Linear)]
    public void Exact_readings_give_back_E_and_gamma(Misfit misfit)
    {
        var face = SimulatedFace.Run(1, scatter: 0, hours: 30);
        Emission[] results = Inversion.Smooth(
            face.Readings(), new InversionOptions { Misfit = misfit, Smoothing = false });
        Assert.All(results, (result, hour) =>
        {
            Assert.Equal(1, result.EnergyJoules.Value.Value / face.Energies[hour], 2e-3);
            Assert.Equal(face.Gammas[hour], result.GammaPerMetre.Value, 2e-5);
            Assert.Equal(EmissionDoubts.None, result.Doubts);
        });
    }

    [Theory]
    [InlineData(2, "Weekly")]
    [InlineData(3, "Walk")]
    [InlineData(4, "Weekly")]
    public void Smoothing_does_not_blur_exact_readings(int geophones, string history)
    {
        var face = SimulatedFace.Run(
            1, Enum.Parse<GammaHistory>(history), SimulatedFace.FourGeophones[..geophones], scatter: 0, hours: 30);
        Assert.All(Inversion.Smooth(face.Readings()), (result, hour) =>
        {
            Assert.Equal(1, result.EnergyJoules.Value.Value / face.Energies[hour], 2e-3);
            Assert.Equal(face.Gammas[hour], result.GammaPerMetre.Value, 2e-5);
        });
    }

    [Theory]
    [InlineData("Step")]
    [InlineData("Walk")]
    public void The_error_is_at_most_0_65_of_the_papers_at_its_best_smoothing(string history)
    {
        SimulatedFace[] faces =
            [.. Enumerable.Range(101, 4).Select(seed => SimulatedFace.Run(seed, Enum.Parse<GammaHistory>(history)))];
        double ours = faces.Sum(face => face.MeanSquareLogError(Inversion.Smooth(face.Readings())));
        Assert.InRange(Math.Sqrt(ours / faces.Sum(face => face.PapersBestMeanSquare())), 0.4, 0.65);
    }

    [Theory]
    [InlineData(4, 0.3, Misfit.Log, true)]
    [InlineData(4, 0.1, Misfit.Log, true)]
    [InlineData(4, 0.6, Misfit.Log, true)]
    [InlineData(2, 0.3, Misfit.Log, true)]
    [InlineData(2, 0.5, Misfit.Log, true)]
    [InlineData(4, 0.3, Misfit.Log, false)]
    [InlineData(2, 0.3, Misfit.Log, false)]
    [InlineData(4, 0.3, Misfit.Linear, false)]
    [InlineData(4, 0.3, Misfit.Linear, true)]
    public void Intervals_cover_85_to_95_percent(int geophones, double scatter, Misfit misfit, bool smoothing)
    {
        (double Energy, double Gamma)[] covered = [.. Enumerable.Range(201, misfit == Misfit.Log ? 24 : 8)
            .Select(seed =>
            {
                var face =
                    SimulatedFace.Run(seed, (GammaHistory)(seed % 4), geophones == 2 ? [40, 110] : null, scatter);
                return face.Coverage(Inversion.Smooth(
                    face.Readings(), new InversionOptions { Misfit = misfit, Smoothing = smoothing }));
            })];
        Assert.InRange(covered.Average(each => each.Energy), 0.85, 0.95);
        Assert.InRange(covered.Average(each => each.Gamma), 0.85, 0.95);
    }

    [Fact]
    public void Small_lasting_errors_of_gain_widen_the_intervals()
    {
        var face = SimulatedFace.Run(1, scatter: 0.15, hours: 200);
        double[] gains = [1.2, 0.9, 0.85, 1];
        Reading[] Miscalibrated(Reading[] hour) =>
            [.. hour.Zip(gains, (each, gain) => each with { Value = each.Value * gain })];
        Emission[] results = Inversion.Smooth([.. face.Readings().Select(Miscalibrated)]);
        Assert.All(results, result => Assert.Null(result.Suspect));
        Assert.InRange(face.Coverage(results).Energy, 0.85, 1);
    }

    [Fact]
    public void A_live_value_knows_nothing_of_later_periods()
    {
        var face = SimulatedFace.Run(3, hours: 60);
        Reading[][] readings = face.Readings();
        Emission[] live = [.. Inversion.Filter(readings)];
        Assert.Equal(live[..40], Inversion.Filter(readings[..40]));
        Assert.Equal(Inversion.Smooth(readings)[^1], live[^1]);
        Assert.True(face.MeanSquareLogError(live) < face.MeanSquareLogError(
            Inversion.Smooth(readings, new InversionOptions { Smoothing = false })) / 2);
    }

    [Fact]
    public void A_burst_of_energy_is_not_smoothed_away()
    {
        var face = SimulatedFace.Run(4, hours: 60);
        Reading[][] readings = face.Readings();
        double before = Inversion.Smooth(readings)[30].EnergyJoules.Value.Value;
        readings[30] = [.. readings[30].Select(reading => reading with { Value = reading.Value * 1e4 })];
        Assert.Equal(1e4, Inversion.Smooth(readings)[30].EnergyJoules.Value.Value / before, 1e-3);
    }
}
