using SeamWatch.Analysis.Hazard;

namespace SeamWatch.Analysis.Tests.Hazard;

public class HazardTrackerTests
{
    private static readonly HazardRules Rules =
        new(1e5, TimeSpan.FromHours(8))
        {
            DeviationLimitsPercent = [100, 200, 400],
            EnergyLimitsJoules = [1e4, 1e5, 1e6],
        };

    [Theory]
    [InlineData(100, 10, 0, 0, "A")]
    [InlineData(200, 10, 100, 0, "B")]
    [InlineData(50, 35, -50, 250, "C")]
    [InlineData(500, 10, 400, 0, "D")]
    public void A_shift_is_set_against_the_previous_eight_that_were_heard(
        double joules, int tremors, double energy, double activity, string level)
    {
        HazardFigure last = Run(
            [Shift(9e3, 900), .. Repeat(Shift(50, 5), 4), Outage, .. Repeat(Shift(150, 15), 4),
                Shift(joules, tremors)])[^1];
        Assert.Equal((energy, activity, level),
            (last.EnergyDeviationPercent, last.ActivityDeviationPercent, last.Class.ToString()));
    }

    [Fact]
    public void There_is_no_class_without_limits_or_from_part_of_a_calm_period()
    {
        Assert.Null(new HazardTracker(new HazardRules(1e5, Rules.Period)).Next(Shift(1e9)).Class);
        Assert.Equal([null, null, HazardClass.D],
            Run([Outage, Shift(1) with { Coverage = 0.5 }, Shift(1e9) with { Coverage = 0.5 }])
                .Select(figure => figure.Class));
    }

    [Fact]
    public void An_alarm_of_energy_waits_for_calm_periods_and_an_outage_is_not_one()
    {
        HazardFigure[] figures =
            Run([Shift(1), Shift(2e5), Shift(1), Shift(2e5), Shift(1), Outage, Outage, Shift(1), Shift(1)]);
        Assert.Equal("011111110",
            string.Concat(figures.Select(figure => figure.Alarms.HasFlag(AlarmKinds.Energy) ? 1 : 0)));
    }

    [Fact]
    public void An_alarm_of_Z_rises_at_one_level_and_clears_at_a_lower()
    {
        HazardFigure[] figures = Run([.. Repeat(Shift(1e3), 40), .. Repeat(Shift(1e6), 20), .. Repeat(Shift(5e4), 30)]);
        int raised = Array.FindIndex(figures, figure => figure.Probability >= 0.7);
        int fallen = Array.FindIndex(figures, raised, figure => figure.Probability < 0.7);
        int cleared = Array.FindIndex(figures, raised, figure => figure.Probability <= 0.5);
        Assert.InRange(raised, 41, 48);
        Assert.True(cleared > fallen);
        Assert.All(figures, (figure, index) =>
            Assert.Equal(index >= raised && index < cleared, figure.Alarms.HasFlag(AlarmKinds.Probability)));
    }

    [Fact]
    public void Tremors_of_unknown_size_do_not_make_a_quiet_period() =>
        Assert.Null(Run([Shift(0, 3) with { Doubts = HazardDoubts.Unsized }])[0].Exceeded);

    [Fact]
    public void A_restored_tracker_carries_on_exactly()
    {
        List<PeriodTotals> shifts = new SimulatedCatalogue(1, Weekly: true).Shifts(1, 300);
        HazardTracker first = new(Rules with { ThresholdJoules = 1e3 }),
            second = new(Rules with { ThresholdJoules = 1e3 });
        shifts[..200].ForEach(shift => first.Next(shift));
        second.State.Restore(first.State.Save());
        Assert.All(shifts[200..], shift => Assert.Equal(first.Next(shift), second.Next(shift)));
    }

    private static PeriodTotals Outage => Shift(0, 0) with { Coverage = 0 };

    private static PeriodTotals Shift(double joules, int tremors = 1) =>
        new(default, default, new(joules, tremors, joules / 4, tremors / 4), 1);

    private static IEnumerable<PeriodTotals> Repeat(PeriodTotals shift, int count) => Enumerable.Repeat(shift, count);

    private static HazardFigure[] Run(PeriodTotals[] shifts) => [.. shifts.Select(new HazardTracker(Rules).Next)];
}
