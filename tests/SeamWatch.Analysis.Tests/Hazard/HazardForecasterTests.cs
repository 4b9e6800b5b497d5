using MathNet.Numerics.Distributions;
using SeamWatch.Analysis.Hazard;

namespace SeamWatch.Analysis.Tests.Hazard;

public class HazardForecasterTests
{
    private static readonly HazardRules Rules = SimulatedCatalogue.Rules;

    [Theory]
    [InlineData(0, false, 0, -0.01)]
    [InlineData(1, false, 0, 0.04)]
    [InlineData(0.7, true, 0, 0.025)]
    [InlineData(0, false, 0.5, 0.03)]
    public void In_a_quiet_mine_it_finds_what_skill_there_is_and_stays_calibrated(
        double swing, bool weekly, double offspring, double leastSkill)
    {
        List<PeriodTotals>[] mines =
            [.. Enumerable.Range(101, 3).Select(seed => new SimulatedCatalogue(swing, weekly, offspring).Shifts(seed))];
        Assert.InRange(mines.SelectMany(mine => mine).Average(shift => shift.Tremors.Tremors == 0 ? 1.0 : 0), 0.5, 1);
        List<Score>[] runs = [.. mines.Select(mine => BackTest.Run(mine, Rules))];
        double exceedances = runs.Sum(run => run[0].Exceedances);
        Assert.InRange(exceedances / runs.Sum(run => run[0].Periods), 0, 0.1);
        Assert.InRange(runs.Average(run => run[0].BrierSkill),
            Math.Max(leastSkill, runs.Average(run => run[1].BrierSkill)), 1);
        Assert.InRange(runs.SelectMany(run => run[0].Reliability)
            .Sum(bin => bin.Periods * bin.MeanProbability) / exceedances, 0.9, 1.12);
    }

    [Fact]
    public void Linear_prediction_finds_the_true_probability_of_an_autoregression()
    {
        var random = new Random(1);
        var prediction = new LinearPrediction(new Slab());
        (double last, double before, double error) = (0, 0, 0);
        for (int period = 0; period < 2000; period++)
        {
            double mean = (0.5 * last) + (0.3 * before) - 0.05;
            error += period < 1000 ? 0 : Math.Abs(prediction.Probability - Normal.CDF(0, 0.4, mean)) / 1000;
            (last, before) = (Normal.Sample(random, mean, 0.4), last);
            prediction.Add(Math.Pow(10, last));
        }

        Assert.InRange(error, 0, 0.03);
    }

    [Fact]
    public void An_outage_leaves_Z_where_it_was_and_quiet_lowers_it()
    {
        double After(PeriodActivity? gap)
        {
            var forecaster = new HazardForecaster(1e5, TimeSpan.FromHours(8));
            foreach (PeriodActivity? period in Enumerable.Repeat<PeriodActivity?>(new(1e6, 8, 2.5e5, 2), 60)
                .Concat(Enumerable.Repeat(gap, 30)))
            {
                forecaster.Add(period);
            }

            return forecaster.Probability;
        }

        Assert.InRange(After(null), 0.95, 1);
        Assert.InRange(After(default(PeriodActivity)), 0, 0.15);
    }

    [Fact]
    public void The_unit_of_energy_does_not_matter()
    {
        HazardForecaster joules = new(Rules.ThresholdJoules, Rules.Period),
            scaled = new(Rules.ThresholdJoules * 1e-12, Rules.Period);
        foreach (PeriodActivity shift in new SimulatedCatalogue(1).Shifts(1, 200).Select(shift => shift.Tremors))
        {
            joules.Add(shift);
            scaled.Add(shift with
            {
                EnergyJoules = shift.EnergyJoules * 1e-12,
                LateEnergyJoules = shift.LateEnergyJoules * 1e-12
            });
            Assert.Equal(joules.Probability, scaled.Probability, 1e-9);
        }
    }

    [Fact]
    public void Scores_match_a_worked_example()
    {
        // Squared errors 0.01, 0.16, 0.36 and 0.04; of the four pairs, three are in order and one is tied.
        Score score = BackTest.Judge("", [0.1, 0.4, 0.4, 0.8], [0.5, 0.5, 0.5, 0.5], [false, false, true, true]);
        Assert.Equal(0.1425, score.Brier, 1e-12);
        Assert.Equal(0.43, score.BrierSkill, 1e-12);
        Assert.Equal(0.875, score.Auc);
        Assert.Equal(new ReliabilityBin(0.4, 0.5, 2, 1, 0.4), score.Reliability[1]);
    }
}
