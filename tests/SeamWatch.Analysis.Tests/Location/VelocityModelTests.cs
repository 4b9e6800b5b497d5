using MathNet.Numerics;
using SeamWatch.Analysis.Location;

namespace SeamWatch.Analysis.Tests.Location;

public class VelocityModelTests
{
    /// <summary>A slow seam between a roof and a faster floor.</summary>
    private static readonly VelocityModel Mine =
        new([new(0, 2000, null), new(-100, 4000, null), new(-300, 1800, null), new(-320, 5000, null)]);

    [Theory]
    [InlineData(100, 100 / 2000.0)]
    [InlineData(1000, (1000 / 4000.0) + (2 * 100 * 0.8660254037844386 / 2000))]
    public void Past_the_crossover_the_head_wave_comes_first(double metres, double seconds)
    {
        var twoLayers = new VelocityModel([new(0, 2000, null), new(-100, 4000, null)]);

        Assert.Equal(seconds, twoLayers.TravelSeconds(default, new Point3(metres, 0, 0), Phase.P), 1e-9);
    }

    [Fact]
    public void In_a_seam_the_first_wave_may_run_along_the_roof()
    {
        var underFastRoof = new VelocityModel([new(0, 4000, null), new(-300, 2000, null)]);

        // Two legs of 10 m at the critical angle of 30 degrees.
        Assert.Equal(
            (500 / 4000.0) + (20 * Math.Cos(Math.PI / 6) / 2000),
            underFastRoof.TravelSeconds(new Point3(0, 0, -310), new Point3(300, 400, -310), Phase.P), 1e-9);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(80)]
    [InlineData(400)]
    public void The_direct_ray_takes_Fermats_least_time(double range)
    {
        double Through(double crossing) =>
            (double.Hypot(crossing, 150) / 4000) + (double.Hypot(range - crossing, 100) / 2000);
        double least = Generate.LinearSpaced(20_001, 0, range).Min(Through);

        Assert.Equal(least, Mine.TravelSeconds(new Point3(0, 0, -250), new Point3(0, range, 0), Phase.P), 1e-8);
    }

    [Fact]
    public void Times_are_the_same_both_ways_and_slowness_is_their_gradient()
    {
        var random = new Random(5);
        Point3 Any() => new(2000 * random.NextDouble(), 2000 * random.NextDouble(), 50 - (500 * random.NextDouble()));
        for (int trial = 0; trial < 500; trial++)
        {
            (Point3 source, Point3 station, Point3 step) = (Any(), Any(), (Any() - Any()) * 1e-6);
            Ray ray = Mine.Trace(source, station, Phase.P);

            Assert.Equal(ray.Seconds, Mine.TravelSeconds(station, source, Phase.P), 1e-9);
            Assert.Equal(
                ray.Slowness.Dot(step), Mine.TravelSeconds(source + step, station, Phase.P) - ray.Seconds, 1e-9);
        }
    }

    [Fact]
    public void The_time_does_not_jump_at_a_boundary()
    {
        var station = new Point3(700, 0, -50);
        foreach (double z in new[] { -100.0, -300, -320 })
        {
            double on = Mine.TravelSeconds(new Point3(0, 0, z), station, Phase.P);
            Assert.Equal(on, Mine.TravelSeconds(new Point3(0, 0, z + 0.001), station, Phase.P), 1e-5);
            Assert.Equal(on, Mine.TravelSeconds(new Point3(0, 0, z - 0.001), station, Phase.P), 1e-5);
        }
    }

    [Fact]
    public void Layers_out_of_order_and_an_S_faster_than_P_are_refused()
    {
        Assert.Throws<ArgumentException>(() => new VelocityModel([new(-100, 3000, null), new(0, 4000, null)]));
        Assert.Throws<ArgumentException>(() => new VelocityModel(3000, 3500));
    }
}
