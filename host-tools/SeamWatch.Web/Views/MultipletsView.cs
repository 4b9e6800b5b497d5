namespace SeamWatch.Web.Views;

/// <summary>The list of multiplets, those that grow fastest first.</summary>
internal static class MultipletsView
{
    public static Html Link(long id) => $"""<a href="/multiplets/{id}">Multiplet {id}</a>""";

    public static Page Of(Visit visit)
    {
        List<ListedMultiplet> all =
            [.. visit.Mine.Archive.Multiplets().OrderByDescending(each => (each.LastDay, each.Events, each.Last))];
        (Range rows, Html links) = Controls.Paging(visit.Query, all.Count);
        Html table = Parts.Table(
            all[rows], "No two events have been found alike. Only events with waveforms are compared.",
            new("Multiplet", each => Link(each.Id)),
            new("Events", each => Units.Count(each.Events), IsNumber: true),
            new("In the last 24 h", each => Units.Count(each.LastDay), IsNumber: true),
            new("In the 24 h before", each => Units.Count(each.DayBefore), IsNumber: true),
            new("Energy", each => Units.Joules(each.EnergyJoules), IsNumber: true),
            new("Centre x, y, z (m)", each => Units.Place(each.Centre), IsNumber: true),
            new("First", each => visit.Mine.Clock.Minute(each.First)),
            new("Last", each => visit.Mine.Clock.Minute(each.Last)));
        return new Page("Multiplets", Parts.Card("multiplets", Units.Count(all.Count, "multiplet"), $"""
            {Parts.Note(
                "A multiplet is a group of events whose waveforms are alike. "
                + "One that grows marks a fracture that grows. "
                + "Hours count back from the latest event.")}
            {table}{links}
            """));
    }
}
