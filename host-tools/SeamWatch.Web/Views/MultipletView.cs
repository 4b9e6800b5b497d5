using SeamWatch.Surface.Processing.Multiplets;
using SeamWatch.Web.Hosting;
using SeamWatch.Web.Plots;

namespace SeamWatch.Web.Views;

/// <summary>One multiplet: its waveforms, its growth and its shape.</summary>
internal sealed class MultipletView(Studies studies)
{
    public Page Of(Visit visit)
    {
        Mine mine = visit.Mine;
        long id = mine.Archive.RequireMultiplet(visit.Query.Id);
        string? channel = visit.Query.Text("channel");
        List<ListedEvent> members = mine.Archive.MembersOf(id);
        object version = mine.Archive.Query(
            """
            SELECT count(*), sum(revision), (SELECT count(*) FROM sites)
            FROM multiplet_members JOIN event_revisions USING (event) WHERE multiplet = ?1
            """,
            row => (row.Integer(0), row.Integer(1), row.Integer(2)), id).Single();
        (Likeness? likeness, bool comparing) =
            studies.Get(mine, (id, channel), version, archive => Compare(archive, id, channel));
        (RelocatedMultiplet? relocated, bool relocating) =
            studies.Get(mine, id, version, archive => new Relocator(archive, mine.Site).Relocate(id));
        return new Page($"Multiplet {id}", $"""
            {Parts.Card(
                "stack", $"Multiplet {id}: stacked waveforms", Studied(
                    likeness, comparing, found => Stack(found.Stack)), "half")}
            <div class="column half">
            {Parts.Card(
                "growth", $"Growth to {Units.Count(members.Count, "event")}", MultipletPlots.Growth(mine, members))}
            {Parts.Card(
                "histogram", "Threshold histogram", Studied(likeness, comparing, found => Histogram(found.Histogram)))}
            </div>
            {Parts.Card("relocated", "Relocated positions", Studied(relocated, relocating, Relocated))}
            {Parts.Card("members", "Members", Members(visit, members, relocated))}
            """);
    }

    private static Likeness Compare(Archive archive, long id, string? channel)
    {
        MultipletStack? stack = archive.Stack(id, channel) ?? (channel is null ? null : archive.Stack(id));
        return new Likeness(stack, stack is null ? null : archive.Histogram(stack.Channel));
    }

    /// <summary>While a card says that it is waiting, the page's script asks again.</summary>
    private static Html Studied<T>(T? result, bool working, Func<T, Html> draw) => $"""
        {(result is null ? Html.Empty : draw(result))}
        {Html.If(working, $"""<p class="nothing" data-waiting>Working it out from the waveforms…</p>""")}
        """;

    private static Html Stack(MultipletStack? stack) => stack is null
        ? Parts.Nothing("No member has a waveform any longer.")
        : $"""
            <form class="tools"><label>Channel <select name="channel">
            {Parts.Options(stack.Channels.Select(name => (name, name)), stack.Channel)}</select></label></form>
            {MultipletPlots.Stack(stack)}
            {Parts.Note($"The latest {Units.Count(stack.Traces.Count, "member")} on this channel by event number, "
                + "filtered, aligned and each scaled to its peak.")}
            """;

    private static Html Histogram(ChannelHistogram? histogram) => histogram is null
        ? Parts.Nothing("Too few events have a waveform on this channel.")
        : $"""
            {MultipletPlots.Histogram(histogram)}
            {Parts.Note(
                $"Leśniak’s method, by envelopes, on the latest {histogram.Events} events at {histogram.Channel}. "
                + "It is a second opinion: the archive’s multiplets come from the correlation of waveforms.")}
            """;

    private static Html Relocated(RelocatedMultiplet relocated)
    {
        if (relocated.Master is not { } master)
        {
            return Parts.Nothing("No member is located, so there is no master event to place the others against.");
        }

        string plane = relocated.Plane is { } fit
            ? $"They lie near a plane that strikes {Units.Fixed(fit.StrikeDegrees, 0)}° "
                + $"and dips {Units.Fixed(fit.DipDegrees, 0)}°, "
                + $"{Units.Rounded(fit.LengthMetres)} by {Units.Rounded(fit.WidthMetres, "m")} "
                + $"and {Units.Fixed(fit.ThicknessMetres, 1, "m")} thick."
            : "They show no plane.";
        return $"""
            <div class="triple">{Html.Each(
                [Projection.Plan, Projection.LookingNorth, Projection.LookingWest],
                view => $"<div>{MultipletPlots.Relocated(relocated, view)}</div>")}</div>
            {Parts.Legend(
                ("dot series1", "master event"), ("dot main", "relocated, with one standard error"),
                ("dot grade", "as located alone"))}
            <p>Offsets are from the master, event {Tables.EventLink(master.Id)},
            at x, y, z = {Units.Place(master.Position)} m. {plane}</p>
            """;
    }

    private static Html Members(Visit visit, List<ListedEvent> members, RelocatedMultiplet? relocated)
    {
        (Range rows, Html links) = Controls.Paging(visit.Query, members.Count);
        RelocatedMember Placed(ListedEvent member) =>
            relocated?.Members.FirstOrDefault(each => each.Event.Id == member.Id)
                ?? new RelocatedMember(member, null, 0, 0, "");

        Html table = Parts.Table(
            Enumerable.Reverse(members).Take(rows).Select(Placed), "",
            new("Event", each => Tables.EventLink(each.Event.Id)),
            new("Time", each => visit.Mine.Clock.Second(each.Event.Time)),
            new("Kind", each => Words.Of(each.Event.Kind)),
            new("Energy", each => Tables.Energy(each.Event), IsNumber: true),
            new("Offset x, y, z (m)", each => Units.Place(each.Place?.Offset, 1), IsNumber: true),
            new("Standard error", each => Units.Fixed(each.Flag == "master" ? null : each.Place?.ErrorMetres, 1, "m"),
                IsNumber: true),
            new("Delays measured", each => Units.Count(each.Delays > 0 ? each.Delays : null), IsNumber: true),
            new("Remark", each =>
                each.Flag == "unresolved" ? "its delays do not place it" : each.Flag));
        return $"{table}{links}";
    }

    private sealed record Likeness(MultipletStack? Stack, ChannelHistogram? Histogram);
}
