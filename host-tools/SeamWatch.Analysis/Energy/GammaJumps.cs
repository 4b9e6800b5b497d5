using MathNet.Numerics.Statistics;

namespace SeamWatch.Analysis.Energy;

/// <summary>
/// Finds where γ changes at a stroke, and by more than a seam usually does. With two or three geophones that is just
/// how a failing one looks, and nothing in the readings tells the two causes apart, so the stretch is flagged.
/// </summary>
internal static class GammaJumps
{
    private const double LeastPerMetre = 0.015;
    private const double LeastDeviations = 4.5;
    private const int Window = 6, ShortestWindow = 3;

    /// <param name="periods">Those that measure γ, in order of time.</param>
    public static void Mark(PeriodFit[] periods, double scatter)
    {
        List<(int Index, double Size)> jumps = Find(periods, scatter);
        if (jumps.Count == 0)
        {
            return;
        }

        // The longest stretch between jumps is taken to be the sound one.
        int[] starts = [0, .. jumps.Select(jump => jump.Index), periods.Length];
        double Level(int stretch) => jumps.Take(stretch).Sum(jump => jump.Size);
        int longest = Enumerable.Range(0, jumps.Count + 1).MaxBy(stretch => starts[stretch + 1] - starts[stretch]);
        double sound = Level(longest);
        for (int stretch = 0; stretch <= jumps.Count; stretch++)
        {
            double offset = Level(stretch) - sound;
            periods[starts[stretch]].FollowsJump = stretch > 0;
            foreach (PeriodFit period in periods[starts[stretch]..starts[stretch + 1]])
            {
                if (Math.Abs(offset) >= LeastPerMetre && period.Freedom < 2)
                {
                    period.Doubt(EmissionDoubts.GammaJump);
                    period.DoubtedShift = offset;
                }
            }
        }
    }

    /// <summary>Means place a jump sharply. Medians then confirm it, since one knock moves a mean.</summary>
    private static List<(int Index, double Size)> Find(PeriodFit[] periods, double scatter)
    {
        double[] gammas = Array.ConvertAll(periods, period => period.OwnGamma);
        double[] changes = new double[periods.Length];
        Range Before(int index) => Math.Max(0, index - Window)..index;
        Range After(int index) => index..Math.Min(periods.Length, index + Window);
        for (int index = ShortestWindow; index <= periods.Length - ShortestWindow; index++)
        {
            changes[index] = gammas[After(index)].Average() - gammas[Before(index)].Average();
        }

        List<(int Index, double Size)> jumps = [];
        IEnumerable<int> largestFirst = Enumerable.Range(0, periods.Length)
            .Where(index => Math.Abs(changes[index]) >= LeastPerMetre)
            .OrderByDescending(index => Math.Abs(changes[index]));
        foreach (int index in largestFirst)
        {
            double size = gammas[After(index)].Median() - gammas[Before(index)].Median();
            double variance = Math.PI / 2 * scatter * scatter
                * ((1 / periods[Before(index)].Sum(period => period.Spread))
                    + (1 / periods[After(index)].Sum(period => period.Spread)));
            if (Math.Abs(size) >= Math.Max(LeastPerMetre, LeastDeviations * Math.Sqrt(variance))
                && !jumps.Exists(jump => Math.Abs(jump.Index - index) <= Window && jump.Size * size > 0))
            {
                jumps.Add((index, size));
            }
        }

        jumps.Sort();
        return jumps;
    }
}
