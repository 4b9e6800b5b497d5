using MathNet.Numerics.Distributions;
using SeamWatch.Analysis.Energy;

namespace SeamWatch.Analysis.Tests.Energy;

public class TomographyTests
{
    private static readonly double[] Distances = [15, 30, 50, 70, 95, 120];
    private static readonly double[] Shares = [0.6, 0.25, 0.15];
    private static readonly double[] Gammas = [0.04, 0.025, 0.012];
    private static readonly double[] Edges = [0, 40, 80, 120];

    [Fact]
    public void Twelve_geophones_find_the_pattern_within_intervals_that_cover_it()
    {
        Tomogram[] results = [.. Enumerable.Range(1, 20).Select(seed => Solve(seed, gates: [0, 200]))];
        double[] truths = [.. Shares.Select(share => share * 300), .. Gammas];
        double covered = results.SelectMany(result => result.Segments.Concat(result.Zones).Zip(truths))
            .Average(pair =>
                pair.First.Estimate.Low <= pair.Second && pair.Second <= pair.First.Estimate.High ? 1.0 : 0);
        Assert.InRange(covered, 0.85, 0.98);
        Assert.All(results, result =>
        {
            Assert.InRange(result.Segments[0].Estimate.Value / result.Segments[2].Estimate.Value, 2.8, 5.6);
            Assert.True(result.Zones[0].Estimate.Value > result.Zones[2].Estimate.Value + 0.012);
            Assert.All([result.Segments[0], result.Segments[2], .. result.Zones], cell =>
                Assert.InRange(cell.Resolution, 0.5, 1));
            Assert.Empty(result.Suspects);
        });
    }

    [Fact]
    public void The_far_end_of_the_face_is_shown_unresolved_from_one_gate_road()
    {
        TomographyCell far = Solve(1, gates: [0]).Segments[2];
        Assert.InRange(far.Resolution, 0, 0.4);
        Assert.InRange(Shares[2] * 300, far.Estimate.Low, far.Estimate.High);
    }

    [Fact]
    public void A_geophone_with_a_wrong_gain_is_named() =>
        Assert.Contains(3, Solve(1, gates: [0, 200], fourthGain: 4).Suspects);

    private static Tomogram Solve(int seed, double[] gates, double fourthGain = 1)
    {
        var random = new Random(seed);
        Geophone[] places = [.. gates.SelectMany(along => Distances.Select(ahead => new Geophone(ahead, along)))];
        static double MeanGamma(double ahead) =>
            Gammas.Select((gamma, zone) => gamma * Math.Clamp(ahead - Edges[zone], 0, 40)).Sum() / ahead;
        Reading[] steady = [.. places.Select((place, index) => new Reading(
            Response.ToFace(SimulatedFace.Face, place),
            SimulatedFace.Flux(place.AheadMetres, place.AlongMetres, x => 900 * Shares[(int)(x * 3 / 200)], MeanGamma)
                * LogNormal.Sample(random, 0, 0.1) * (index == 3 ? fourthGain : 1)))];
        Survey Hour(int hour) => new(
            SimulatedFace.Face, places,
            [.. steady.Select(reading =>
                reading with { Value =
                    reading.Value * (hour % 2 == 0 ? 0.2 : 1.8) * LogNormal.Sample(random, 0, 0.3) })],
            EmissionDoubts.None);
        return Tomography.Solve([.. Enumerable.Range(0, 48).Select(Hour)], 3, Edges, gainError: 0.1, scatter: 0.3);
    }
}
