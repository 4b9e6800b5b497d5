using SeamWatch.Surface.Sites;

namespace SeamWatch.Surface.Tests.Sites;

public class LongwallTests
{
    private const string Json = """
        {
          "rock": { "vp_m_per_s": 3800 },
          "shift_starts": ["06:00", "18:30"],
          "periods": { "by": "shift" },
          "hazard": { "threshold_j": 1e4, "class_energy_j": [1e3, 1e4, 1e5], "alarm_class": "d" },
          "longwalls": [{
            "name": "37", "face_height_m": 2.5, "geophones": ["G1"],
            "face_positions": [
              { "time": "2026-03-01", "main_gate_x_m": 0, "main_gate_y_m": 0,
                "tail_gate_x_m": 0, "tail_gate_y_m": 200 },
              { "time": "2026-03-05", "main_gate_x_m": 20, "main_gate_y_m": 0,
                "tail_gate_x_m": 24, "tail_gate_y_m": 201 }]
          }],
          "stations": [{ "name": "G1", "node": 1, "x_m": 60, "y_m": 0, "z_m": 0,
            "channels": [{ "name": "Y", "input": 0, "dip_deg": 0 }] }]
        }
        """;

    [Fact]
    public void The_face_moves_between_its_surveys_and_stays_at_the_last()
    {
        Site site = SiteFile.Parse(SiteFile.ToJson(SiteFile.Parse(Json, "a")), "b");
        var second = new DateTime(2026, 3, 2, 0, 0, 0, DateTimeKind.Utc);
        Assert.Equal(
            (5, 6), (site.Longwalls[0].FaceAt(second).MainGate.X, site.Longwalls[0].FaceAt(second).TailGate.X));
        Assert.Equal(20, site.Longwalls[0].FaceAt(second.AddYears(1)).MainGate.X);
        Assert.Equal(second.AddHours(-5.5), site.HazardCalendar.At(second).Start);
    }

    [Theory]
    [InlineData("[\"G1\"]", "[\"G2\"]", "'G2', which is not a station")]
    [InlineData(", \"dip_deg\": 0", "", "within 60° of horizontal")]
    [InlineData("2026-03-05", "2026-02-05", "in order of time")]
    [InlineData("\"tail_gate_y_m\": 201", "\"tail_gate_y_m\": -201", "change places")]
    [InlineData("\"tail_gate_y_m\": 200", "\"tail_gate_y_m\": 0.2", "from 5 to 2000 m")]
    [InlineData("1e3, 1e4, 1e5", "1e3, 1e5, 1e4", "three rising numbers")]
    [InlineData("\"alarm_class\": \"d\"", "\"clear_probability\": 0.9", "under raise_probability")]
    [InlineData("\"alarm_class\": \"d\"", "\"periods\": { \"length\": \"1h\" }", "no shorter than")]
    [InlineData("\"18:30\"", "\"06:00\"", "different times")]
    [InlineData("\"18:30\"", "\"25:00\"", "line 3")]
    [InlineData("\"by\": \"shift\"", "\"length\": \"5s\"", "from 1m to 7d")]
    [InlineData("\"by\": \"shift\"", "\"by\": \"pass\"", "needs its passes")]
    public void A_fault_is_refused_with_its_cause(string right, string wrong, string expected) => Assert.Contains(
        expected, Assert.Throws<InvalidDataException>(() => SiteFile.Parse(Json.Replace(right, wrong), "site.json"))
            .Message);

    [Fact]
    public void A_geophone_serves_one_longwall_at_a_time()
    {
        Site site = SiteFile.Parse(Json, "a");
        Longwall first = site.Longwalls[0];
        Longwall second = first with { Name = "38", FacePositions = [first.FacePositions[1]] };
        Site Reread(params Longwall[] longwalls) =>
            SiteFile.Parse(SiteFile.ToJson(site with { Longwalls = longwalls }), "b");
        Assert.Contains("twice", Assert.Throws<InvalidDataException>(() => Reread(first, second)).Message);
        Assert.Equal(2, Reread(first with { Until = second.FacePositions[0].Time }, second).Longwalls.Count);
    }
}
