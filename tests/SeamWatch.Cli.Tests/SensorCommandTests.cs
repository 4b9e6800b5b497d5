using System.Numerics;
using System.Xml.Linq;
using SeamWatch.Cli.Demo;
using SeamWatch.Cli.Virtual;
using SeamWatch.Formats;
using SeamWatch.Surface.Collection;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Tests;

public sealed class SensorCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void At_resonance_the_gain_is_one_over_twice_the_damping_and_the_phase_a_right_angle()
    {
        string plot = _folder.PathOf("curve.svg");
        List<Dictionary<string, string>> rows =
            Tool.Rows("sensor", "response", "--natural-hz", "10", "--damping", "0.25", "--frequencies", "10,1000",
                "--plot", plot);
        Assert.Equal((2, 90, "false"), (rows[0].Number("amplitude"), rows[0].Number("phase_deg"), rows[0]["flat"]));
        Assert.Equal("true", rows[1]["flat"]);
        Assert.Contains("Flat from", XDocument.Load(plot).Root.Value);
    }

    [Fact]
    public void A_printed_curve_is_fitted_back()
    {
        Tool curve = Tool.Run(
            "sensor", "response", "--natural-hz", "28", "--damping", "0.4", "--upper-hz", "950", "--upper-damping",
            "0.08", "--format", "csv");
        Dictionary<string, string> fit = Assert.Single(
            Tool.Rows("sensor", "response", "--curve", _folder.Write("curve.csv", curve.Output), "--summary"));
        Assert.Equal(28, fit.Number("natural_hz"), 0.01);
        Assert.Equal(950 * Math.Sqrt(1 - (2 * 0.08 * 0.08)), fit.Number("upper_peak_hz"), 0.5);
    }

    [Fact]
    public void A_nodes_last_calibration_gives_its_curve_and_its_poles_in_StationXML()
    {
        string path = _folder.PathOf("archive.db"), xml = _folder.PathOf("stations.xml");
        using (var archive = Archive.OpenOrCreate(path))
        {
            Station station = DemoSite.Create().FindStation("S1");
            archive.StoreSite(new()
            {
                Rock = DemoSite.Create().Rock,
                Stations =
                [station with { Channels = [station.Channels[0] with { Sensor = null }] }]
            });
            archive.Execute("INSERT INTO calibrations VALUES (11, 1, 1, ?1, 0, 'good', 50, 0.6, 28.8, 375, 1, 0, 0, "
            + "NULL, 0.01, 0)", DemoSite.Start);
        }

        Dictionary<string, string> row =
            Assert.Single(Tool.Rows("sensor", "response", "--db", path, "--node", "11", "--summary"));
        Assert.Equal((50, 0.6, 28.8), (row.Number("natural_hz"), row.Number("damping"), row.Number("sensitivity")));
        Assert.Equal(
            row, Assert.Single(Tool.Rows("sensor", "response", "--db", path, "--station", "S1.Z", "--summary")));
        Assert.Equal(1, Tool.Run("sensor", "response", "--db", path, "--node", "12").ExitCode);

        Assert.Equal(0, Tool.Run("export", "--db", path, "--to", "stationxml", "--out", xml).ExitCode);
        XNamespace fdsn = "http://www.fdsn.org/xml/station/1";
        XElement stage = Assert.Single(XDocument.Load(xml).Descendants(fdsn + "Stage"));
        double Value(XElement parent, string name) => (double)parent.Descendants(fdsn + name).Single();
        Complex[] poles = [.. stage.Descendants(fdsn + "Pole")
            .Select(pole => new Complex(Value(pole, "Real"), Value(pole, "Imaginary")))];
        Assert.Equal(0, (poles[0] - (Math.Tau * new Complex(-30, 40))).Magnitude, 1e-6);
        var s = new Complex(0, Math.Tau * Value(stage, "NormalizationFrequency"));
        Assert.Equal(
            1, Value(stage, "NormalizationFactor") * (s * s / (s - poles[0]) / (s - poles[1])).Magnitude, 1e-9);
        Assert.Equal(1e8, Value(stage, "NormalizationFactor") * Value(stage, "Value"), 1.0);
    }

    [Fact]
    public void A_listed_transient_is_deconvolved_back_to_its_ground_motion()
    {
        string[] sensor = ["--natural-hz", "28", "--damping", "0.7"];
        List<Dictionary<string, string>> rows = Tool.Rows(["sensor", "response", .. sensor, "--transient", "10,5"]);
        (string input, string output) = (_folder.PathOf("in.mseed"), _folder.PathOf("out.sac"));
        double[] counts =
            [.. new double[100], .. rows.Select(row => Math.Round(1e6 * row.Number("output"))), .. new double[400]];
        WaveformWriter.Write(input, [new Trace(new("XX", "G1", "", "N"), DemoSite.Start, 500, counts, true)], _ => { });

        Dictionary<string, string> row =
            Assert.Single(Tool.Rows(["sensor", "deconvolve", input, output, .. sensor, "--gain", "1e6"]));
        double[] ground = WaveformFile.Read(output, _ => { })[0].Samples;
        Assert.InRange(ground.Max() / rows.Max(each => each.Number("ground")), 0.97, 1.03);
        Assert.InRange(
            ground.Sum(value => value * value) / rows.Sum(each => Math.Pow(each.Number("ground"), 2)), 0.97, 1.03);
        Assert.InRange(row.Number("outside_share"), 0.99, 1);
    }

    [Fact]
    public void The_virtual_mine_is_heard_through_the_sites_sensors()
    {
        double Heard(double naturalHz)
        {
            Station station = DemoSite.Create().FindStation("S7");
            Channel channel = station.Channels[0] with { Sensor = new() { NaturalHz = naturalHz, Damping = 0.7 } };
            var site = new Site { Rock = DemoSite.Create().Rock, Stations = [station with { Channels = [channel] }] };
            var mine = new SimulatedSite(site, DemoSite.Start, seed: 1);
            double energy = 0;
            mine.Nodes[0].Virtual.Detected += detection => energy += detection.Energy.CountsSquaredSeconds();
            mine.SampleUntil(TimeSpan.FromMinutes(4));
            return energy;
        }

        // These tremors have most of their energy under 80 Hz.
        Assert.InRange(Heard(150) / Heard(4.5), 1e-3, 0.2);
    }

    [Theory]
    [InlineData("")]
    [InlineData("--natural-hz 10")]
    [InlineData("--natural-hz 10 --damping 0.7 --upper-hz 5 --upper-damping 0.1")]
    [InlineData("--natural-hz 10 --damping 0.7 --two-mass 1,1,5,0")]
    [InlineData("--two-mass 1,1,5")]
    [InlineData("--natural-hz 10 --damping 0.7 --plot curve.csv")]
    public void A_wrong_call_is_refused(string arguments) =>
        Assert.Equal(2,
            Tool.Run(["sensor", "response", .. arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries)]).ExitCode);

    [Fact]
    public void A_bad_curve_is_refused_with_its_line()
    {
        Tool call = Tool.Run("sensor", "response", "--curve",
            _folder.Write("curve.csv", "frequency_hz,amplitude\n1,1\n2,-3\n"));
        Assert.Equal((1, true), (call.ExitCode, call.Errors.Contains("curve.csv, line 3")));
    }
}
