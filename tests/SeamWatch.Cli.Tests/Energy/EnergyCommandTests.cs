namespace SeamWatch.Cli.Tests.Energy;

public sealed class EnergyCommandTests : IDisposable
{
    // Table 2.1 at L = 200 m and γ = 0.02, times 1000 J. The table is good to 0.1%, which inversion enlarges threefold.
    private const string Readings = "period,eu1,eu2\n1,4319.28,1165.39\n";

    private const string SiteJson = """
        {
          "rock": { "vp_m_per_s": 3800 },
          "longwalls": [{
            "name": "37", "face_height_m": 2.5, "geophones": ["near", "far"],
            "face_positions": [
              { "time": "2026-03-01T00:30", "main_gate_x_m": 0, "main_gate_y_m": 0,
                "tail_gate_x_m": 0, "tail_gate_y_m": 200 },
              { "time": "2026-03-05T00:30", "main_gate_x_m": 20, "main_gate_y_m": 0,
                "tail_gate_x_m": 20, "tail_gate_y_m": 200 }]
          }],
          "stations": [
            { "name": "near", "node": 1, "x_m": 50, "y_m": 0, "z_m": 0,
              "channels": [{ "name": "Y", "input": 0, "dip_deg": 0 }] },
            { "name": "far", "node": 2, "x_m": 120, "y_m": 200, "z_m": 0,
              "channels": [{ "name": "Y", "input": 0, "dip_deg": 0 }] }]
        }
        """;

    private static readonly string[] Face = ["--face-length", "200", "--face-height", "2.5"];

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("", 0.28852, 4.31928)]
    [InlineData("--no-directivity", 0.56186, 8.41950)]
    [InlineData("--cap 425 --cpb 2e4 --density 2600", 0.28852, 4.31928)]
    public void Forward_gives_the_papers_figures(string flags, double integral, double gain)
    {
        Dictionary<string, string> row = Tool.Rows(
            ["energy", "forward", .. Face, .. Words($"--distances 40,110 --gamma 0.02 --energy 10 {flags}")])[0];
        Assert.Equal(integral, row.Number("integral"), 3e-4);
        Assert.Equal(gain, row.Number("gain"), gain / 1000);
        Assert.Equal(10 * gain, row.Number("eu"), gain / 100);
    }

    [Theory]
    [InlineData(Readings, "--distances 40,110")]
    [InlineData(Readings, "--distances 40,110 --misfit linear")]
    [InlineData(Readings, "--distances 40,110 --along 0,200 --live")]
    [InlineData("Wesoła\nPeriod;EU2;EU1;note\n1;1 165,39;4 319,28;x\n", "--distances 40,110 --no-smoothing")]
    [InlineData("period,eu1,eu2,distance1_m,distance2_m\n1,4319.28,1165.39,40,110\n", "")]
    [InlineData("period,flux1,flux2\n1,6.35188e-8,6.23203e-9\n", "--distances 40,110")]
    [InlineData("period,flux1_x,flux1_y,flux1_z,flux2_x,flux2_y,flux2_z\n1,1e-7,5.2860e-8,0,2e-8,3e-9,7.13e-10\n",
        "--distances 40,110")]
    [InlineData("period,eu1\n1,4319.28\n", "--distances 40 --gamma 0.02")]
    public void Invert_undoes_the_papers_table(string table, string flags) =>
        AssertTrue(Tool.Rows(["energy", "invert", _folder.Write("a.csv", table), .. Face, .. Words(flags)]).Single());

    [Fact]
    public void Forward_refuses_an_energy_that_would_overflow() =>
        Assert.Equal(
            2, Tool.Run(["energy", "forward", .. Face, .. Words("--distances 40 --gamma 0 --energy 1e308")]).ExitCode);

    [Fact]
    public void Invert_takes_distances_from_dated_face_positions() => AssertTrue(Tool.Rows(
        "energy", "invert", _folder.Write("a.csv", Readings.Replace("\n1,", "\n2026-03-03T00:00Z,")), "--site",
        _folder.Write("site.json", SiteJson)).Single());

    [Fact]
    public void The_example_flags_its_third_hour_and_says_what_two_geophones_assume()
    {
        string[] call = ["energy", "invert", Repository.PathOf("examples/wesola-eu.csv"), .. Face, "--distances",
            "40,110"];
        List<Dictionary<string, string>> rows = Tool.Rows(call);
        Assert.Equal(16, rows.Count);
        Assert.Equal(["3"], rows.Where(row => row["flag"] != "").Select(row => row["period"]));
        Assert.Equal("gamma_at_bound+negative_gamma", Tool.Rows([.. call, "--no-smoothing"])[2]["flag"]);
        Assert.Contains("assume a log-normal scatter of 0.3", Tool.Run(call).Errors);
    }

    [Fact]
    public void Empty_zero_and_clipped_cells_are_flagged()
    {
        string path = _folder.Write("a.csv", Readings + "2,,1165.39\n3,0,1165.39\n4,9999,1165.39\n5,0,0\n6,,\n");
        List<Dictionary<string, string>> rows =
            Tool.Rows(["energy", "invert", path, .. Face, .. Words("--distances 40,110 --clip-level 9999")]);
        Assert.Equal(["", "missing", "dead", "clipped", "quiet", "no_data"],
            rows.Select(row => row["flag"].Split('+')[0]));
        Assert.All(rows[..4], AssertTrue);
        Assert.Equal(("0", ""), (rows[4]["energy_j"], rows[5]["energy_j"]));
    }

    [Theory]
    [InlineData(Readings, "--distances 40,40", 2, "equal distances")]
    [InlineData("period,eu1\n1,5\n", "--distances 40", 2, "one geophone")]
    [InlineData(Readings, "--distances 40,110,150", 1, "readings of 2 geophones, and --distances has 3")]
    [InlineData(Readings, "--distances 40,-1", 2, "--distances takes")]
    [InlineData(Readings, "", 2, "'--distances' is required")]
    [InlineData(Readings, "--distances 40,110 --window 5", 2, "--window has no use")]
    [InlineData(Readings + "2,-4,1\n", "--distances 40,110", 1, "line 3, column 'eu1': '-4' is negative")]
    [InlineData(Readings + "2,1e300,1\n", "--distances 40,110", 1, "not a possible reading")]
    [InlineData("period,eu1,eu3\n1,2,3\n", "--distances 40,110", 1, "no column 'eu2'")]
    [InlineData("period,eu1,flux2\n1,2,3\n", "--distances 40,110", 1, "both eu and flux")]
    [InlineData("period,eu1,eu2\n", "--distances 40,110", 1, "no periods")]
    public void What_cannot_be_solved_is_refused_with_its_cause(string table, string flags, int exitCode, string cause)
    {
        Tool call = Tool.Run(["energy", "invert", _folder.Write("a.csv", table), .. Face, .. Words(flags)]);
        Assert.Equal((exitCode, ""), (call.ExitCode, call.Output));
        Assert.Contains(cause, call.Errors);
    }

    // Eq. 2.15a by hand: ranges of 50 and 130 m, with cosines of 3/5 and 5/13.
    [Theory]
    [InlineData("--distances 40,120 --offsets 30,50 --eu 11147.1,1261.78")]
    [InlineData("--distances 40 --offsets -30 --eu 11147.1 --gamma 0.02")]
    public void A_point_source_is_sized(string flags) =>
        AssertTrue(Tool.Rows(["energy", "point", "--face-height", "2.5", .. Words(flags)]).Single());

    [Fact]
    public void Tomography_of_an_even_face_finds_it_even()
    {
        string path = _folder.Write("a.csv", "period,eu1,eu2,eu3,eu4\n1,4319.28,1165.39,4319.28,1165.39\n");
        List<Dictionary<string, string>> rows = Tool.Rows(
            ["energy", "tomography", path, .. Face,
                .. Words("--distances 40,110,40,110 --along 0,0,200,200 --segments 2 --zones 40")]);
        Assert.All(rows[..2], row => Assert.Equal(500, row.Number("value"), 2.0));
        Assert.Equal([0.02, 0.02], rows[2..].Select(row => Math.Round(row.Number("value"), 4)));
        Assert.Equal(["", "", "unresolved", ""], rows.Select(row => row["flag"]));
        Assert.Contains("at least 4 geophones", Tool.Run(
            ["energy", "tomography", _folder.Write("b.csv", Readings), .. Face, "--distances", "40,110"]).Errors);
    }

    private static string[] Words(string flags) => flags.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private static void AssertTrue(Dictionary<string, string> row)
    {
        Assert.Equal(1000, row.Number("energy_j"), 4.0);
        Assert.Equal(0.02, row.Number("gamma_per_m"), 4e-5);
        Assert.InRange(1000, row.Number("energy_low_j"), row.Number("energy_high_j"));
    }
}
