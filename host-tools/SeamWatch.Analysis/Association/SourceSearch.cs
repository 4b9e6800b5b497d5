using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using SeamWatch.Analysis.Location;

namespace SeamWatch.Analysis.Association;

/// <summary>A place and a time that explain some onsets.</summary>
/// <param name="Looseness">The scatter of its residuals, as a share of the travel time.</param>
/// <param name="Evidence">The natural logarithm of the odds that the picks are one event and not chance.</param>
internal sealed record Source(
    Point3 Position, double OriginSeconds, List<Pick> Picks, double Looseness, double Evidence);

/// <summary>
/// Finds the source that best explains a seed and its neighbours. How well the velocities are known is not given: it is
/// a few parts in a thousand in ice and a tenth over a mined seam. So each source is weighed at several degrees of
/// looseness, and a few picks that fit closely can be compared with many that fit roughly.
/// </summary>
internal sealed class SourceSearch(Neighbourhood near, Network network)
{
    public const int FewestPicks = 4;

    /// <summary>
    /// In logarithms of odds: a detector is less likely to trigger on S than on P, and less still on S alone.
    /// </summary>
    private const double SPenalty = 3, LoneSPenalty = 5;

    /// <summary>
    /// Likewise, for each near station that is silent, and for each factor e of remoteness and of looseness.
    /// </summary>
    private const double SilencePenalty = 2, FarPenalty = 5, LoosePenalty = 3;

    private static readonly double[] Loosenesses = [0.003, 0.01, 0.03, 0.1];

    /// <returns>Null if chance explains the onsets as well as any source.</returns>
    public Source? Best()
    {
        if (!IsEnough(near.Stations.Select(station => station.Index), near.Stations.Sum(each => each.Onsets.Length)))
        {
            return null;
        }

        Source? best = null;
        List<Pick> previous = [];
        foreach ((Point3 centre, List<Pick> picks) in new BeamSearch(near, network).Guesses())
        {
            if (!picks.SequenceEqual(previous) && Refine(centre, picks) is { } source
                && source.Evidence > (best?.Evidence ?? 0))
            {
                best = source;
            }

            previous = picks;
        }

        return best;
    }

    /// <summary>
    /// Three stations do only with S to spare. The face's geophones alone make no tremor, however many.
    /// </summary>
    private bool IsEnough(IEnumerable<int> stations, int picks)
    {
        int[] distinct = [.. stations.Distinct()];
        return (distinct.Length >= FewestPicks || (distinct.Length == 3 && picks > FewestPicks && network.Model.HasS))
            && distinct.Count(station => !network.Listeners[station].AtFace) >= 2;
    }

    /// <summary>Fits the picks, chooses them again from the fit, and repeats while the evidence grows.</summary>
    private Source? Refine(Point3 start, List<Pick> picks)
    {
        Source? best = null;
        for (int round = 0; round < 5; round++)
        {
            Trial trial = Fit(best?.Position ?? start, best?.Picks ?? picks, best?.Looseness ?? Loosenesses[1]);
            Source? next = Loosenesses.Select(looseness => Weigh(trial, looseness)).MaxBy(source => source?.Evidence);
            if (next is null || next.Evidence < best?.Evidence + 0.1)
            {
                break;
            }

            best = next;
        }

        return best;
    }

    /// <summary>Least squares, and then twice more with less weight on the picks that miss.</summary>
    private Trial Fit(Point3 start, List<Pick> picks, double looseness)
    {
        ArrivalFit fit = ToFit(picks);
        double[] expected =
            [.. picks.Select((pick, index) => 1 / Variance(pick.Onset, fit.Trace(start, index), looseness))];
        Trial trial = fit.Descend(start, expected, steps: 8);
        for (int round = 0; round < 2; round++)
        {
            double[] squares =
                [.. expected.Select((weight, index) => weight * Math.Pow(fit.Residual(trial, index), 2))];
            double scale = Math.Max(4, squares.Order().ElementAt(squares.Length / 2));
            trial = fit.Descend(
                trial.Position, [.. expected.Zip(squares, (w, square) => w / (1 + (square / scale)))], steps: 4);
        }

        return trial;
    }

    /// <summary>
    /// Takes each onset that is likelier to be this source's arrival than one of its station's other triggers.
    /// </summary>
    private Source? Weigh(Trial trial, double looseness)
    {
        List<Pick> picks = [];
        List<double> weights = [];
        double evidence = 0, logRates = 0;
        foreach (NearStation station in near.Stations)
        {
            Onset? p = null;
            foreach (Phase phase in near.Phases)
            {
                Ray ray = network.Trace(trial.Position, station.Index, phase);
                double due = trial.OriginSeconds + ray.Seconds;
                if (station.Nearest(due, after: p) is not { } onset)
                {
                    continue;
                }

                double variance = Variance(onset, ray, looseness);
                double gain = Normal.PDFLn(due, Math.Sqrt(variance), onset.TimeSeconds)
                    - Math.Log(station.RatePerSecond)
                    - (phase == Phase.P ? 0 : p is null ? LoneSPenalty : SPenalty);
                if (gain > 0)
                {
                    picks.Add(new Pick(p = onset, phase));
                    weights.Add(1 / variance);
                    evidence += gain;
                    logRates += Math.Log(station.RatePerSecond);
                }
            }
        }

        if (!IsEnough(picks.Select(pick => pick.Onset.Station), picks.Count))
        {
            return null;
        }

        evidence -= Freedom(trial.Position, picks, [.. weights], logRates / picks.Count)
            + Oddness(trial.Position, picks, looseness);
        return new Source(trial.Position, trial.OriginSeconds, picks, looseness, evidence);
    }

    /// <summary>
    /// Occam's factor. The source could have been at any time and anywhere within an aperture of the middle, and only a
    /// small share of those would fit; and any three other stations could have joined the seed.
    /// </summary>
    private double Freedom(Point3 position, List<Pick> picks, double[] weights, double logRate)
    {
        Symmetric3 normal = ToFit(picks).Evaluate(position, weights).Normal;
        double area = Math.Pow(2 * network.ApertureMetres, 2) / Math.Tau;
        double inSpace = (Math.Log((normal + Symmetric3.Diagonal(1 / area)).Determinant) + (3 * Math.Log(area))) / 2;
        double inTime = (Math.Log(weights.Sum() / Math.Tau) / 2) - logRate;
        return inSpace + inTime
            + SpecialFunctions.BinomialLn(Math.Max(near.BusyStations.Length, FewestPicks) - 1, FewestPicks - 1);
    }

    private ArrivalFit ToFit(List<Pick> picks) =>
        new([.. picks.Select(network.ToArrival)], network.Model, network.Volume);

    /// <summary>
    /// What speaks against a source whatever its times: it is far off, near stations missed it, or it fits loosely.
    /// </summary>
    private double Oddness(Point3 position, List<Pick> picks, double looseness)
    {
        double Distance(int station) => network.Listeners[station].Position.DistanceTo(position);
        double[] heard = [.. picks.Select(pick => Distance(pick.Onset.Station)).Order()];
        int silent = near.BusyStations.Count(
            station => Distance(station) < heard[^1] && !picks.Exists(pick => pick.Onset.Station == station));
        return (SilencePenalty * silent)
            + (FarPenalty * Math.Log(1 + Math.Pow(heard[0] / network.ApertureMetres, 2)))
            + (LoosePenalty * Math.Log(Math.Max(1, looseness / network.VelocityError)));
    }

    private static double Variance(Onset onset, Ray ray, double looseness) =>
        Math.Pow(onset.ErrorSeconds, 2) + Math.Pow(looseness * ray.Seconds, 2);
}
