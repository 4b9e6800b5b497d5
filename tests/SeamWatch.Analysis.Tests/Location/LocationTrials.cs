using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using SeamWatch.Analysis.Location;

namespace SeamWatch.Analysis.Tests.Location;

/// <summary>
/// Random sources among random stations in uniform rock. The times are distance over speed, plus noise.
/// </summary>
internal sealed record LocationTrials
{
    public const double Vp = 4000, Vs = 2300;

    public int Stations { get; init; } = 10;

    /// <summary>The stations fill a box this wide, and the sources its middle.</summary>
    public double WidthMetres { get; init; } = 1500;

    public double HeightMetres { get; init; } = 600;

    /// <summary>Sources are this far above or below the middle, at most.</summary>
    public double DepthRangeMetres { get; init; } = 200;

    public bool WithS { get; init; }

    public double NoiseSeconds { get; init; } = 0.001;

    public double StatedErrorSeconds { get; init; } = 0.001;

    /// <summary>One standard deviation of each path's speed, as a share.</summary>
    public double PathError { get; init; }

    /// <summary>How many picks are 30 to 300 ms out.</summary>
    public int WrongPicks { get; init; }

    public LocatorSettings Settings { get; init; } = new();

    public Outcome Run(int count, int seed = 1)
    {
        var random = new Random(seed);
        var trials = Enumerable.Range(0, count).Select(_ => RunOne(random)).ToList();
        double Share(Func<(Hypocentre Found, Point3 Truth, double Distance), bool> test) =>
            trials.Count(test) / (double)count;
        return new Outcome(
            trials.Select(each => each.Found.Position.DistanceTo(each.Truth) / each.Distance).Median(),
            Share(each => each.Found.Ellipsoid.Contains(each.Truth - each.Found.Position)),
            Share(each => each.Found.Doubts.HasFlag(LocationDoubts.Mirror)),
            Share(each => each.Found.Doubts.HasFlag(LocationDoubts.DepthUnresolved)),
            Share(each => each.Found.Doubts.HasFlag(LocationDoubts.Outliers)),
            Share(each => (each.Found.Doubts & ~LocationDoubts.Outliers) == LocationDoubts.None
                && each.Found.Position.DistanceTo(each.Truth) > 3 * each.Found.ErrorMetres));
    }

    private (Hypocentre Found, Point3 Truth, double Distance) RunOne(Random random)
    {
        Point3 Within(double width, double height) => new(
            width * (random.NextDouble() - 0.5), width * (random.NextDouble() - 0.5),
            height * (random.NextDouble() - 0.5));
        Point3[] stations = [.. Enumerable.Range(0, Stations).Select(_ => Within(WidthMetres, HeightMetres))];
        Point3 truth = Within(WidthMetres / 2, 2 * DepthRangeMetres);
        truth = truth with { Z = Settings.HeldZMetres ?? truth.Z };
        Arrival[] arrivals =
        [
            .. from station in stations
               from phase in WithS ? [Phase.P, Phase.S] : new[] { Phase.P }
               let seconds =
                   station.DistanceTo(truth) / (phase == Phase.P ? Vp : Vs) * Normal.Sample(random, 1, PathError)
               select new Arrival(station, phase, seconds + Normal.Sample(random, 0, NoiseSeconds), StatedErrorSeconds),
        ];
        for (int index = 0; index < WrongPicks; index++)
        {
            double miss = (0.03 + (0.27 * random.NextDouble())) * (random.Next(2) == 0 ? -1 : 1);
            arrivals[index] = arrivals[index] with { TimeSeconds = arrivals[index].TimeSeconds + miss };
        }

        // No times can tell a source from its image in a flat array, so where that is flagged either counts as right.
        Hypocentre found = Locator.Locate(arrivals, new VelocityModel(Vp, Vs), Settings)!;
        bool swapped = HeightMetres == 0 && found.Mirror is not null && found.Position.Z * truth.Z < 0;
        return (found, swapped ? truth with { Z = -truth.Z } : truth, stations.Average(truth.DistanceTo));
    }

    /// <param name="MedianError">As a share of the mean distance to the stations.</param>
    /// <param name="SilentlyWrong">The share that are over three times their stated error out, with no doubt
    /// raised.</param>
    internal sealed record Outcome(
        double MedianError, double Covered, double Mirror,
        double DepthUnresolved, double Outliers, double SilentlyWrong);
}
