using MathNet.Numerics.Distributions;
using SeamWatch.Analysis.Location;

namespace SeamWatch.Analysis.Tests.Location;

public class OneStationTests
{
    private const double Vp = 4000, Vs = 2300, RateHz = 2000, PSample = 200.3;

    private static readonly VelocityModel Rock = new(Vp, Vs);
    private static readonly Point3 Source = new(300, -400, -250);

    /// <summary>A probe turned 30 degrees in its hole.</summary>
    private static readonly Point3[] Axes = [new(0, 0, 1), new(0.5, Math.Sqrt(0.75), 0), new(Math.Sqrt(0.75), -0.5, 0)];

    private static double SMinusP => (Source.Length / Vs) - (Source.Length / Vp);

    [Theory]
    [InlineData(1)]
    [InlineData(-1e-7)]
    public void Direction_and_S_minus_P_place_the_source_whatever_the_gain_and_polarity(double gain)
    {
        Polarisation motion = Record(gain, sAmplitude: 3).Analyse(PSample, 1)!;
        Hypocentre found = OneStationLocator.Locate(Own(motion), motion, onSurface: false, Rock, new())!;

        Assert.Equal(SMinusP, motion.SMinusPSeconds!.Value, 1.5 / RateHz);
        Assert.InRange(found.Position.DistanceTo(Source), 0, 0.03 * Source.Length);
        Assert.True(found.Ellipsoid.Contains(Source - found.Position));
        Assert.Equal(LocationDoubts.OneStation | LocationDoubts.Mirror, found.Doubts);
    }

    [Fact]
    public void A_second_stations_P_settles_which_side_the_source_is_on()
    {
        Polarisation motion = Record(1, sAmplitude: 3).Analyse(PSample, 1)!;
        var other = new Point3(-500, 500, 0);
        Point3 above = Source * -1;
        Arrival second = new(other, Phase.P, (other.DistanceTo(above) - above.Length) / Vp);
        Hypocentre found = OneStationLocator.Locate([.. Own(motion), second], motion, onSurface: false, Rock, new())!;

        Assert.InRange(found.Position.DistanceTo(above), 0, 0.03 * Source.Length);
        Assert.Equal(LocationDoubts.OneStation, found.Doubts);
    }

    [Fact]
    public void At_the_surface_the_ray_is_steeper_than_the_motion()
    {
        // In a Poisson solid a P that comes up at 30 degrees moves the ground at 33.56 degrees.
        var motion =
            new Polarisation(new Point3(double.SinPi(33.56 / 180), 0, -double.CosPi(33.56 / 180)), 0.05, 0.1, 0.001);
        Point3 found =
            OneStationLocator.Locate(Own(motion), motion, onSurface: true, new(Vp, Vp / Math.Sqrt(3)), new())!.Position;

        Assert.Equal(30, double.RadiansToDegrees(Math.Atan2(found.X, -found.Z)), 0.01);
    }

    [Fact]
    public void No_S_is_picked_where_there_is_none() =>
        Assert.Null(Record(1, sAmplitude: 0).Analyse(PSample, 1)!.SMinusPSeconds);

    [Fact]
    public void Flat_records_and_axes_in_one_plane_give_nothing()
    {
        Assert.Null(GroundMotion.From([.. Axes.Select(axis => (axis, new double[500]))], RateHz)!.Analyse(PSample, 1));
        Assert.Null(GroundMotion.From([.. Axes.Select(_ => (Axes[0], new double[500]))], RateHz));
    }

    private static Arrival[] Own(Polarisation motion) =>
        [new(default, Phase.P, 0), new(default, Phase.S, motion.SMinusPSeconds!.Value)];

    private static GroundMotion Record(double gain, double sAmplitude)
    {
        var random = new Random(4);
        Point3 along = Source * (1 / Source.Length), across = new(0.8, 0.6, 0);
        double Wavelet(double seconds, double hertz) =>
            seconds < 0 ? 0 : Math.Exp(-seconds * hertz) * Math.Sin(Math.Tau * hertz * seconds);
        Point3 Motion(double seconds) =>
            (along * Wavelet(seconds, 90)) + (across * (sAmplitude * Wavelet(seconds - SMinusP, 60)));
        return GroundMotion.From(
        [
            .. Axes.Select(axis => (axis, Enumerable.Range(0, 1200)
                .Select(sample => gain * Normal.Sample(random, Motion((sample - PSample) / RateHz).Dot(axis), 0.01))
                    .ToArray())),
        ], RateHz)!;
    }
}
