using Microsoft.Extensions.Caching.Memory;
using SeamWatch.Surface.Processing.Multiplets;
using SeamWatch.Web.Hosting;
using SeamWatch.Web.Plots;

namespace SeamWatch.Web.Views;

/// <summary>One multiplet. What is worked out from waveforms is kept until a member changes, since an open page asks again and again.</summary>
internal sealed class MultipletView(IMemoryCache studies)
{
    private static readonly MemoryCacheEntryOptions Kept = new() { Size = 1, AbsoluteExpirationRelativeToNow = TimeSpan.FromMinutes(10) };

    public Page Of(Visit visit)
    {
        Archive archive = visit.Mine.Archive;
        long id = archive.RequireMultiplet(visit.Query.Id);
        string? channel = visit.Query.Text("channel");
        var members = archive.Query(
            "SELECT count(*), total(revision) FROM multiplet_members JOIN event_revisions USING (event) WHERE multiplet = ?1",
            row => (row.Integer(0), row.Real(1)), id).Single();
        MultipletStack? stack = Study((id, members, channel), () => archive.Stack(id, channel) ?? (channel is null ? null : archive.Stack(id)));
        ChannelHistogram? histogram = stack is null ? null : Study(stack.Channel, () => archive.Histogram(stack.Channel));
        RelocatedMultiplet relocated = Study((id, members), () => new Relocator(archive, visit.Mine.Site).Relocate(id))!;
        return new Page($"Multiplet {id}", $"""
            {Parts.Card("stack", $"Multiplet {id}: stacked waveforms", Stack(visit, stack), "half")}
            <div class="column half">
            {Parts.Card("growth", $"Growth to {Units.Count(relocated.Members.Count, "event")}", MultipletPlots.Growth(visit.Mine, relocated.Members))}
            {Parts.Card("histogram", "Threshold histogram", Histogram(histogram))}
            </div>
            {Parts.Card("relocated", "Relocated positions", Relocated(relocated), "wide")}
            {Parts.Card("members", "Members", Members(visit, relocated), "wide")}
            """);
    }

    private static Html Stack(Visit visit, MultipletStack? stack) => stack is null
        ? Parts.Nothing("No member has a waveform any longer.")
        : $"""
            <form class="tools"><label>Channel <select name="channel">
            {Parts.Options(stack.Channels.Select(name => (name, name)), stack.Channel)}</select></label></form>
            {MultipletPlots.Stack(stack)}
            {Parts.Note($"The latest {Units.Count(stack.Traces.Count, "member")} on this channel by event number, filtered, aligned and each scaled to its peak.")}
            """;

    private static Html Histogram(ChannelHistogram? histogram) => histogram is null
        ? Parts.Nothing("Too few events have a waveform on this channel.")
        : $"""
            {MultipletPlots.Histogram(histogram)}
            {Parts.Note($"Leśniak’s method, by envelopes, on the latest {histogram.Events} events at {histogram.Channel}. It is a second opinion: "
                + "the archive’s multiplets come from the correlation of waveforms.")}
            """;

    private static Html Relocated(RelocatedMultiplet relocated)
    {
        if (relocated.Master is not { } master)
        {
            return Parts.Nothing("No member is located, so there is no master event to place the others against.");
        }

        string plane = relocated.Plane is { } fit
            ? $"They lie near a plane that strikes {Units.Fixed(fit.StrikeDegrees, 0)}° and dips {Units.Fixed(fit.DipDegrees, 0)}°, "
                + $"{Units.Rounded(fit.LengthMetres)} by {Units.Rounded(fit.WidthMetres, "m")} and {Units.Fixed(fit.ThicknessMetres, 1, "m")} thick."
            : "They show no plane.";
        return $"""
            <div class="triple">{Html.Each(
                [Projection.Plan, Projection.LookingNorth, Projection.LookingWest], view => $"<div>{MultipletPlots.Relocated(relocated, view)}</div>")}</div>
            {Parts.Legend(("dot series1", "master event"), ("dot main", "relocated, with one standard error"), ("dot grade", "as located alone"))}
            <p>Offsets are from the master, event {Tables.EventLink(master.Id)}, at x, y, z = {Units.Place(master.Position)} m. {plane}</p>
            """;
    }

    private static Html Members(Visit visit, RelocatedMultiplet relocated)
    {
        (Range rows, Html links) = Controls.Paging(visit.Query, relocated.Members.Count);
        Html table = Parts.Table(
            relocated.Members.Reverse().Take(rows), "",
            new("Event", each => Tables.EventLink(each.Event.Id)),
            new("Time", each => visit.Mine.Clock.Second(each.Event.Time)),
            new("Kind", each => Words.Of(each.Event.Kind)),
            new("Energy", each => Tables.Energy(each.Event), IsNumber: true),
            new("Offset x, y, z (m)", each => Units.Place(each.Place?.Offset, 1), IsNumber: true),
            new("Standard error", each => Units.Fixed(each.Flag == "master" ? null : each.Place?.ErrorMetres, 1, "m"), IsNumber: true),
            new("Delays measured", each => each.Delays, IsNumber: true),
            new("Remark", each => each.Flag switch { "unresolved" => "its delays do not place it", "unlocated" => "", var flag => flag }));
        return $"{table}{links}";
    }

    private T? Study<T>(object key, Func<T?> work) => studies.GetOrCreate(key, _ => work(), Kept);
}
