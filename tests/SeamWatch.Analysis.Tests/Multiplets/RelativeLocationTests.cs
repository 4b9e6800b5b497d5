using SeamWatch.Analysis.Multiplets;

namespace SeamWatch.Analysis.Tests.Multiplets;

public sealed class RelativeLocationTests
{
    private static readonly Point3 Master = new(10, 20, -700), Offset = new(4, -7, 2.5);

    private static readonly Point3[] Stations = [.. Enumerable.Range(0, 10).Select(index =>
        new Point3(400 * Math.Cos(index * 2.4), 400 * Math.Sin(index * 2.4), -1000 + (70 * index)))];

    [Theory]
    [InlineData(0, 0.001)]
    [InlineData(0.01, 0.1)]
    public void The_offset_is_found_even_if_one_delay_has_skipped_a_cycle(double skippedSeconds, double metres)
    {
        DelayObservation[] delays = [.. Stations.Select(station => Delay(station, 4000))];
        delays[2] = delays[2] with { DelaySeconds = delays[2].DelaySeconds + skippedSeconds };
        Assert.InRange(RelativeLocation.Fit(Master, delays, []).Offset.DistanceTo(Offset), 0, metres);
    }

    [Fact]
    public void One_station_is_enough_with_its_direction_and_not_without()
    {
        Point3 station = Stations[0], near = Master - station, far = near + Offset;
        DelayObservation[] delays = [Delay(station, 4000), Delay(station, 2300)];
        var turn = new TurnObservation(station, (far * (1 / far.Length)) - (near * (1 / near.Length)), 0.002);
        RelativeLocation place = RelativeLocation.Fit(Master, delays, [turn]);
        Assert.InRange(place.Offset.DistanceTo(Offset), 0, 0.001);
        Assert.Equal(0.002 * far.Length, place.ErrorMetres, 0.01);
        Assert.Null(RelativeLocation.Fit(Master, [.. delays, .. delays], []));
    }

    [Theory]
    [InlineData(1, 0, 0, 45)]
    [InlineData(0, 1, 270, 45)]
    [InlineData(0, -0.57735027, 90, 30)]
    public void Strike_and_dip_follow_the_right_hand_rule(double fallEast, double fallNorth, double strike, double dip)
    {
        FracturePlane plane =
            FracturePlane.Fit(Grid((x, y) => new Point3(x, y, -(fallEast * x) - (fallNorth * y))), 0.1);
        Assert.Equal(0, Math.IEEERemainder(plane.StrikeDegrees - strike, 360), 1e-4);
        Assert.Equal(dip, plane.DipDegrees, 1e-4);
    }

    [Fact]
    public void A_line_or_a_cloud_within_its_errors_has_no_plane()
    {
        Assert.Null(FracturePlane.Fit(Grid((x, y) => new Point3(x + y, 2 * (x + y), 0)), 0.1));
        Assert.Null(FracturePlane.Fit(Grid((x, y) => new Point3(x, y, 0)), 5));
    }

    private static List<Point3> Grid(Func<double, double, Point3> place) =>
        [.. from x in Enumerable.Range(0, 4) from y in Enumerable.Range(0, 3) select place(6 * x, 5 * y)];

    private static DelayObservation Delay(Point3 station, double speed) => new(
        place => place.DistanceTo(station) / speed,
        0.03 + (((Master + Offset).DistanceTo(station) - Master.DistanceTo(station)) / speed), 5e-5);
}
