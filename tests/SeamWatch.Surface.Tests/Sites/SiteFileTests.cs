using SeamWatch.Analysis;
using SeamWatch.Surface.Sites;

namespace SeamWatch.Surface.Tests.Sites;

public class SiteFileTests
{
    private const string Json = """
        {
          // A comment, and trailing commas.
          "rock": { "vp_m_per_s": 3800, },
          "Stations": [{
            "name": "G1", "node": 1, "x_m": 1, "y_m": 2, "z_m": -3,
            "channels": [{ "name": "X", "input": 0, "azimuth_deg": 90, "dip_deg": 0, "counts_per_m_per_s": 10,
                           "gain_changes": [{ "from": "2026-03-01T07:00+01:00", "counts_per_m_per_s": 20 }] }],
            "moves": [{ "from": "2026-03-01 06:00", "x_m": 9, "y_m": 2, "z_m": -3 }],
          }],
        }
        """;

    [Fact]
    public void Position_and_gain_are_those_in_force_at_the_time()
    {
        Station station = SiteFile.Parse(SiteFile.ToJson(SiteFile.Parse(Json, "a")), "b").Stations[0];
        var change = new DateTime(2026, 3, 1, 6, 0, 0, DateTimeKind.Utc);
        Assert.Equal(
            (1, 10), (station.PositionAt(change.AddTicks(-1)).X, station.Channels[0].GainAt(change.AddTicks(-1))));
        Assert.Equal((9, 20), (station.PositionAt(change).X, station.Channels[0].GainAt(change)));
        Assert.Equal(new Point3(1, 0, 0), station.Channels[0].Axis);
    }

    [Theory]
    [InlineData("\"dip_deg\"", "\"dip_dge\"", "line 6: unknown key 'dip_dge'. Did you mean 'dip_deg'?")]
    [InlineData("\"vp_m_per_s\"", "\"vp\"", "Did you mean 'vp_m_per_s'?")]
    [InlineData("3800", "3.8", "line 3 (rock): vp_m_per_s must be")]
    [InlineData("3800", "\"3,8\"", "line 3 (rock.vp_m_per_s): expected a number")]
    [InlineData("\"x_m\": 1,", "\"x_m\": 1e999,", "line 5")]
    [InlineData("\"x_m\": 1,", "", "a key is missing: 'x_m'")]
    [InlineData("\"x_m\": 1,", "\"x_m\": 1, \"x_m\": 2,", "x_m")]
    [InlineData("2026-03-01 06:00", "01/03/2026", "expected a time")]
    [InlineData("\"rock\"", "\"version\": 2, \"new\": 1, \"rock\"", "version 2")]
    [InlineData("\"rock\"", "\"time_zone\": \"Mars\", \"rock\"", "'Mars' is unknown")]
    [InlineData("\"moves\": [", "\"moves\": [null,", "holds a null")]
    public void A_fault_is_named_with_its_file_and_line(string right, string wrong, string expected)
    {
        string message =
            Assert.Throws<InvalidDataException>(() => SiteFile.Parse(Json.Replace(right, wrong), "site.json")).Message;
        Assert.StartsWith("site.json", message);
        Assert.Contains(expected, message);
    }
}
