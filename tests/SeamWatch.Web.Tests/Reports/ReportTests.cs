using System.Text.RegularExpressions;
using SeamWatch.Cli.Tests;

namespace SeamWatch.Web.Tests.Reports;

public sealed class ReportTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    [Fact]
    public void A_shift_and_a_day_count_what_lies_in_them_by_the_mines_clock()
    {
        // Warsaw is two hours ahead, so the morning shift is from 04:00 to 12:00 UTC.
        string archive = Import("""
            time,energy_j
            2026-07-01T03:59:59Z,9e6
            2026-07-01T04:00:00Z,2e3
            2026-07-01T11:59:59Z,5e3
            2026-07-01T12:00:00Z,3e4
            2026-07-02T04:00:00Z,8e6
            """);
        string shift = Text(Report(archive, "--at", "2026-07-01")),
            day = Text(Report(archive, "--at", "2026-07-01", "--period", "day"));
        Assert.Contains("2026-07-01 06:00 to 14:00 . All times are mine time, Europe/Warsaw (UTC+2)", shift);
        Assert.Contains("Tremors 2 0 located Their energy 7.0×10³ J Strongest 5.0×10³ J 2026-07-01 13:59:59", shift);
        Assert.Contains("Tremors 3 0 located Their energy 3.7×10⁴ J", day);
        Assert.Contains("Strongest 8.0×10⁶ J", Text(Report(archive)));
    }

    [Fact]
    public void It_is_one_file_with_plots_in_which_names_stay_text()
    {
        string page = Report(SmallMine.CopyTo(_folder));
        Assert.Equal(6, Regex.Count(page, "<svg class=\"plot\""));
        Assert.DoesNotMatch("<script|<link|<img|href=|src=|url\\(|@import|<b id=|<i>Test", page);
        Assert.Contains("&lt;b id=&quot;odd&quot;&gt;", page);

        // Forty minutes of eight hours.
        Assert.Contains("listened for only 8% of this shift", page);
    }

    [Fact]
    public void A_shift_with_no_data_is_not_called_quiet()
    {
        string text = Text(Report(SmallMine.CopyTo(_folder), "--at", "2026-06-01T08:00:00Z"));
        Assert.Contains("holds no data for this shift", text);
        Assert.Contains("Tremors – ", text);
    }

    [Fact]
    public void The_archive_is_not_written_over()
    {
        string archive = SmallMine.CopyTo(_folder);
        Assert.Equal(1, Tool.Run("report", "--db", archive, "--out", archive).ExitCode);
        Assert.Equal(
            2, Tool.Run("report", "--db", archive, "--out", _folder.PathOf("r.html"), "--at", "0001-01-01").ExitCode);
        Assert.Equal(SmallMine.Tremors, Tool.Rows("events", "--db", archive).Count);
    }

    public void Dispose() => _folder.Dispose();

    private static string Text(string page) => Regex.Replace(page, @"(\s|<[^>]*>)+", " ");

    private string Import(string catalogue)
    {
        string site = _folder.Write(
            "site.json", """{ "time_zone": "Europe/Warsaw", "rock": { "vp_m_per_s": 4000 } }""");
        Tool call = Tool.Run(
            "import", _folder.Write("c.csv", catalogue), "--db", _folder.PathOf("a.db"), "--site", site);
        Assert.True(call.ExitCode == 0, call.Errors);
        return _folder.PathOf("a.db");
    }

    private string Report(string archive, params string[] flags)
    {
        Tool call = Tool.Run(["report", "--db", archive, "--out", _folder.PathOf("r.html"), .. flags]);
        Assert.True(call.ExitCode == 0, call.Errors);
        return File.ReadAllText(_folder.PathOf("r.html"));
    }
}
