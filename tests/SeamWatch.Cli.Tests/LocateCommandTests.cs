using System.Globalization;
using SeamWatch.Analysis;
using SeamWatch.Surface.Sites;

namespace SeamWatch.Cli.Tests;

public sealed class LocateCommandTests : IDisposable
{
    private const double Vp = 4000;

    private static readonly DateTime Origin = new(2026, 3, 1, 23, 59, 59, 900, DateTimeKind.Utc);
    private static readonly Point3 Source = new(300, 600, -450);

    private static readonly Point3[] Places =
    [
        new(0, 0, -600), new(900, 50, -420), new(850, 1000, -700), new(-80, 950, -380),
        new(400, 480, 0), new(500, -300, -820), new(1200, 500, -550),
    ];

    private readonly ScratchFolder _folder = new();
    private readonly string _stations;

    public LocateCommandTests() => _stations =
        Table("stations.csv", "station,x_m,y_m,z_m", Places.Select((at, n) => $"S{n},{at.X},{at.Y},{at.Z}"));

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Each_event_gets_a_row_and_one_with_too_few_picks_says_so()
    {
        string arrivals = Arrivals([.. Picks("a", Source), .. Picks("b", Source).Take(3)]);
        var rows = Tool.Rows("locate", arrivals, "--stations", _stations, "--vp", "4000");

        Assert.InRange(Place(rows[0]).DistanceTo(Source), 0, 0.01);
        Assert.Equal(Origin, rows[0].Time("time"), TimeSpan.FromMicroseconds(5));
        Assert.Equal([("a", ""), ("b", "unlocated+few_picks")], rows.Select(row => (row["event"], row["flag"])));
        Assert.Equal("", rows[1]["x_m"]);
    }

    [Fact]
    public void The_depth_can_be_held_and_residuals_listed()
    {
        string[] call =
            ["locate", Arrivals(Picks("a", Source)), "--stations", _stations, "--vp", "4000", "--seam-z", "-440"];

        Assert.Equal(("-440", "depth_held"), Tool.Rows(call).Select(row => (row["z_m"], row["flag"])).Single());
        Assert.All(Tool.Rows([.. call, "--residuals"]),
            row => Assert.InRange(Math.Abs(row.Number("residual_s")), 1e-7, 0.003));
    }

    [Fact]
    public void Stations_by_latitude_and_longitude_give_a_place_on_the_globe()
    {
        // At 50 degrees north a degree of latitude is 111,229 m, and one of longitude 71,696 m.
        string stations = Table(
            "globe.csv", "station,latitude,longitude,elevation_m",
            Places.Select(
                (at, n) => FormattableString.Invariant($"S{n},{50 + (at.Y / 111_229)},{19 + (at.X / 71_696)},{at.Z}")));
        var row = Tool.Rows("locate", Arrivals(Picks("a", Source)), "--stations", stations, "--vp", "4000").Single();

        Assert.Equal(50 + (Source.Y / 111_229), row.Number("latitude"), 1e-5);
        Assert.Equal(19 + (Source.X / 71_696), row.Number("longitude"), 1e-5);
        Assert.Equal(Source.Z, row.Number("z_m"), 1.0);
    }

    [Theory]
    [InlineData("a,S9,P,2026-03-01T00:00:00Z", 1, "line 9, column 'station': 'S9' is not among the stations")]
    [InlineData("a,S1,X,2026-03-01T00:00:00Z", 1, "'X' is neither P nor S")]
    [InlineData("a,S1,S,2026-03-01T00:00:00Z", 0, "line 9: this S is not after its station's P")]
    [InlineData("a,S1,S,2026-03-02T00:00:00.3Z", 0, "the S picks are not used")]
    public void A_bad_row_is_named(string row, int exitCode, string message)
    {
        Tool call = Tool.Run("locate", Arrivals([.. Picks("a", Source), row]), "--stations", _stations, "--vp", "4000");

        Assert.Equal(exitCode, call.ExitCode);
        Assert.Contains(message, call.Errors);
    }

    [Theory]
    [InlineData("--vp", "4.0")]
    [InlineData("--vs", "2000")]
    [InlineData("--vp", "4000", "--vs", "4500")]
    [InlineData("--vp", "4000", "--pick-error", "1e308")]
    public void Impossible_speeds_and_errors_are_a_wrong_call(params string[] flags) =>
        Assert.Equal(2, Tool.Run(["locate", Arrivals(Picks("a", Source)), "--stations", _stations, .. flags]).ExitCode);

    [Fact]
    public void Blasts_calibrate_a_site_so_that_a_tremor_among_them_is_placed_right()
    {
        double[] delays = [0.006, -0.004, 0, 0.005, -0.006, 0.002, -0.003];
        Point3[] shots = [new(100, 200, -500), new(800, 300, -600), new(600, 900, -400), new(0, 800, -550)];
        string blasts = Table("blasts.csv", "event,x_m,y_m,z_m", shots.Select((at, n) => $"b{n},{at.X},{at.Y},{at.Z}"));
        string arrivals =
            Arrivals([.. Picks("tremor", Source, delays), .. shots.SelectMany((at, n) => Picks($"b{n}", at, delays))]);
        string before = _folder.Write("site.json", SiteFile.ToJson(new Site
        {
            Rock = new Rock { VpMetresPerSecond = 3500 },
            Stations =
            [
                .. Places.Select((at, n) => new Station
                {
                    Name = $"S{n}", Node = n + 1, XMetres = at.X, YMetres = at.Y, ZMetres = at.Z,
                    Channels = [new() { Name = "Z", Input = 0 }],
                }),
            ],
        }));
        string after = _folder.PathOf("calibrated.json");
        var rows = Tool.Rows("velocity", arrivals, "--blasts", blasts, "--site", before, "--out", after);
        double Miss(string site) => Place(Tool.Rows("locate", arrivals, "--site", site)[0]).DistanceTo(Source);

        Assert.Equal(Vp, rows[0].Number("velocity_m_per_s"), 10.0);
        Assert.InRange(Miss(before), 15, 500);
        Assert.InRange(Miss(after), 0, 1);
        Assert.Equal(2, Tool.Run("velocity", arrivals, "--blasts", blasts, "--site", before, "--out", before).ExitCode);
    }

    [TheoryNeeds(Needs.SharedData)]
    [InlineData("--vp", "5300")]
    [InlineData("--vp", "5300", "--vs", "3050")]
    public void Oyu_Tolgois_events_are_within_60_m_of_the_mines_positions(params string[] speeds)
    {
        Point3[] listed = [new(651289, 4767398, -154), new(651185, 4767427, -148), new(651282.9, 4767462.9, -186.8)];
        var rows =
            Tool.Rows(["locate", Shared("arrivals-oyu-tolgoi-mine/arrivals.csv"), "--stations",
                Shared("arrivals-oyu-tolgoi-mine/stations.csv"), .. speeds]);

        Assert.Equal(3, rows.Count);
        Assert.All(rows.Zip(listed), pair => Assert.InRange(Place(pair.First).DistanceTo(pair.Second), 0, 60));
    }

    [FactNeeds(Needs.SharedData)]
    public void The_Elk_Creek_bursts_are_near_the_published_epicentres_and_their_depth_is_flagged()
    {
        Point3[] published =
            [new(11471, 5589, 0), new(11522, 4726, 0), new(10816, 5333, 0), new(10894, 6204, 0), new(11385, 6060, 0)];
        var rows = Tool.Rows("locate", Shared("mine-elk-creek/burst_arrivals.csv"), "--stations",
            Shared("mine-elk-creek/stations.csv"), "--vp", "3048");

        Assert.Equal(5, rows.Count);
        Assert.All(rows, row => Assert.Contains("depth_unresolved", row["flag"]));
        Assert.All(rows.Zip(published),
            pair => Assert.InRange((Place(pair.First) with { Z = 0 }).DistanceTo(pair.Second), 0, 300));
    }

    private static string Shared(string name) => Repository.SharedData(name);

    private static Point3 Place(Dictionary<string, string> row) =>
        new(row.Number("x_m"), row.Number("y_m"), row.Number("z_m"));

    private static IEnumerable<string> Picks(string name, Point3 source, double[] delays = null) =>
        Places.Select((place, n) =>
        {
            DateTime time = Origin.AddSeconds((place.DistanceTo(source) / Vp) + (delays?[n] ?? 0));
            return $"{name},S{n},P,{time.ToString("O", CultureInfo.InvariantCulture)}";
        });

    private string Arrivals(IEnumerable<string> rows) => Table("arrivals.csv", "event,station,phase,time", rows);

    private string Table(string name, string header, IEnumerable<string> rows) =>
        _folder.Write(name, string.Join('\n', [header, .. rows]));
}
