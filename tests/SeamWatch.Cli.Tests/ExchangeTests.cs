using System.Xml.Linq;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Tests;

public sealed class ExchangeTests : IDisposable
{
    private const string Catalogue = """
        time,x_m,y_m,z_m,energy_j,magnitude,kind,flag
        2026-03-01T06:00:00.1234567Z,100.5,-200.25,-800,12000,1.2,tremor,=HYPERLINK(1)<&>
        2026-03-01T07:00:00Z,,,,,,electrical,
        2026-03-01T07:00:00Z,1,2,3,5,,ae,
        """;

    private const string SiteJson = """
        { "name": "A <mine> & co", "origin": { "latitude": 50.2, "longitude": 18.9 }, "rock": { "vp_m_per_s": 3800 },
          "stations": [
            { "name": "Ściana 12a", "node": 1, "x_m": 0, "y_m": 1000, "z_m": -800,
              "moves": [{ "from": "2026-02-01", "x_m": 0, "y_m": 0, "z_m": -790 }],
              "channels": [{ "name": "Z", "input": 0, "azimuth_deg": -90, "counts_per_m_per_s": 1e8,
                             "sensor": { "natural_hz": 4.5, "damping": 0.7, "upper_hz": 2000, "upper_damping": 0.1 },
                             "gain_changes": [{ "from": "2026-03-01", "counts_per_m_per_s": 2e8 }] }] },
            { "name": "Ściana 12b", "node": 2, "x_m": 9, "y_m": 9, "z_m": -800,
              "channels": [{ "name": "Z", "input": 0 }] }] }
        """;

    private static readonly DateTime Start = new(2026, 3, 1, 6, 0, 0, DateTimeKind.Utc);
    private static readonly int[] Counts =
        [.. Enumerable.Range(0, 900).Select(index => (int)(8_388_607 * Math.Sin(index * index)))];

    private readonly ScratchFolder _folder = new();

    private string Db => _folder.PathOf("a.db");

    public void Dispose() => _folder.Dispose();

    private static string Succeed(params string[] args)
    {
        Tool call = Tool.Run(args);
        Assert.True(call.ExitCode == 0, call.Errors);
        return call.Output;
    }

    private string Export(string format)
    {
        Succeed(
            "import", _folder.Write("in.csv", Catalogue), "--db", Db, "--site", _folder.Write("site.json", SiteJson));
        using (var archive = Archive.Open(Db))
        {
            archive.Execute(
                "INSERT INTO picks (event, station, channel, phase, time, time_error_s) "
                + "VALUES (1, 'Ściana 12a', 'Z', 'p', ?1, 0.001)",
                Start);
            foreach (Station station in archive.ReadSite().Stations)
            {
                archive.StoreWaveform(new Waveform(station.Name, "Z", Start.AddTicks(1_234_567), 500, null, Counts));
            }
        }

        Succeed("export", "--db", Db, "--to", format, "--out", _folder.PathOf("out"));
        return _folder.PathOf("out");
    }

    [TheoryNeeds(Needs.SharedData, Needs.XmlLint)]
    [InlineData("quakeml", "--schema", "QuakeML-1.2.xsd")]
    [InlineData("quakeml", "--relaxng", "QuakeML-1.2.rng")]
    [InlineData("stationxml", "--schema", "fdsn-station-1.2.xsd")]
    public void The_published_schemas_accept_an_export(string format, string kind, string schema) => Assert.Equal(
        "",
        Peer.Run(
            Needs.XmlLint, "--noout", "--nonet", kind,
            Repository.SharedData($"formats/schemas/{schema}"), Export(format)));

    [Fact]
    public void StationXml_has_an_epoch_for_each_place_and_gain()
    {
        XNamespace fdsn = "http://www.fdsn.org/xml/station/1";
        XElement[] channels = [.. XDocument.Load(Export("stationxml")).Descendants(fdsn + "Channel")];

        // The gain is given at 100 Hz, where the upper resonance adds 0.25%.
        Assert.Equal([1.002, 1.002, 2.005, null], channels.Select(channel =>
            (double?)channel.Descendants(fdsn + "Value").FirstOrDefault() is double gain
                ? Math.Round(gain / 1e8, 3)
                : (double?)null));

        // A degree of latitude is 111.23 km at 50.2°.
        Assert.Equal(50.2 + (1 / 111.23), (double)channels[0].Element(fdsn + "Latitude"), 1e-6);
        Assert.Equal(50.2, (double)channels[1].Element(fdsn + "Latitude"), 1e-9);
    }

    [FactNeeds(Needs.LibMseed)]
    public void Libmseed_reads_each_station_back_exactly()
    {
        var traces = LibMseed.Read(Export("mseed"));
        Assert.Equal(2, traces.DistinctBy(trace => trace.Id).Count());
        Assert.All(traces, trace => Assert.Equal((Start.AddTicks(1_234_570), 500), (trace.Start, trace.RateHz)));
        Assert.All(traces, trace => Assert.Equal(Counts.Select(count => (double)count), trace.Samples));
    }

    [Fact]
    public void Csv_holds_no_formula() => Assert.Contains(",'=HYPERLINK(1)<&>,", File.ReadAllText(Export("csv")));

    [Fact]
    public void A_catalogue_survives_a_trip_through_QuakeML_and_is_never_counted_twice()
    {
        string exported = Export("quakeml"), other = _folder.PathOf("b.db");
        Succeed("import", exported, "--db", other, "--origin", "50.2,18.9");
        Assert.Equal(Tool.Rows("events", "--db", Db), Tool.Rows("events", "--db", other));
        Assert.Contains("0 events added, 3 updated", Succeed("import", exported, "--db", Db));
    }

    [Theory]
    [InlineData("time\n2026-03-01T06:00:00.2Z\n", "1 events of an earlier import")]
    [InlineData("time\n2026-03-01T06:00:00.2Z\n2026-03-01T06:00:00.1234567Z\n2026-03-01T07:00:02Z\n", "")]
    [InlineData("time,x_m,y_m,latitude,longitude\n2026-03-02,0,0,50.21,18.9\n", "1112 m from its x and y")]
    [InlineData("time,x_m,y_m,latitude,longitude\n2026-03-02,0,1112,50.21,18.9\n", "")]
    public void An_import_warns_of_revised_times_and_of_another_grid(string later, string expected)
    {
        Succeed("import", _folder.Write("in.csv", Catalogue), "--db", Db, "--origin", "50.2,18.9");
        string warnings = Tool.Run("import", _folder.Write("later.csv", later), "--db", Db).Errors;
        Assert.Contains(expected, warnings);
        Assert.Equal(expected == "", warnings == "");
    }

    [FactNeeds(Needs.SharedData)]
    public void Foreign_QuakeML_keeps_its_places_and_gets_energy_from_magnitude()
    {
        Succeed("import", Repository.SharedData("mine-elk-creek/burst_events.qml"), "--db", Db);
        var bursts = Tool.Rows("events", "--db", Db);
        Assert.Equal((5, "energy_from_magnitude"), (bursts.Count, bursts[0]["flag"]));
        Assert.Equal(38.9651947, bursts[0].Number("latitude"), 1e-7);
        Assert.Equal(1591.13, bursts[0].Number("z_m"), 0.01);
        Assert.Equal(1.8 + (1.9 * 1.47261), Math.Log10(bursts[0].Number("energy_j")), 1e-4);

        // In the mine's own grid the first two are 864 m apart.
        Assert.Equal(864, double.Hypot(bursts[1].Number("x_m"), bursts[1].Number("y_m")), 5.0);
    }

    [Theory]
    [InlineData("time,energy_j\n2026-03-01,5\n2026-03-02,-5\n", "line 3: the energy is negative")]
    [InlineData("time,latitude,longitude,depth\n2026-03-01,50,18,0.8\n", "depth_km")]
    [InlineData("time,energy_j\n2026-03-01,1e308\n", "line 2: the energy is over 1e20 J")]
    [InlineData("time,x_m,y_m\n2026-03-01,1e308,0\n", "line 2: the place is not on the earth")]
    [InlineData("<html/>", "not QuakeML")]
    [InlineData(
        "<quakeml>\n<event><origin><time><value>soon</value></time></origin></event></quakeml>",
        "line 2: 'soon' is not a time")]
    [InlineData("<!DOCTYPE q [<!ENTITY a 'b'>]><quakeml>&a;</quakeml>", "line 1")]
    public void A_bad_catalogue_is_refused_and_leaves_no_archive(string text, string expected)
    {
        Tool call = Tool.Run("import", _folder.Write("bad", text), "--db", Db);
        Assert.Equal((1, false), (call.ExitCode, File.Exists(Db)));
        Assert.Contains(expected, call.Errors);
    }

    [Fact]
    public void Neither_an_export_nor_a_backup_replaces_an_archive()
    {
        Export("csv");
        string copy = _folder.PathOf("copy.db");
        Succeed("backup", "--db", Db, "--out", copy);
        Assert.Equal(1, Tool.Run("backup", "--db", copy, "--out", Db).ExitCode);
        Assert.Equal(1, Tool.Run("export", "--db", Db, "--to", "csv", "--out", copy).ExitCode);
        Assert.Equal(3, Tool.Rows("events", "--db", copy).Count);
    }
}
