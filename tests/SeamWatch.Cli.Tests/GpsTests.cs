using System.Text.Json;
using Xunit.Abstractions;
using static SeamWatch.Simulation.GpsReceiver;

namespace SeamWatch.Cli.Tests;

public sealed class GpsTests(ITestOutputHelper output) : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [FactNeeds(Needs.SharedData)]
    public void Every_second_with_a_fix_in_gpsds_decoding_is_accepted()
    {
        (int agreed, int extra) = (0, 0);
        foreach (string log in Directory.GetFiles(Repository.SharedData("gps-nmea"), "*.log"))
        {
            // gpsd takes this receiver's 2015 for a rollover, as we do when given a later date.
            string name = Path.GetFileNameWithoutExtension(log);
            string[] floor = name == "neo-m8n" ? ["--not-before", "2020-01-01"] : [];
            List<DateTime> ours = [.. Tool.Rows(["gps", log, .. floor]).Select(row => WholeSecond(row.Time("time")))];
            List<DateTime> theirs = [.. File.ReadLines(Repository.SharedData($"gps-nmea/decoded/{name}.jsonl"))
                .Select(line => JsonSerializer.Deserialize<JsonElement>(line))
                .Where(report => report.GetProperty("mode").GetInt32() > 1 && report.TryGetProperty("time", out _))
                .Select(report => WholeSecond(report.GetProperty("time").GetDateTime())).Distinct()];

            // gpsd reports no time for one good second of some logs, as it learns their order or as they end.
            Assert.Equal(theirs, ours.Intersect(theirs));
            Assert.InRange(ours.Count - theirs.Count, 0, 1);
            Assert.All(ours, second => Assert.Contains(theirs, other => (other - second).Duration().TotalSeconds <= 2));
            (agreed, extra) = (agreed + theirs.Count, extra + ours.Count - theirs.Count);
        }

        output.WriteLine($"{agreed} seconds agree; {extra} logs give one more.");
        Assert.True(agreed > 1000);
    }

    [Theory]
    [InlineData(null, "1999-08-22T00:00:01.000000Z")]
    [InlineData("1999-08-22", "1999-08-22T00:00:01.000000Z")]
    [InlineData("2019-01-01", "2019-04-07T00:00:01.000000Z")]
    [InlineData("2026-01-01", "2038-11-21T00:00:01.000000Z")]
    public void A_rollover_is_corrected_only_against_the_date_given(string? notBefore, string expected)
    {
        string log = _folder.Write("a.log", Rmc("000001", "220899").TrimEnd());

        Assert.Equal(expected, Assert.Single(
            Tool.Rows(["gps", log, .. notBefore == null ? [] : new[] { "--not-before", notBefore }]))["time"]);
    }

    [Fact]
    public void A_leap_second_is_a_second_23_59_59()
    {
        string log =
            _folder.Write("a.log", Rmc("235959", "311216") + Rmc("235960", "311216") + Rmc("000000", "010117"));

        Assert.Equal(
            ["23:59:59 false", "23:59:59 true", "00:00:00 false"],
            Tool.Rows("gps", log).Select(row => $"{row["time"][11..19]} {row["leap_second"]}"));
    }

    [Fact]
    public void A_log_with_nothing_usable_says_why()
    {
        Tool call =
            Tool.Run("gps", _folder.Write("a.log", Rmc("000001", "220899").Replace("2208", "2308")), "--format", "csv");

        Assert.Equal((0, "time,leap_second"), (call.ExitCode, call.Output.Trim()));
        Assert.Contains("checksum: 1.", call.Errors);
        Assert.Contains("never gave a date with a fix", call.Errors);
    }

    [Fact]
    public void Bad_calls_are_refused()
    {
        string notNmea = _folder.Write("a.log", "hello");

        Assert.Equal((1, ""), (Tool.Run("gps", notNmea).ExitCode, Tool.Run("gps", notNmea).Output));
        Assert.Equal(1, Tool.Run("gps", _folder.PathOf("absent.log")).ExitCode);
        Assert.Contains("this is a folder", Tool.Run("gps", _folder.Root).Errors);
        Assert.Equal(2, Tool.Run("gps", notNmea, "--not-before", "soon").ExitCode);
    }

    private static string Rmc(string time, string date) => Sentence($"GPRMC,{time},A,5015.0,N,01901.0,E,0,0,{date},,");

    private static DateTime WholeSecond(DateTime time) => time.AddTicks(-(time.Ticks % TimeSpan.TicksPerSecond));
}
