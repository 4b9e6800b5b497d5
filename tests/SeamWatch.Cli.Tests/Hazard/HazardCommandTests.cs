using System.IO.Compression;
using SeamWatch.Surface;
using SeamWatch.Surface.Processing;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Tests.Hazard;

public sealed class HazardCommandTests : IDisposable
{
    private const string Catalogue = """
        time,energy_j
        2026-03-29T09:00:00Z,300000
        2026-03-28T07:59:59Z,100
        2026-03-28T08:00:00Z,20
        2026-03-28T09:00:00Z,3
        """;

    private static readonly string[] Usual = ["--period", "8h", "--threshold", "1e5"];
    private static readonly DateTime Midnight = new(2026, 3, 28, 0, 0, 0, DateTimeKind.Utc);

    private readonly ScratchFolder _folder = new();

    private string Path => _folder.Write("c.csv", Catalogue);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Periods_start_at_midnight_and_the_last_is_the_next()
    {
        List<Dictionary<string, string>> rows = Tool.Rows(["hazard", Path, .. Usual]);
        Assert.Equal(["100", "23", "0", "0", "300000", ""], rows.Select(row => row["energy_j"]));
        Assert.Equal((Midnight, Midnight.AddHours(40)), (rows[0].Time("period_start"), rows[^1].Time("period_start")));
        Assert.Equal(Midnight.AddHours(6),
            Tool.Rows(["hazard", Path, .. Usual, "--align", "2020-01-01T06:00Z"])[0].Time("period_start"));
    }

    [Fact]
    public void A_probability_uses_only_earlier_periods_and_gzip_changes_nothing()
    {
        using (var zipped = new StreamWriter(
            new GZipStream(File.Create(_folder.PathOf("c.csv.gz")), CompressionLevel.Fastest)))
        {
            zipped.Write(Catalogue.Replace("300000", "3"));
        }

        string[] Probabilities(string path) =>
            [.. Tool.Rows(["hazard", path, .. Usual]).Select(row => row["probability"])];
        (string[] burst, string[] calm) = (Probabilities(Path), Probabilities(_folder.PathOf("c.csv.gz")));
        Assert.Equal(burst[..^1], calm[..^1]);
        Assert.NotEqual(burst[^1], calm[^1]);
    }

    [Fact]
    public void An_outage_is_missing_data()
    {
        string outages = _folder.Write(
            "o.csv", "start,end\n2026-03-28T20:00Z,2026-03-29T01:00Z\n2026-03-28T16:00Z,2026-03-28T21:00Z\n");
        List<Dictionary<string, string>> rows = Tool.Rows(["hazard", Path, .. Usual, "--outages", outages]);
        Assert.Equal(("", "outage+learning", "partial+learning+stale"),
            (rows[2]["energy_j"], rows[2]["flag"], rows[3]["flag"]));
        Assert.Equal(rows[2].Number("probability"), rows[3].Number("probability"), 0.01);
    }

    [Fact]
    public void A_site_gives_shifts_in_its_own_zone_and_classes()
    {
        string site = _folder.Write("site.json", """
            { "time_zone": "Europe/Warsaw", "rock": { "vp_m_per_s": 3800 },
              "hazard": { "class_energy_j": [10, 1e3, 1e5] } }
            """);
        List<Dictionary<string, string>> rows = Tool.Rows("hazard", Path, "--site", site, "--period", "shift");
        Assert.Equal([5, 13, 21, 28, 36], rows.Select(row => (row.Time("period_start") - Midnight).TotalHours));
        Assert.Equal(["b", "a", "a", "d", ""], rows.Select(row => row["class"]));
    }

    [Fact]
    public void Quiet_time_after_the_last_event_counts_when_the_end_is_given() => Assert.Equal(
        ["300000", "0", "0", ""],
        Tool.Rows(["hazard", Path, .. Usual, "--until", "2026-03-30T09:00Z"]).Skip(4).Select(row => row["energy_j"]));

    [Theory]
    [InlineData("time,energy_j\n2026-03-28,-1\n", "--period 8h --threshold 1", 1,
        "line 2, column 'energy_j': '-1' must be from 0")]
    [InlineData("time,energy_j\n", "--period 8h --threshold 1", 1, "no events")]
    [InlineData("time,energy_j\n2026-03-28,\n", "--period 8h --threshold 1", 1, "no event has an energy")]
    [InlineData("time,energy_j\n1970-01-01,1\n2026-03-28,1\n", "--period 1m --threshold 1", 1, "Check the dates")]
    [InlineData(Catalogue, "--period 8h --threshold 1 --backtest", 1, "no whole period to score")]
    [InlineData(Catalogue, "--period 8 --threshold 1", 2, "--period takes")]
    [InlineData(Catalogue, "--period 8h", 2, "'--threshold' is required")]
    [InlineData(Catalogue, "--period 8h --threshold 0", 2, "--threshold takes")]
    [InlineData(Catalogue, "--period shift --threshold 1", 2, "needs --site")]
    public void Bad_input_is_refused_with_its_cause(string table, string flags, int exitCode, string cause)
    {
        Tool call = Tool.Run(["hazard", _folder.Write("bad.csv", table), .. flags.Split(' ')]);
        Assert.Equal((exitCode, ""), (call.ExitCode, call.Output));
        Assert.Contains(cause, call.Errors);
    }

    [Fact]
    public void An_archive_gives_the_figures_of_its_file_and_its_alarm_can_be_acknowledged()
    {
        string database = _folder.PathOf("a.db");
        using (var archive = Archive.OpenOrCreate(database))
        {
            foreach ((double hour, int joules) in new[] { (7.9, 100), (8, 20), (9, 3), (33, 300_000) })
            {
                archive.Execute(
                    "INSERT INTO events (time, kind, energy_j, imported_id) VALUES (?1, 'tremor', ?2, ?3)",
                    Midnight.AddHours(hour), joules, $"{joules}");
            }

            archive.MarkChanged(new TimeRange(Midnight, Midnight.AddDays(2)));
            Processor.CatchUp(archive, Site.OfCatalogue);
        }

        Assert.Equal(Tool.Rows(["hazard", Path, .. Usual]), Tool.Rows("hazard", "--db", database));
        Dictionary<string, string> alarm = Tool.Rows("alarms", "list", "--db", database, "--active").Single();
        Assert.Equal(("energy", ""), (alarm["kind"], alarm["acknowledged_by"]));
        Assert.Equal(1, Tool.Run("alarms", "acknowledge", alarm["alarm"], "99", "--db", database).ExitCode);
        Assert.Single(Tool.Rows("alarms", "list", "--db", database, "--unacknowledged"));

        alarm = Tool.Rows("alarms", "acknowledge", alarm["alarm"], "--db", database, "--by", "dispatcher", "--note",
            "=1+1").Single();
        Assert.Equal(("active", "dispatcher", "'=1+1"), (alarm["state"], alarm["acknowledged_by"], alarm["note"]));
        Assert.Empty(Tool.Rows("alarms", "list", "--db", database, "--unacknowledged"));
    }

    [TheoryNeeds(Needs.SharedData)]
    [InlineData("1e5", 0.48)]
    [InlineData("1e6", 0.43)]
    public void Elk_Creek_meets_its_targets_and_is_calibrated(string threshold, double target)
    {
        List<Dictionary<string, string>> rows = Tool.Rows(
            "hazard", Repository.SharedData("mine-elk-creek/catalogue.csv.gz"), "--period", "8h", "--threshold",
            threshold, "--backtest");
        Assert.InRange(rows[0].Number("brier_skill"), Math.Max(target, rows[1].Number("brier_skill")), 1);
        Assert.All(
            rows[4..].Where(bin => bin.Number("periods") >= 150), bin =>
                Assert.Equal(bin.Number("mean_probability"), bin.Number("observed_rate"), 0.08));
    }
}
