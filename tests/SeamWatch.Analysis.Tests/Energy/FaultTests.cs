using SeamWatch.Analysis.Energy;
using static SeamWatch.Analysis.Energy.EmissionDoubts;

namespace SeamWatch.Analysis.Tests.Energy;

/// <summary>
/// Whatever goes wrong with the geophones, the result is flagged, and is either right or says that it may not be.
/// </summary>
public class FaultTests
{
    private const int Hour = 50;

    private readonly SimulatedFace _face = SimulatedFace.Run(7, hours: 100);

    [Theory]
    [InlineData("ok ok ok -", Missing, 3)]
    [InlineData("0 ok ok ok", Dead, 3)]
    [InlineData("clip ok ok ok", Clipped, 3)]
    [InlineData("- - ok -", Missing | OneGeophone | GammaCarried, 1)]
    [InlineData("clip 0 - ok", Clipped | Dead | Missing | OneGeophone | GammaCarried, 1)]
    public void A_bad_channel_is_left_out(string states, EmissionDoubts doubts, int geophones)
    {
        Emission result = With(states);
        Assert.Equal((doubts, geophones), (result.Doubts, result.Geophones));
        Assert.InRange(result.EnergyJoules.Value.Value / _face.Energies[Hour], 0.8, 1.25);
        Assert.Equal(_face.Gammas[Hour], result.GammaPerMetre.Value, 0.001);
    }

    [Fact]
    public void Silence_is_zero_and_no_data_is_unknown()
    {
        Assert.Equal((Quiet | GammaCarried, new Estimate(0, 0, 0)),
            (With("0 0 0 0").Doubts, With("0 0 0 0").EnergyJoules));
        Assert.Equal((NoData | GammaCarried, null), (With("- - - -").Doubts, With("- - - -").EnergyJoules));
    }

    [Fact]
    public void With_every_channel_clipped_the_energy_has_no_upper_limit()
    {
        Emission result = With("clip clip clip clip");
        Assert.Equal((Clipped | LowerBound | GammaCarried, double.PositiveInfinity),
            (result.Doubts, result.EnergyJoules.Value.High));
    }

    [Fact]
    public void A_carried_gamma_is_held_and_grows_less_certain()
    {
        Reading[][] readings =
            [.. _face.Readings().Select((hour, index) => index < Hour ? hour : [hour[0], null, null, null])];
        Estimate[] gammas = [.. Inversion.Smooth(readings).Select(result => result.GammaPerMetre)];
        Assert.Equal(gammas[Hour - 1].Value, gammas[^1].Value);
        Assert.True(gammas[^1].High - gammas[^1].Low > 1.5 * (gammas[Hour].High - gammas[Hour].Low));
    }

    [Fact]
    public void Equal_distances_do_not_measure_gamma()
    {
        var face = SimulatedFace.Run(1, GammaHistory.Steady, [60, 60], scatter: 0, hours: 3);
        Emission result = Inversion.Smooth(face.Readings(), new InversionOptions { AssumedGammaPerMetre = 0.025 })[0];
        Assert.Equal(EqualDistances | GammaAssumed, result.Doubts);
        Assert.Equal(1, result.EnergyJoules.Value.Value / face.Energies[0], 2e-3);
        Assert.True(result.EnergyJoules.Value.High > 3 * face.Energies[0]);
    }

    [Theory]
    [InlineData(Misfit.Log, 100, 0, GammaAtBound | NegativeGamma)]
    [InlineData(Misfit.Linear, 100, 0, GammaAtBound | NegativeGamma)]
    [InlineData(Misfit.Log, 1e-9, 0.2, GammaAtBound)]
    [InlineData(Misfit.Linear, 1e-9, 0.2, GammaAtBound)]
    public void A_gamma_at_its_bound_is_flagged(Misfit misfit, double farGain, double gamma, EmissionDoubts doubts)
    {
        Reading[] hour = SimulatedFace.Run(1, distances: [40, 110], hours: 1).Readings()[0];
        Emission result = Inversion.Smooth(
            [[hour[0], hour[1] with { Value = hour[1].Value * farGain }]], new InversionOptions { Misfit = misfit })[0];
        Assert.Equal((gamma, doubts), (result.GammaPerMetre.Value, result.Doubts));
    }

    [Theory]
    [InlineData(0, 100)]
    [InlineData(40, 70)]
    [InlineData(Hour, Hour + 1)]
    public void A_geophone_that_disagrees_is_named_and_left_out(int from, int to)
    {
        foreach (int geophone in new[] { 0, 1, 2, 3 })
        {
            foreach (double gain in to - from > 1 ? new[] { 1e-4, 0.2, 5, 1000 } : [1e-4, 0.05, 20, 1000])
            {
                Emission[] results = Inversion.Smooth(Scaled(_face, geophone, gain, from, to));
                Assert.True(results[from..to].Count(result => result.Suspect == geophone) >= 0.9 * (to - from),
                    $"{geophone} x {gain}");
                Assert.InRange(
                    results.Count(result => result.Doubts.HasFlag(Disagree)), 0.9 * (to - from), to - from + 4);
                Assert.InRange(Math.Sqrt(_face.MeanSquareLogError(results)), 0, 0.4);
            }
        }
    }

    [Fact]
    public void Of_three_geophones_that_always_disagree_none_is_blamed()
    {
        var face = SimulatedFace.Run(2, distances: [40, 75, 110], hours: 50);
        Emission[] results = Inversion.Smooth(Scaled(face, 1, 20, 0, 50));
        Assert.All(results, result => Assert.Equal((Disagree, null), (result.Doubts & Disagree, result.Suspect)));
        Assert.InRange(face.Coverage(results).Energy, 0.85, 1);
    }

    [Theory]
    [InlineData(2, 0, 50)]
    [InlineData(2, 1, 0.02)]
    [InlineData(3, 0, 0.05)]
    [InlineData(3, 2, 20)]
    public void With_few_geophones_a_fault_that_sets_in_is_flagged_for_as_long_as_it_lasts(
        int count, int geophone, double gain)
    {
        var face = SimulatedFace.Run(2, distances: count == 2 ? [40, 110] : [40, 75, 110], hours: 120);
        Emission[] results = Inversion.Smooth(Scaled(face, geophone, gain, 70, 100));
        Assert.InRange(results[70..100].Count(result => (result.Doubts & (Disagree | GammaJump)) != 0), 29, 30);
        Assert.InRange(results.Count(result => (result.Doubts & (Disagree | GammaJump)) != 0), 29, 30 + 6);
        Assert.InRange(face.Coverage(results).Energy, 0.85, 1);
        Assert.All(Inversion.Filter(Scaled(face, geophone, gain, 70, 100)).Take(70..100), live =>
            Assert.NotEqual(None, live.Doubts & (Disagree | GammaJump)));
    }

    [Fact]
    public void With_two_geophones_a_knock_is_flagged_and_does_not_move_gamma()
    {
        var face = SimulatedFace.Run(2, distances: [40, 110], hours: 100);
        Emission result = Inversion.Smooth(Scaled(face, 0, 100, Hour, Hour + 1))[Hour];
        Assert.Equal(Disagree, result.Doubts);
        Assert.Equal(face.Gammas[Hour], result.GammaPerMetre.Value, 0.004);
        Assert.InRange(face.Energies[Hour], result.EnergyJoules.Value.Low, result.EnergyJoules.Value.High);
    }

    private static Reading[][] Scaled(SimulatedFace face, int geophone, double gain, int from, int to)
    {
        Reading[][] readings = face.Readings();
        foreach (Reading[] hour in readings[from..to])
        {
            hour[geophone] = hour[geophone] with { Value = hour[geophone].Value * gain };
        }

        return readings;
    }

    private static Emission With(string states)
    {
        Reading[][] readings = SimulatedFace.Run(7, scatter: 0.05, hours: 100).Readings();
        readings[Hour] = [.. readings[Hour].Zip(states.Split(' '), (reading, state) => state switch
        {
            "-" => null,
            "0" => reading with { Value = 0 },
            "clip" => reading with { Value = reading.Value / 50, Clipped = true },
            _ => reading,
        })];
        return Inversion.Smooth(readings)[Hour];
    }
}
