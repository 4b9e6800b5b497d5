using SeamWatch.Analysis.Location;

namespace SeamWatch.Analysis.Tests.Location;

public class LocatorTests
{
    private const double Vp = 4000, Vs = 2300, Origin = 12.5;

    private static readonly VelocityModel Rock = new(Vp, Vs);

    private static readonly Point3[] Stations =
    [
        new(0, 0, -600), new(900, 50, -420), new(850, 1000, -700), new(-80, 950, -380),
        new(400, 480, 0), new(500, -300, -820), new(1200, 500, -550), new(-350, 400, -900),
    ];

    private static readonly Point3[] FlatStations = [.. Stations.Select(station => station with { Z = -500 })];

    [Theory]
    [InlineData(300, 600, -450)]
    [InlineData(-900, 2200, -1500)]
    [InlineData(900, 50, -420)]
    public void Exact_times_give_the_source_inside_outside_and_on_a_station(double x, double y, double z)
    {
        var source = new Point3(x, y, z);
        Hypocentre found = Locator.Locate(Times(source, Stations), Rock)!;

        Assert.InRange(found.Position.DistanceTo(source), 0, 0.05);
        Assert.Equal(Origin, found.OriginSeconds, 1e-5);
        Assert.InRange(found.RmsSeconds, 0, 1e-5);
    }

    [Fact]
    public void Neither_the_order_of_the_picks_nor_the_grids_origin_matters()
    {
        var random = new Random(3);
        var shift = new Point3(651_000, 4_767_000, 0);
        Arrival[] arrivals =
            [.. Times(new Point3(300, 600, -450), Stations)
                .Select(each => each with { TimeSeconds = each.TimeSeconds + (random.NextDouble() / 300) })];
        Point3 first = Locator.Locate(arrivals, Rock)!.Position;

        random.Shuffle(arrivals);
        Assert.Equal(first, Locator.Locate(arrivals, Rock)!.Position);
        Hypocentre far =
            Locator.Locate([.. arrivals.Select(each => each with { Station = each.Station + shift })], Rock)!;
        Assert.InRange(far.Position.DistanceTo(first + shift), 0, 0.05);
    }

    [Theory]
    [InlineData(0.05)]
    [InlineData(-0.3)]
    [InlineData(86_400)]
    public void Whichever_pick_is_wrong_it_is_left_out(double missSeconds)
    {
        var source = new Point3(300, 600, -450);
        for (int wrong = 0; wrong < Stations.Length; wrong++)
        {
            Arrival[] arrivals = Times(source, Stations);
            arrivals[wrong] = arrivals[wrong] with { TimeSeconds = arrivals[wrong].TimeSeconds + missSeconds };
            Hypocentre found = Locator.Locate(arrivals, Rock)!;

            Assert.InRange(found.Position.DistanceTo(source), 0, 0.1);
            Assert.Equal(LocationDoubts.Outliers, found.Doubts);
            Assert.False(found.Residuals[wrong].Used);
            Assert.Equal(missSeconds, found.Residuals[wrong].Seconds!.Value, 1e-4);
        }
    }

    [Fact]
    public void A_trusted_pick_is_kept_however_it_fits()
    {
        Arrival[] arrivals = Times(new Point3(300, 600, -450), Stations);
        arrivals[2] = arrivals[2] with { TimeSeconds = arrivals[2].TimeSeconds + 0.05, Trusted = true };

        Assert.True(Locator.Locate(arrivals, Rock)!.Residuals[2].Used);
    }

    [Theory]
    [InlineData(null, -800)]
    [InlineData(-500.0, -200)]
    [InlineData(-780.0, -800)]
    public void A_flat_array_flags_its_mirror_and_takes_the_lower_unless_the_seam_says_otherwise(
        double? seam, double expected)
    {
        Hypocentre found =
            Locator.Locate(Times(new Point3(300, 600, -200), FlatStations), Rock, new() { SeamZMetres = seam })!;

        Assert.True(found.Doubts.HasFlag(LocationDoubts.Mirror));
        Assert.Equal(expected, found.Position.Z, 0.5);
        Assert.Equal(-1000 - expected, found.Mirror!.Value.Z, 0.5);
    }

    [Fact]
    public void There_is_no_mirror_above_the_ground()
    {
        Hypocentre found =
            Locator.Locate(Times(new Point3(300, 600, -1100), FlatStations), Rock, new() { GroundZMetres = -500 })!;

        Assert.Equal(LocationDoubts.None, found.Doubts);
        Assert.Equal(-1100, found.Position.Z, 0.5);
    }

    [Fact]
    public void A_source_in_a_flat_arrays_plane_has_no_depth_until_it_is_held()
    {
        var source = new Point3(150, 780, -500);
        Hypocentre free = Locator.Locate(Times(source, FlatStations), Rock)!;
        Hypocentre held = Locator.Locate(Times(source, FlatStations), Rock, new() { HeldZMetres = -500 })!;

        Assert.True(free.Doubts.HasFlag(LocationDoubts.DepthUnresolved));
        Assert.InRange(free.Ellipsoid.VerticalMetres, 10 * held.ErrorMetres, 500);
        Assert.Equal(LocationDoubts.DepthHeld, held.Doubts);
        Assert.InRange(held.Position.DistanceTo(source), 0, 0.05);
    }

    [Fact]
    public void A_source_far_beyond_the_array_ends_on_the_boundary_unless_S_gives_its_range()
    {
        var source = new Point3(20_000, 3000, -2000);

        Assert.True(Locator.Locate(Times(source, Stations), Rock)!.Doubts.HasFlag(LocationDoubts.Boundary));
        Hypocentre withS = Locator.Locate([.. Times(source, Stations), .. Times(source, Stations, Phase.S)], Rock)!;
        Assert.InRange(withS.Position.DistanceTo(source), 0, 1);
    }

    [Fact]
    public void Stations_on_one_line_cannot_place_a_source_and_say_so()
    {
        Point3[] line = [.. Enumerable.Range(0, 8).Select(index => new Point3(100 * index, 0, -500))];
        Hypocentre found = Locator.Locate(Times(new Point3(300, 150, -400), line), Rock)!;

        Assert.NotEqual(
            LocationDoubts.None, found.Doubts & (LocationDoubts.Mirror | LocationDoubts.EpicentreUnresolved));
        Assert.InRange(found.ErrorMetres, 150, 5000);
    }

    [Fact]
    public void Four_picks_are_flagged_and_three_give_nothing()
    {
        Arrival[] arrivals = Times(new Point3(300, 600, -450), Stations);

        Assert.True(Locator.Locate(arrivals[1..5], Rock)!.Doubts.HasFlag(LocationDoubts.FewPicks));
        Assert.Null(Locator.Locate(arrivals[..3], Rock));
    }

    [Fact]
    public void S_is_left_out_when_its_speed_is_unknown()
    {
        var source = new Point3(300, 600, -450);
        Hypocentre found =
            Locator.Locate([.. Times(source, Stations, Phase.S), .. Times(source, Stations)], new VelocityModel(Vp))!;

        Assert.Equal(new Residual(null, Used: false), found.Residuals[0]);
        Assert.InRange(found.Position.DistanceTo(source), 0, 0.05);
    }

    [Fact]
    public void Layers_find_the_source_that_uniform_rock_misses()
    {
        var layered = new VelocityModel([new(0, 2500, null), new(-200, 4000, null), new(-650, 5200, null)]);
        var source = new Point3(300, 600, -450);
        Arrival[] arrivals =
        [
            .. Stations.Select(
                station => new Arrival(station, Phase.P, layered.TravelSeconds(source, station, Phase.P))),
        ];

        Assert.InRange(Locator.Locate(arrivals, layered)!.Position.DistanceTo(source), 0, 0.5);
        Assert.InRange(Locator.Locate(arrivals, Rock)!.Position.DistanceTo(source), 30, 1000);
    }

    [Theory]
    [InlineData(false, 0)]
    [InlineData(true, 0)]
    [InlineData(true, 3)]
    public void The_median_error_is_under_one_percent_and_the_ellipsoid_covers_nine_in_ten(bool withS, int wrongPicks)
    {
        LocationTrials.Outcome outcome = new LocationTrials { WithS = withS, WrongPicks = wrongPicks }.Run(300);

        Assert.InRange(outcome.MedianError, 0, 0.01);
        Assert.InRange(outcome.Covered, 0.85, 0.95);
    }

    [Fact]
    public void The_ellipsoid_holds_when_picks_are_worse_than_they_claim_and_on_a_flat_array()
    {
        Assert.InRange(new LocationTrials { NoiseSeconds = 0.003 }.Run(300).Covered, 0.84, 0.95);
        Assert.InRange(new LocationTrials { HeightMetres = 0 }.Run(300).Covered, 0.85, 0.97);
    }

    [Fact]
    public void Senseless_times_on_degenerate_arrays_still_give_finite_numbers()
    {
        var random = new Random(8);
        var layered = new VelocityModel([new(0, 2500, 1400), new(-100, 4000, 2300), new(-200, 3000, 1700)]);
        for (int trial = 0; trial < 120; trial++)
        {
            double span = Math.Pow(10, random.Next(-4, 4)) * random.Next(4);
            Arrival[] arrivals =
            [
                .. Enumerable.Range(0, random.Next(3, 9)).Select(_ => new Arrival(
                    new Point3(random.Next(3), random.Next(2), -random.Next(3)) * 100, (Phase)random.Next(2),
                    span * random.NextDouble())),
            ];
            var settings = new LocatorSettings { HeldZMetres = trial % 5 == 0 ? -100 : null };
            if (Locator.Locate(arrivals, trial % 4 == 0 ? layered : Rock, settings) is { } found)
            {
                double sum = found.Position.Length + found.OriginSeconds + found.RmsSeconds + found.ErrorMetres;
                Assert.True(double.IsFinite(sum + found.Ellipsoid.VerticalMetres), $"Trial {trial}.");
            }
        }
    }

    private static Arrival[] Times(Point3 source, Point3[] stations, Phase phase = Phase.P) =>
        [.. stations.Select(station =>
            new Arrival(station, phase, Origin + (station.DistanceTo(source) / (phase == Phase.P ? Vp : Vs))))];
}
