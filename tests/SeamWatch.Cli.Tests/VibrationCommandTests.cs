using System.Xml.Linq;
using SeamWatch.Cli.Demo;
using SeamWatch.Formats;

namespace SeamWatch.Cli.Tests;

public sealed class VibrationCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Each_channel_has_a_time_row_and_a_row_for_each_resonance()
    {
        (string file, string plot) = (ThreeComponents(), _folder.PathOf("plot.svg"));
        List<Dictionary<string, string>> rows = Tool.Rows("vibration", file, "--plot", plot);
        Assert.Equal(
            ["N time 8 ", "N spectrum 8 ", "E time  several_resonances", "E spectrum 5 ", "E spectrum 20 ",
                "Z time  no_vibration"],
            rows.Select(row => $"{row["channel"][^1]} {row["domain"]} {Hertz(row)} {row["flag"]}"));
        Assert.Equal(Math.Log(20) / 2, rows[0].Number("duration_s"), 0.03);
        Assert.Contains("does not apply", Tool.Run("vibration", file).Errors);
        Assert.Equal(2 * 3,
            XDocument.Load(plot).Descendants().Count(element => (string)element.Attribute("class") == "line series1"));
    }

    [Fact]
    public void A_class_of_damage_needs_a_table_and_physical_units()
    {
        string site = _folder.Write("site.json", """
            { "rock": { "vp_m_per_s": 4000 }, "damage_classes": [
                { "name": "felt", "velocity_m_per_s": 0.001 }, { "name": "cracks", "velocity_m_per_s": 0.02 } ] }
            """);
        string ClassAt(string gain) => Assert.Single(
            Tool.Rows("vibration", ThreeComponents(), "--summary", "--site", site, "--gain", gain))["damage_class"];
        Assert.Equal(("", "felt", "cracks"), (ClassAt("1e8"), ClassAt("1e6"), ClassAt("1e5")));
        Assert.Contains("--gain", Tool.Run("vibration", ThreeComponents(), "--site", site).Errors);
    }

    [FactNeeds(Needs.SharedData)]
    public void The_peaks_of_a_real_record_are_the_agencys()
    {
        List<Dictionary<string, string>> rows =
            Tool.Rows(["vibration",
                .. "NEZ".Select(axis => Repository.SharedData($"surface-vibration/willow-creek.HN{axis}.sac"))]);
        Assert.All(
            rows.Where(row => row["domain"] == "time").Zip([0.03150, 0.02783, 0.00984]),
            each => Assert.Equal(each.Second, each.First.Number("peak"), 2e-5));
        Assert.InRange(rows[0].Number("horizontal_velocity"), 0.0315, double.Hypot(0.0315, 0.02783));
    }

    [FactNeeds(Needs.SharedData)]
    public void A_real_coal_burst_is_diffuse_and_its_amplitudes_are_of_the_size_of_its_peaks()
    {
        List<Dictionary<string, string>> rows =
            Tool.Rows("vibration", Repository.SharedData("mine-elk-creek/event_1.mseed"), "--channel", "EC.EOR.*");
        Assert.All(rows, row => Assert.Contains("diffuse", row["flag"]));
        Assert.Equal(3, rows.Where(row => row["domain"] == "spectrum").GroupBy(row => row["channel"])
            .Count(channel => channel.Max(row => row.Number("amplitude") / row.Number("peak")) is > 0.3 and < 1));
    }

    [Fact]
    public void Shaking_is_learnt_from_a_table_and_predicted_at_a_point_and_on_a_map()
    {
        double[] scatter = Records.Noise(60, 0.05, seed: 1);
        string table = _folder.Write("past.csv", "energy_j,distance_m,horizontal_velocity\n" + string.Concat(
            from index in Enumerable.Range(0, 60)
            let joules = Math.Pow(10, 4 + (index % 4))
            let metres = 500 * (1 + (index % 5))
            let velocity = 0.01 * Math.Sqrt(joules) / metres * Math.Pow(10, scatter[index])
            select $"{joules},{metres},{Cells.Text(velocity)}\n"));
        Assert.Equal(0.5, Assert.Single(Tool.Rows("shaking", table)).Number("b"), 0.02);

        string[] tremor = ["shaking", table, "--energy", "1e6", "--source", "100,0,-600"];
        Dictionary<string, string> point = Assert.Single(Tool.Rows([.. tremor, "--at", "100,800,0"]));
        Assert.Equal(0.01, point.Number("median"), 5e-4);
        Assert.InRange(point.Number("high") / point.Number("low"), 1.3, 1.7);

        List<Dictionary<string, string>> map =
            Tool.Rows([.. tremor, "--map", "--ground-z", "0", "--plot", _folder.PathOf("map.svg")]);
        Assert.Contains(point, map);
        Assert.Equal("extrapolated", map[0]["flag"]);
        Assert.Contains("90% interval", XDocument.Load(_folder.PathOf("map.svg")).Root.Value);
        Assert.Equal(2, Tool.Run(tremor).ExitCode);
        Assert.Equal(
            1, Tool.Run("shaking", _folder.Write("few.csv", "energy_j,distance_m,amplitude\n1,2,3\n")).ExitCode);
    }

    private static double? Hertz(Dictionary<string, string> row) =>
        row["f0_hz"] == "" ? null : Math.Round(row.Number("f0_hz"));

    private string ThreeComponents()
    {
        double[][] axes = [.. Enumerable.Range(0, 3).Select(seed => Records.Noise(1600, 50, seed))];
        axes[0].AddRinging(200, 10_000, period: 200 / 8.0, decay: 100);
        axes[1].AddRinging(200, 5000, period: 200 / 5.0, decay: 100);
        axes[1].AddRinging(200, 5000, period: 200 / 20.0, decay: 50);
        WaveformWriter.Write(
            _folder.PathOf("tremor.mseed"),
            [
                .. axes.Zip("NEZ", (samples, axis) => new Trace(new("XX", "A<B", "", $"HH{axis}"), DemoSite.Start, 200,
                    [.. samples.Select(value => Math.Round(value))], true)),
            ],
            _ => { });
        return _folder.PathOf("tremor.mseed");
    }
}
