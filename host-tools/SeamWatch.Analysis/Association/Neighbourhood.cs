using SeamWatch.Analysis.Location;

namespace SeamWatch.Analysis.Association;

/// <summary>The free onsets that could share a source with one seed, which is taken for a P.</summary>
internal sealed class Neighbourhood
{
    /// <summary>How busy a station is, is judged over this many crossings of the network around the seed.</summary>
    private const double SpanCrossings = 10;

    /// <param name="onsets">In order of time.</param>
    public Neighbourhood(Onset seed, List<Onset> onsets, Network network)
    {
        Seed = seed;
        double span = SpanCrossings * network.CrossingSeconds;
        double latest = seed.TimeSeconds + ((network.Model.HasS ? 3 : 1.5) * network.CrossingSeconds);
        var heard = onsets.Between(seed.TimeSeconds - (span / 2), seed.TimeSeconds + (span / 2))
            .GroupBy(onset => onset.Station).ToList();
        BusyStations = heard.Count;
        Stations =
        [
            .. heard.Select(station => new NearStation(
                    station.Key,
                    station.Count() / span,
                    [
                        .. station.Where(onset => !onset.Taken && onset.First.Timed && onset.TimeSeconds <= latest
                            && seed.TimeSeconds - onset.TimeSeconds
                                <= network.LagSeconds(seed.Station, station.Key) + (3 * onset.ErrorSeconds)),
                    ]))
                .Where(station => station.Onsets.Length > 0),
        ];
        Phases = network.Model.HasS ? [Phase.P, Phase.S] : [Phase.P];
    }

    public Onset Seed { get; }

    public NearStation[] Stations { get; }

    public Phase[] Phases { get; }

    /// <summary>How many stations have triggered in the span, and so had the chance to make a coincidence.</summary>
    public int BusyStations { get; }
}

/// <param name="RatePerSecond">How often it is triggering: a pick on a busy station proves less.</param>
internal sealed record NearStation(int Index, double RatePerSecond, Onset[] Onsets)
{
    /// <param name="after">An onset that the result must follow, as an S follows its P.</param>
    public Onset? Nearest(double seconds, Onset? after)
    {
        Onset? nearest = null;
        foreach (Onset onset in Onsets)
        {
            if ((after is null || onset.TimeSeconds > after.TimeSeconds)
                && (nearest is null || Math.Abs(onset.TimeSeconds - seconds) < Math.Abs(nearest.TimeSeconds - seconds)))
            {
                nearest = onset;
            }
        }

        return nearest;
    }
}

internal static class OnsetLists
{
    /// <summary>The onsets of a stretch of time, from a list that is in order of time.</summary>
    public static IEnumerable<Onset> Between(this List<Onset> onsets, double fromSeconds, double toSeconds)
    {
        int low = 0, high = onsets.Count;
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = onsets[middle].TimeSeconds < fromSeconds ? (middle + 1, high) : (low, middle);
        }

        for (; low < onsets.Count && onsets[low].TimeSeconds <= toSeconds; low++)
        {
            yield return onsets[low];
        }
    }
}
