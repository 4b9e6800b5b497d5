using SeamWatch.Protocol;
using SeamWatch.Web.Reading;

namespace SeamWatch.Web.Tests.Reading;

public sealed class HealthTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly Archive _archive;

    public HealthTests() => _archive = Archive.Open(SmallMine.CopyTo(_folder));

    [Theory]
    [InlineData(100, "")]
    [InlineData(210, "all_silent")]
    [InlineData(270, "stale all_silent")]
    [InlineData(-3600, "data_ahead all_silent")]
    public void The_age_of_the_data_decides_whether_it_is_current(int seconds, string codes) =>
        Assert.Equal(codes, Codes(At(seconds).Problems));

    [Fact]
    public void One_silent_node_is_named_even_once_all_are_silent()
    {
        SmallMine.Hear(_archive, 3, SmallMine.Now.AddMinutes(-5));
        Assert.Equal("1 silent node: S3.", Assert.Single(At(0).Problems).Text);
        Assert.Equal([3], At(86_400).SilentAlone);
    }

    [Fact]
    public void Data_that_waits_a_minute_for_the_processor_is_a_fault()
    {
        _archive.MarkChanged(new TimeRange(SmallMine.Now, SmallMine.Now));
        DateTime marked = _archive.Query("SELECT marked_at FROM pending", row => row.Time(0)).Single();
        Assert.InRange(marked, DateTime.UtcNow.AddMinutes(-5), DateTime.UtcNow);
        _archive.Execute("UPDATE pending SET marked_at = ?1", SmallMine.Now);
        Assert.Equal(("", "stalled"), (Codes(At(50).Problems), Codes(At(70).Problems)));
    }

    [Theory]
    [InlineData("DELETE FROM nodes WHERE node = 2", "never_heard")]
    [InlineData("DELETE FROM sums WHERE node = 2 AND sequence > 30", "late")]
    [InlineData("DELETE FROM sums WHERE node = 2", "late")]
    [InlineData("UPDATE sums SET noise_counts = 0 WHERE node = 2 AND sequence = 39", "flat")]
    [InlineData(
        "UPDATE calibrations SET verdict = iif(sequence = 1, 'open', 'disturbed') WHERE node = 2", "sensor_open")]
    public void A_node_that_hears_nothing_is_a_fault_of_the_site(string damage, string code)
    {
        _archive.Execute(damage);
        Health health = At(0);
        Assert.Equal((code, Level.Fault),
            (Codes(health.Nodes.SelectMany(node => node.Problems)), Assert.Single(health.Problems).Level));
    }

    [Fact]
    public void A_clock_without_gps_is_a_warning()
    {
        SmallMine.Hear(_archive, 2, SmallMine.Now, TimeQuality.Holdover);
        Assert.Equal((Level.Warning, "clock"), (At(0).Level, Codes(At(0).Nodes[1].Problems)));
    }

    [Fact]
    public void Nodes_that_sum_by_the_hour_are_not_late_within_it()
    {
        foreach (Station station in SmallMine.Site.Stations)
        {
            SmallMine.Hear(_archive, station.Node, SmallMine.Now.AddMinutes(50));
            _archive.Execute(
                "INSERT INTO node_settings VALUES (?1, 1, 0, 0, 'locked', 'period_s', 3600)", station.Node);
        }

        Assert.Equal(Level.Good, At(3000).Level);
    }

    public void Dispose()
    {
        _archive.Dispose();
        _folder.Dispose();
    }

    private static string Codes(IEnumerable<Problem> problems) =>
        string.Join(' ', problems.Select(problem => problem.Code));

    private Health At(int seconds) => Mine.Read(_archive, SmallMine.Now.AddSeconds(seconds), mine => new Health(mine));
}
