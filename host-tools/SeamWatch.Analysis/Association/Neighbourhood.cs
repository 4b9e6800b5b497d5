using SeamWatch.Analysis.Location;

namespace SeamWatch.Analysis.Association;

/// <summary>The free onsets that could share a source with one seed, which is taken for a P.</summary>
internal sealed class Neighbourhood
{
    /// <param name="onsets">In order of time.</param>
    public Neighbourhood(Onset seed, List<Onset> onsets, Network network)
    {
        Seed = seed;
        Dictionary<int, double> rates = onsets.RatesAround(seed, network);
        BusyStations = [.. rates.Keys];
        double earliest = seed.TimeSeconds - (2 * network.CrossingSeconds);
        double latest = seed.TimeSeconds + ((network.Model.HasS ? 3 : 1.5) * network.CrossingSeconds);
        Stations =
        [
            .. from onset in onsets.Between(earliest, latest)
               where !onset.Taken && onset.First.Timed
               let longestLead = network.LagSeconds(seed.Station, onset.Station) + (3 * onset.ErrorSeconds)
               where seed.TimeSeconds - onset.TimeSeconds <= longestLead
               group onset by onset.Station into station
               select new NearStation(station.Key, rates[station.Key], [.. station]),
        ];
        Phases = network.Model.HasS ? [Phase.P, Phase.S] : [Phase.P];
    }

    public Onset Seed { get; }

    public NearStation[] Stations { get; }

    public Phase[] Phases { get; }

    /// <summary>
    /// The stations that have triggered in the span: they are alive, and could have made a coincidence.
    /// </summary>
    public int[] BusyStations { get; }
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
