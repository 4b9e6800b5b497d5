using MathNet.Numerics.Distributions;
using SeamWatch.Analysis.Hazard;

namespace SeamWatch.Analysis.Tests.Hazard;

/// <summary>A quiet mine: most shifts have no tremor, and under a tenth reach the threshold.</summary>
/// <param name="Swing">The standard deviation of the log rate, which changes over weeks.</param>
/// <param name="Weekly">Nights and weekends are quieter.</param>
/// <param name="Offspring">The tremors that each one sets off in the next shift.</param>
internal sealed record SimulatedCatalogue(double Swing = 0, bool Weekly = false, double Offspring = 0)
{
    public static readonly HazardRules Rules = new(1.5e4, TimeSpan.FromHours(8));

    public List<PeriodTotals> Shifts(int seed, int count = 2500)
    {
        var random = new Random(seed);
        List<PeriodTotals> shifts = [];
        double state = Normal.Sample(random, 0, Swing);
        for (int shift = 0, tremors = 0; shift < count; shift++)
        {
            state = (0.98 * state) + Normal.Sample(random, 0, Swing * Math.Sqrt(1 - (0.98 * 0.98)));
            double work = !Weekly ? 1 : shift / 3 % 7 >= 5 ? 0.15 : shift % 3 == 2 ? 0.4 : 1.8;
            tremors = Poisson.Sample(
                random, (0.4 * (1 - Offspring) * work * Math.Exp(state - (Swing * Swing / 2))) + (Offspring * tremors));
            PeriodActivity activity = default;
            for (int tremor = 0; tremor < tremors; tremor++)
            {
                activity = activity.WithTremor(Pareto.Sample(random, 1e3, 0.6), late: random.Next(4) == 0);
            }

            DateTime start = DateTime.UnixEpoch + (Rules.Period * shift);
            shifts.Add(new PeriodTotals(start, start + Rules.Period, activity, Coverage: 1));
        }

        return shifts;
    }
}
