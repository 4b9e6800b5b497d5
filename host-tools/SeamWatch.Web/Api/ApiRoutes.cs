using System.Text.Json.Nodes;
using SeamWatch.Analysis.Association;
using SeamWatch.Analysis.Location;
using SeamWatch.Surface.Collection;
using SeamWatch.Surface.Processing.Events;
using SeamWatch.Web.Hosting;

namespace SeamWatch.Web.Api;

/// <summary>
/// The routes for programs, which docs/integration.md describes. The page makes its changes through them too.
/// </summary>
internal static class ApiRoutes
{
    private const string Root = "/api/v1";
    private const int UsualRows = 1000, MostRows = 10_000;
    private const int LongestName = 100, LongestNote = 2000;

    public static void Map(Routes routes)
    {
        routes.Get("/metrics", context => Routes.Send(context, "text/plain; version=0.0.4", routes.Read(Metrics.Of)));
        routes.Json(
            $"{Root}/site",
                (mine, _) =>
                    JsonNode.Parse(
                        SiteFile.ToJson(
                            mine.Archive.ReadSite() ?? throw RefusalException.Missing("site file in this archive")))!);
        routes.Json($"{Root}/health", (mine, _) => Documents.Of(mine, new Health(mine)));
        routes.Json($"{Root}/hazard", (mine, _) => Documents.Hazard(mine, new Health(mine)));
        routes.Json($"{Root}/periods", (mine, query) => mine.Archive.HazardIn(query.Range())
            .Select(each => Documents.Of(mine, each)), "from", "to");
        routes.Json($"{Root}/emissions", (mine, query) => mine.Archive.EmissionsIn(query.Range())
            .Select(Documents.Of), "from", "to");
        routes.Json(
            $"{Root}/alarms", (mine, query) => mine.Archive.AlarmsIn(query.Range()).Select(Documents.Of), "from", "to");
        routes.Json(
            $"{Root}/events", Events, "from", "to", "kind", "min_energy_j", "max_energy_j", "area", "limit", "after");
        routes.Json($"{Root}/events/{{id:long}}", (mine, query) => Event(mine, query.Id));
        routes.Json($"{Root}/events/{{id:long}}/waveforms", Waveforms);
        routes.Json($"{Root}/changes", Changes, "after", "limit");
        routes.Json($"{Root}/multiplets", (mine, _) => mine.Archive.Multiplets().Select(Documents.Of));
        routes.Json($"{Root}/multiplets/{{id:long}}", Multiplet);
        routes.Json($"{Root}/nodes/{{id:long}}/calibrations", (mine, query) =>
            mine.Archive.Calibrations(new Health(mine).Require(query.Id).Node).Select(Documents.Of));

        routes.Change<PickBody>($"{Root}/events/{{id:long}}/picks", SetPick, Event);
        routes.Change<KindBody>(
            $"{Root}/events/{{id:long}}/kind",
            (archive, id, body) =>
                EventEditor.SetKind(archive, archive.ReadSite(), archive.RequireEvent(id).Id,
                    Query.Named<EventKind>("kind", body.Kind)!.Value),
            Event);
        routes.Change<NoBody>(
            $"{Root}/events/{{id:long}}/undo",
                (archive, id, _) => EventEditor.Undo(archive, archive.ReadSite(), archive.RequireEvent(id).Id), Event);
        routes.Change<AcknowledgementBody>(
            $"{Root}/alarms/{{id:long}}/acknowledge", (archive, id, body) => Acknowledge(archive, id, body, routes.Now),
            (mine, id) => Documents.Of(mine.Archive.FindAlarm(id)!));
    }

    private static object Events(Mine mine, Query query)
    {
        int limit = (int)query.Integer("limit", UsualRows, 1, MostRows);
        List<ListedEvent> events = query.Events(query.Range(), usualKind: null)
            .Page(mine.Archive, query.Integer("after", 0), limit + 1);
        ListedEvent? last = events.Count > limit ? events[limit - 1] : null;
        return new
        {
            events = events.Take(limit).Select(Documents.Of),
            next = last is null ? null : query.With(("from", last.Time), ("after", last.Id)),
        };
    }

    private static object Event(Mine mine, long id) => new
    {
        result = Documents.Of(mine.Archive.RequireEvent(id)),
        automatic = mine.Archive.FindAutomaticEvent(id) is { } automatic ? Documents.Of(automatic) : null,
        picks = mine.Archive.PicksOf(id).Select(Documents.Of),
    };

    private static object Waveforms(Mine mine, Query query) =>
        from heard in mine.Archive.StationsOf(mine.Archive.RequireEvent(query.Id).Id)
        from each in heard.Waveforms
        select new
        {
            station = each.Station,
            channel = each.Channel,
            start = each.Start,
            sample_rate_hz = each.SampleRateHz,
            counts_per_m_per_s = each.CountsPerMetrePerSecond,
            counts = each.Counts,
        };

    private static object Changes(Mine mine, Query query)
    {
        long after = query.Integer("after", 0);
        if (after > mine.Revision)
        {
            throw new RefusalException(409,
                $"This archive’s last revision is {mine.Revision}. It is another or an older one: begin again from 0.");
        }

        var changes = Documents.Changes(mine, after, query.Integer("limit", UsualRows, 1, MostRows));
        return new
        {
            changes = changes.Select(change => change.Document),
            revision = changes.Count > 0 ? changes[^1].Revision : after,
        };
    }

    private static object Multiplet(Mine mine, Query query)
    {
        long id = mine.Archive.RequireMultiplet(query.Id);
        return new { multiplet = id, events = mine.Archive.MembersOf(id).Select(Documents.Of) };
    }

    private static void SetPick(Archive archive, long id, PickBody body) => EventEditor.SetPick(
        archive, archive.ReadSite() ?? Site.OfCatalogue, archive.RequireEvent(id).Id, body.Station,
        Query.Named<Phase>("phase", body.Phase)!.Value,
        body.Time is null ? null : Query.ParseTime("time", body.Time));

    private static void Acknowledge(Archive archive, long id, AcknowledgementBody body, DateTime now)
    {
        if (body.By.Trim() is not { Length: > 0 and <= LongestName } by || body.Note?.Length > LongestNote)
        {
            throw RefusalException.Wrong(
                $"An acknowledgement needs a name of up to {LongestName} characters, "
                + $"and its note may have {LongestNote}.");
        }

        if (!archive.AcknowledgeAlarm(id, by, string.IsNullOrWhiteSpace(body.Note) ? null : body.Note, now))
        {
            throw archive.FindAlarm(id) is { } alarm
                ? new RefusalException(409, $"{alarm.AcknowledgedBy} has acknowledged this alarm already.")
                : RefusalException.Missing($"alarm {id}");
        }
    }

    /// <param name="Time">Null rejects the pick, and must be written out.</param>
    private sealed record PickBody(string Station, string Phase, string? Time);

    private sealed record KindBody(string Kind);

    private sealed record NoBody;

    private sealed record AcknowledgementBody(string By, string? Note = null);
}
