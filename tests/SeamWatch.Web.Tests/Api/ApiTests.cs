using System.Text;
using System.Text.Json.Nodes;
using SeamWatch.Analysis;
using SeamWatch.Cli.Tests;
using SeamWatch.Formats;

namespace SeamWatch.Web.Tests.Api;

public class ApiTests
{
    [Fact]
    public async Task Events_have_the_values_that_the_command_lists()
    {
        using var served = new Served();
        List<Dictionary<string, string>> rows = Tool.Rows("events", "--db", served.Archive.Path);
        JsonArray events = (await served.Json("/api/v1/events"))["events"].AsArray();
        Assert.Equal(SmallMine.Tremors, events.Count);
        Assert.All(rows.Zip(events), pair => Assert.All(
            pair.Second.AsObject(), cell => Assert.Equal(pair.First[cell.Key], cell.Value?.ToString() ?? "")));
    }

    [Fact]
    public async Task Following_next_gives_each_event_once_though_they_share_a_time()
    {
        using var served = new Served(empty: true);
        for (int index = 0; index < 9; index++)
        {
            served.Archive.Execute("INSERT INTO events (time, kind, energy_j) VALUES (?1, 'tremor', ?2)",
                SmallMine.Now.AddTicks(-index / 4), index);
        }

        List<int> ids = [];
        for (string path = "/api/v1/events?limit=2&min_energy_j=1"; path is not null;)
        {
            JsonNode page = await served.Json(path);
            ids.AddRange(page["events"].AsArray().Select(each => (int)each["event"]));
            path = (string)page["next"];
        }

        Assert.Equal([9, 5, 6, 7, 8, 2, 3, 4], ids);
    }

    [Fact]
    public async Task An_event_where_two_ranges_meet_is_in_the_later_one_alone()
    {
        using var served = new Served();
        string time = Uri.EscapeDataString(served.LastTremor.Time.ToString("O"));
        Assert.Equal(3, (await served.Json($"/api/v1/events?to={time}"))["events"].AsArray().Count);
        Assert.Single((await served.Json($"/api/v1/events?from={time}"))["events"].AsArray());
        Assert.Contains("<h2>3 events,", await served.Client.GetStringAsync($"/events?to={time}"));
        Assert.Contains("<h2>1 event,", await served.Client.GetStringAsync($"/events?from={time}"));
    }

    [Fact]
    public async Task Moving_a_pick_relocates_the_event_and_keeps_the_automatic_result()
    {
        using var served = new Served();
        string path = $"/api/v1/events/{served.LastTremor.Id}";
        static double Miss(JsonNode each) =>
            new Point3((double)each["x_m"], (double)each["y_m"], (double)each["z_m"]).DistanceTo(SmallMine.PlaceOf(3));
        JsonNode before = await served.Json(path);
        string onset = Cells.Time(SmallMine.OnsetOf(3, SmallMine.Site.Stations[0]));

        (_, JsonNode moved) =
            await served.Post($"{path}/picks", new { station = SmallMine.OddName, phase = "p", time = onset });
        Assert.InRange(Miss(before["result"]), 3, 30);
        Assert.InRange(Miss(moved["result"]), 0, 0.1);
        Assert.Equal(Miss(before["result"]), Miss(moved["automatic"]), 3);

        (_, JsonNode undone) = await served.Post($"{path}/undo", new { });
        Assert.Equal(Miss(before["result"]), Miss(undone["result"]), 3);
        Assert.Null(undone["automatic"]);
    }

    [Fact]
    public async Task With_no_collector_a_corrected_kind_leaves_the_hazard_at_once()
    {
        using var served = new Served { Now = SmallMine.Now.AddDays(1) };
        Assert.Equal(2, (int)(await served.Json("/api/v1/hazard"))["ended"]["tremors"]);
        await served.Post($"/api/v1/events/{served.LastTremor.Id}/kind", new { kind = "machinery" });
        Assert.Equal(1, (int)(await served.Json("/api/v1/hazard"))["ended"]["tremors"]);
    }

    [Fact]
    public async Task Changes_tell_of_corrections_and_deletions_but_not_of_rewrites()
    {
        using var served = new Served();
        long revision = (long)(await served.Json("/api/v1/changes"))["revision"];
        served.Archive.Execute("UPDATE events SET kind = kind");
        served.Archive.Execute("UPDATE events SET energy_j = 7 WHERE id = 2");
        served.Archive.Execute("DELETE FROM events WHERE id = 1");

        JsonArray changes = (await served.Json($"/api/v1/changes?after={revision}"))["changes"].AsArray();
        Assert.Equal([(2, 7, false), (1, null, true)],
            changes.Select(each => ((int)each["event"], (int?)each["energy_j"], (bool)each["deleted"])));
        Assert.Equal(409, await served.Status($"/api/v1/changes?after={revision + 100}"));
    }

    [Fact]
    public async Task The_first_acknowledgement_is_kept()
    {
        using var served = new Served();
        Alarm active = served.Archive.AlarmsIn(TimeRange.All).First(each => each.State == AlarmState.Active);
        string path = $"/api/v1/alarms/{active.Id}/acknowledge";
        Assert.Equal(400, (await served.Post(path, new { by = " " })).Status);
        (int status, JsonNode alarm) = await served.Post(path, new { by = "dispatcher", note = "face told" });
        Assert.Equal((200, "active", "face told"), (status, (string)alarm["state"], (string)alarm["note"]));
        Assert.Equal(409, (await served.Post(path, new { by = "another" })).Status);
    }

    [Fact]
    public async Task Wrong_requests_are_refused_as_such_and_change_nothing()
    {
        using var served = new Served();
        string events = await served.Client.GetStringAsync("/api/v1/events");
        string[] wrong =
        [
            "/api/v1/events?from=yesterday", "/api/v1/events?min_energy=5", "/api/v1/events?limit=0",
                "/api/v1/events?kind=1",
            "/api/v1/events?min_energy_j=NaN", "/api/v1/periods?from=2026-02-01&to=2026-01-01", "/events?area=1,2,3",
                "/events?last=soon",
            "/events?from=0001-01-01T00:00", "/report?at=9999-12-31T23:00", "/events/1?zoom=0",
        ];
        await Assert.AllAsync(wrong, async path => Assert.Equal(400, await served.Status(path)));
        string[] missing =
            ["/events/99", "/nodes/99", "/multiplets/99", "/api/v1/events/99/waveforms", "/assets/none.js"];
        await Assert.AllAsync(missing, async path => Assert.Equal(404, await served.Status(path)));
        string[] bodies =
        [
            "", "null", "[]", """{"station":"S2","phase":"p"}""", """{"station":null,"phase":"p","time":null}""",
            """{"station":"S9","phase":"p","time":null}""", """{"station":"S2","phase":"7","time":null}""",
            """{"station":"S2","phase":"p","time":"2020-01-01T00:00:00Z"}""",
        ];
        await Assert.AllAsync(bodies, async body =>
            Assert.Equal(
                400, await served.Status(
                    "/api/v1/events/1/picks", new StringContent(body, Encoding.UTF8, "application/json"))));
        Assert.Equal(events, await served.Client.GetStringAsync("/api/v1/events"));
        Assert.Empty(served.Log);
    }

    [FactNeeds(Needs.Python, Needs.PrometheusClient)]
    public async Task The_metrics_are_read_by_the_parser_of_prometheus()
    {
        using var served = new Served();
        using var folder = new ScratchFolder();
        SmallMine.Hear(served.Archive, 1, SmallMine.Now.AddMinutes(-10));
        JsonArray samples = JsonNode.Parse(Peer.Run(
            Needs.Python, "-c",
            """
            import json, sys
            from prometheus_client.parser import text_string_to_metric_families as parse
            families = parse(open(sys.argv[1]).read())
            print(json.dumps([[s.name, list(s.labels.values()), s.value] for f in families for s in f.samples]))
            """,
            folder.Write("metrics", await served.Client.GetStringAsync("/metrics")))).AsArray();
        double Value(string name, params string[] labels) =>
            (double)samples.Single(each => (string)each[0] == $"seamwatch_{name}"
                && labels.All(each[1].AsArray().GetValues<string>().Contains))[2];

        Assert.Equal((0, 1, 2), (Value("node_up", SmallMine.OddName), Value("node_up", "S2"), Value("health_level")));
        Assert.Equal((0, 1), (Value("data_stale"), Value("alarm_active", "energy")));
        Assert.Equal(served.Archive.LatestHazard().Probability, Value("hazard_probability"));
        Assert.Equal(served.Archive.LatestEmission("L\"1").Smoothed.EnergyJoules.Value.Low,
            Value("emission_joules", "L\"1", "low"));
    }
}
