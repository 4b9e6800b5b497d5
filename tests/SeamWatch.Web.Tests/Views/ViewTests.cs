using SeamWatch.Surface.Processing;

namespace SeamWatch.Web.Tests.Views;

public class ViewTests
{
    private static readonly string[] Lists = ["/", "/events", "/events?last=all&kind=all&order=strongest", "/hazard",
        "/multiplets", "/nodes", "/reports", "/report"];

    [Fact]
    public async Task An_empty_archive_has_every_view_and_says_that_it_is_empty()
    {
        using var served = new Served(empty: true);
        await Assert.AllAsync(Lists,
            async path => Assert.Matches(
                "No data has arrived|holds no data", await served.Client.GetStringAsync(path)));
    }

    [Theory]
    [InlineData("NULL, NULL, NULL, NULL")]
    [InlineData("5500000, 6500000, 0, 0")]
    [InlineData("1e30, -1e30, 1e-30, 1e300")]
    public async Task A_catalogue_of_one_odd_event_is_drawn_with_finite_numbers(string values)
    {
        using var served = new Served(empty: true);
        served.Archive.Execute(
            $"INSERT INTO events (time, kind, imported_id, x_m, y_m, z_m, energy_j) "
            + $"VALUES (?1, 'tremor', 'a', {values})", SmallMine.Now);
        served.Archive.MarkChanged(new TimeRange(SmallMine.Now, SmallMine.Now));
        Processor.CatchUp(served.Archive, Site.OfCatalogue);
        await Assert.AllAsync([.. Lists, "/events/1"],
            async path => Assert.DoesNotMatch("NaN|Infinity|∞", await served.Client.GetStringAsync(path)));
    }

    [Fact]
    public async Task With_no_energy_known_no_z_is_given_anywhere()
    {
        using var served = new Served(empty: true);
        served.Archive.Execute(
            "INSERT INTO events (time, kind, imported_id) VALUES (?1, 'tremor', 'a')", SmallMine.Now);
        served.Archive.MarkChanged(new TimeRange(SmallMine.Now, SmallMine.Now));
        Processor.CatchUp(served.Archive, Site.OfCatalogue);
        await Assert.AllAsync(["/", "/hazard", "/report"],
            async path => Assert.Contains("there is no hazard indicator", await served.Client.GetStringAsync(path)));
        Assert.Null((await served.Json("/api/v1/hazard"))["running"]["probability"]);
        Assert.DoesNotContain("\nseamwatch_hazard_probability", await served.Client.GetStringAsync("/metrics"));
    }

    [Fact]
    public async Task Every_page_is_drawn_as_its_records_go_missing()
    {
        using var served = new Served();
        string[] losses =
        [
            "DELETE FROM waveforms", "UPDATE events SET x_m = NULL, y_m = NULL, z_m = NULL, energy_j = NULL",
                "DELETE FROM picks",
            "UPDATE calibrations SET natural_hz = NULL", "DELETE FROM nodes", "DELETE FROM sums",
                "DELETE FROM emissions", "DELETE FROM hazard",
        ];
        foreach (string loss in losses)
        {
            served.Archive.Execute(loss);
            await Assert.AllAsync(
                [.. Lists, "/events/1", "/multiplets/1", "/nodes/1", "/metrics", "/api/v1/hazard"],
                async path => Assert.True(await served.Status(path) == 200, $"{loss}: {string.Join(' ', served.Log)}"));
        }
    }

    // The tremors are at 10:22, 10:27, 10:32 and 10:37 by the mine's clock, and at x = 100, 102, 104 and about 106 m.
    [Theory]
    [InlineData("from=2026-07-01T10:25&to=2026-07-01T10:35", "2 events")]
    [InlineData("from=2026-07-01T08:35:00Z", "1 event")]
    [InlineData("last=15m", "3 events")]
    [InlineData("area=99,101,0,100", "1 event")]
    [InlineData("min_energy_j=1e12", "0 events")]
    [InlineData("max_energy_j=1e12", "4 events")]
    [InlineData("kind=ae", "0 events")]
    public async Task A_filter_lets_through_what_it_says(string query, string count)
    {
        using var served = new Served();
        Assert.Contains($"<h2>{count},", await served.Client.GetStringAsync($"/events?{query}"));
    }
}
