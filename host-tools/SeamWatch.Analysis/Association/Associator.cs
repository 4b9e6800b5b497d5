using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using SeamWatch.Analysis.Location;

namespace SeamWatch.Analysis.Association;

/// <summary>
/// Groups triggers into events by whether one source explains them. Every trigger ends in exactly one group, and the
/// groups do not depend on the order of the triggers.
/// </summary>
internal sealed class Associator
{
    /// <summary>In logarithms of odds: what an event that cannot be located needs, to be called a tremor.</summary>
    private const double LeastCoincidence = 1;

    private readonly Network _network;
    private readonly List<Onset> _onsets;

    private Associator(IEnumerable<Trigger> triggers, Network network)
    {
        _network = network;
        _onsets = Onset.Merge(triggers);
    }

    /// <summary>How long after a trigger's onset another can come and still be of the same event.</summary>
    public static double ReachSeconds(double durationSeconds, Network network) =>
        Math.Min(Wake.LongestCodaSeconds, Wake.CodaPerDuration * durationSeconds)
        + (3 * network.CrossingSeconds) + (2 * Onset.WorstClockSeconds);

    /// <returns>The groups, in order of their first onsets.</returns>
    public static List<TriggerGroup> Group(IEnumerable<Trigger> triggers, Network network)
    {
        var associator = new Associator(triggers, network);
        List<TriggerGroup> groups = [.. associator.TakeInterference()];
        groups.AddRange(associator.TakeWakes(associator.TakeSources()));
        groups.AddRange(associator.TakeWeakEvents());
        return [.. groups.OrderBy(group => group.Onsets.Min(onset => onset.TimeSeconds))];
    }

    private static void Take(IEnumerable<Onset> onsets)
    {
        foreach (Onset onset in onsets)
        {
            onset.Taken = true;
        }
    }

    private static List<Pick> FirstOfEachStation(List<Onset> onsets) =>
        [.. onsets.DistinctBy(onset => onset.Station).Select(onset => new Pick(onset, Phase.P))];

    /// <summary>
    /// An event's P must come before its S, though the S be heard only at the nearest stations. So neighbours in time
    /// are compared at the stations that they share.
    /// </summary>
    private static List<Source> InOrderOfArrival(List<Source> sources)
    {
        List<Source> ordered = [.. sources.OrderBy(each => each.Picks.Select(pick => pick.Onset.TimeSeconds).Median())];
        for (int index = 1; index < ordered.Count; index++)
        {
            IEnumerable<double> lags =
                from first in ordered[index - 1].Picks
                join second in ordered[index].Picks
                    on (first.Onset.Station, first.Phase) equals (second.Onset.Station, second.Phase)
                select second.Onset.TimeSeconds - first.Onset.TimeSeconds;
            if (lags.Median() < 0)
            {
                ordered.Reverse(index - 1, 2);
            }
        }

        return ordered;
    }

    private IEnumerable<Onset> Free() => _onsets.Where(onset => !onset.Taken);

    private bool AtFace(Onset onset) => _network.Listeners[onset.Station].AtFace;

    private IEnumerable<TriggerGroup> TakeInterference()
    {
        foreach (Onset first in Free())
        {
            if (Interference.StartingAt(first, _onsets, _network) is { } together)
            {
                Take(together);
                yield return new TriggerGroup(together, FirstOfEachStation(together), EventKind.Electrical);
            }
        }
    }

    /// <summary>The best-supported source takes its picks first, and one that loses a pick is sought again.</summary>
    private List<Source> TakeSources()
    {
        List<Source> sources = [];
        HashSet<Onset> barren = [];
        for (List<Source> found; (found = Propose(barren)).Count > 0;)
        {
            foreach (Source source in found.OrderByDescending(source => source.Evidence))
            {
                if (!source.Picks.Exists(pick => pick.Onset.Taken))
                {
                    Take(source.Picks.Select(pick => pick.Onset));
                    sources.Add(source);
                }
            }
        }

        return sources;
    }

    /// <param name="barren">Seeds that have led to no source, and so will not now that fewer onsets are free.</param>
    private List<Source> Propose(HashSet<Onset> barren)
    {
        List<Source> found = [];
        Dictionary<Onset, int> explained = [];
        foreach (Onset seed in Free().Where(onset => onset.First.Timed && !AtFace(onset) && !barren.Contains(onset)))
        {
            // A second opinion on each pick is worth its time; a third is not.
            if (explained.GetValueOrDefault(seed) >= 2)
            {
                continue;
            }

            if (new SourceSearch(new Neighbourhood(seed, _onsets, _network), _network).Best() is not { } source)
            {
                barren.Add(seed);
                continue;
            }

            found.Add(source);
            source.Picks.ForEach(pick => explained[pick.Onset] = explained.GetValueOrDefault(pick.Onset) + 1);
        }

        return found;
    }

    /// <summary>
    /// Gives each source the triggers of its S and its coda, and those that were too poorly timed to fit.
    /// </summary>
    private IEnumerable<TriggerGroup> TakeWakes(List<Source> sources)
    {
        List<Wake> wakes = [];
        foreach (Source source in InOrderOfArrival(sources))
        {
            if (!wakes.Exists(earlier => earlier.TryAbsorb(source)))
            {
                wakes.Add(new Wake(source, _network));
            }
        }

        foreach (Onset onset in wakes.Count > 0 ? Free() : [])
        {
            if (wakes.Where(wake => wake.Covers(onset)).MinBy(wake => wake.MissSeconds(onset)) is { } nearest)
            {
                nearest.Onsets.Add(onset);
                onset.Taken = true;
            }
        }

        return wakes.Select(wake => new TriggerGroup(
            wake.Onsets, wake.Picks, EventKinds.Of(wake.Picks, _network, explained: true), Explained: true));
    }

    /// <summary>
    /// What is left is too little to locate. Onsets go together if a wave could have set them all off.
    /// </summary>
    private IEnumerable<TriggerGroup> TakeWeakEvents()
    {
        foreach (Onset first in Free())
        {
            List<Onset> group = [first];
            double last = first.TimeSeconds + ReachSeconds(first.EndSeconds - first.TimeSeconds, _network);
            foreach (Onset next in _onsets.Between(first.TimeSeconds, last))
            {
                if (next != first && !next.Taken && CouldJoin(group, next))
                {
                    group.Add(next);
                }
            }

            Take(group);
            List<Pick> picks = FirstOfEachStation(group);
            EventKind kind = EventKinds.Of(picks, _network, explained: false);
            yield return new TriggerGroup(
                group, picks, kind == EventKind.Tremor && IsChance(picks) ? EventKind.Ae : kind);
        }
    }

    /// <summary>Whether stations that are triggering this often would have met like this anyway.</summary>
    private bool IsChance(List<Pick> picks)
    {
        Onset first = picks[0].Onset;
        Dictionary<int, double> rates = _onsets.RatesAround(first, _network);
        double ByChance(int station) =>
            Math.Min(1, 2 * rates.GetValueOrDefault(station, 1) * _network.LagSeconds(first.Station, station));
        double evidence = picks.Skip(1).Sum(pick => -Math.Log(ByChance(pick.Onset.Station)));
        double choices = SpecialFunctions.BinomialLn(Math.Max(rates.Count, picks.Count) - 1, picks.Count - 1);
        return evidence - choices < LeastCoincidence;
    }

    private bool CouldJoin(List<Onset> group, Onset next)
    {
        if (EventKinds.IsSteady(next) != EventKinds.IsSteady(group[0])
            && !group.Exists(own => own.Station == next.Station))
        {
            return false;
        }

        if (group.FindLast(own => own.Station == next.Station) is { } earlier)
        {
            // Another channel of the station, or the same one again as the pulse rings on.
            return next.TimeSeconds <= earlier.EndSeconds + Math.Min(earlier.EndSeconds - earlier.TimeSeconds, 1);
        }

        double LongestLag(Onset own) =>
            _network.LagSeconds(own.Station, next.Station) + (2 * double.Hypot(own.ErrorSeconds, next.ErrorSeconds));
        return group.DistinctBy(own => own.Station).All(own => next.TimeSeconds - own.TimeSeconds <= LongestLag(own));
    }
}
