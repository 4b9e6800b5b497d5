using MathNet.Numerics.Distributions;
using SeamWatch.Analysis.Location;

namespace SeamWatch.Analysis.Tests.Location;

public class BlastCalibrationTests
{
    private const double Vp = 4300, Vs = 2400;

    private static readonly VelocityModel Guess = new(3000, 2000);

    private static readonly double[] Delays = [0.004, -0.003, 0, 0.006, -0.005, 0.001, -0.002, -0.001];

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Blasts_give_back_the_speeds_and_the_delays_despite_a_wrong_pick(bool timed)
    {
        List<Blast> blasts = Shoot(6, timed);
        (string station, Arrival wrong) = blasts[0].Picks[0];
        blasts[0] =
            blasts[0] with
            {
                Picks = [(station, wrong with { TimeSeconds = wrong.TimeSeconds + 0.08 }),
                .. blasts[0].Picks.Skip(1)]
            };
        Dictionary<Phase, PhaseCalibration> fit = BlastCalibration.Fit(blasts, Guess);

        Assert.Equal(Vp, 3000 * fit[Phase.P].Factor, 0.005 * Vp);
        Assert.Equal(Vs, 2000 * fit[Phase.S].Factor, 0.005 * Vs);
        Assert.All(Delays.Index(), each => Assert.Equal(each.Item, fit[Phase.P].DelaySeconds[$"S{each.Index}"], 0.001));
    }

    [Fact]
    public void One_blast_gives_the_speed_within_its_stated_error()
    {
        PhaseCalibration p = BlastCalibration.Fit(Shoot(1, timed: false), Guess)[Phase.P];

        Assert.InRange(3000 * p.FactorError, 0.005 * Vp, 0.06 * Vp);
        Assert.Equal(Vp, 3000 * p.Factor, 2 * 3000 * p.FactorError);
    }

    [Fact]
    public void An_untimed_blast_at_the_centre_of_a_ring_gives_no_speed()
    {
        var ring = new Blast(default, null,
        [
            .. Enumerable.Range(0, 6).Select(index => (
                $"S{index}",
                new Arrival(new Point3(Math.Cos(index), Math.Sin(index), 0) * 500, Phase.P, 0.0001 * index))),
        ]);

        Assert.Empty(BlastCalibration.Fit([ring], Guess));
    }

    private static List<Blast> Shoot(int count, bool timed)
    {
        var random = new Random(2);
        Point3 Any() => new(1500 * random.NextDouble(), 1500 * random.NextDouble(), -500 * random.NextDouble());
        Point3[] stations = [.. Delays.Select(_ => Any())];
        return
        [
            .. Enumerable.Range(0, count).Select(_ => Any()).Select(place => new Blast(place, timed ? 3 : null,
            [
                .. from station in stations.Index()
                   from phase in new[] { Phase.P, Phase.S }
                   let seconds =
                       3 + (place.DistanceTo(station.Item) / (phase == Phase.P ? Vp : Vs)) + Delays[station.Index]
                   select (
                       $"S{station.Index}", new Arrival(station.Item, phase, Normal.Sample(random, seconds, 0.0003))),
            ])),
        ];
    }
}
