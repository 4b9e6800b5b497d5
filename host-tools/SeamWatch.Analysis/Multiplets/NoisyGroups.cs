namespace SeamWatch.Analysis.Multiplets;

/// <summary>
/// Joins the events that only noise keeps apart. Under noise, plain pulses of one family correlate no better than
/// clean pulses of two. So noise is an excuse only in a group that is alike throughout and stands apart from the rest.
/// </summary>
/// <param name="compared">The pairs that were nominated.</param>
/// <param name="compare">Any pair, in either order.</param>
internal sealed class NoisyGroups(
    DisjointSets groups, IReadOnlyDictionary<(int A, int B), Likeness> compared, Func<int, int, Likeness> compare)
{
    /// <summary>A pair has no third member to bear it out.</summary>
    private const double MostExcuseOfPair = 0.5;

    /// <summary>The share of a group's pairs that must be links, given one more step of excuse.</summary>
    private const double LeastAlikeShare = 0.9;

    /// <summary>
    /// The estimate of noise errs much alike throughout a family. So a member is known by reaching this share of the
    /// corrected correlation that the others have among themselves, whatever that is.
    /// </summary>
    private const double MemberShare = 0.9;

    /// <summary>A group with more would-be members than this, for its size, is a slice of a continuum.</summary>
    private const double MostNeighboursShare = 0.25;

    private const int MostSampled = 12;

    public void Join()
    {
        for (double excuse = Likeness.ExcuseStep; excuse <= 1; excuse += Likeness.ExcuseStep)
        {
            Join(excuse);
        }
    }

    private void Join(double excuse)
    {
        ILookup<int, int> neighbours = Links(excuse + Likeness.ExcuseStep)
            .SelectMany(link => new[] { link, (A: link.B, B: link.A) })
            .ToLookup(link => link.A, link => link.B);
        foreach (int[] group in Excused(excuse).Groups().Where(group => group.Length > groups.SizeOf(group[0])))
        {
            // Groups that each hold together with no excuse, and yet have no link, are different families.
            if (group.Select(groups.Find).Distinct().Count(root => CoherentMethod.IsEstablished(groups, root)) <= 1
                && (group.Length > 2 || excuse <= MostExcuseOfPair)
                && IsFamily(group, excuse, group.SelectMany(member => neighbours[member]).Except(group)))
            {
                Array.ForEach(group, member => groups.Join(group[0], member));
            }
        }
    }

    private IEnumerable<(int A, int B)> Links(double excuse) =>
        compared.Where(pair => pair.Value.Excuse <= excuse).Select(pair => pair.Key);

    private DisjointSets Excused(double excuse)
    {
        var sets = new DisjointSets(groups.Count);
        for (int item = 0; item < groups.Count; item++)
        {
            sets.Join(item, groups.Find(item));
        }

        // Two groups with an outright link between them have been kept apart by their cores.
        foreach ((int a, int b) in Links(excuse).Where(link => compared[link].Excuse > 0))
        {
            sets.Join(a, b);
        }

        return sets;
    }

    /// <summary>
    /// Judged on pairs taken by their place in the list, since nominated pairs are alike in any chain.
    /// </summary>
    private bool IsFamily(int[] group, double excuse, IEnumerable<int> neighbours)
    {
        int[] some = [.. group.Where((_, index) => index % ((group.Length / MostSampled) + 1) == 0)];
        (bool IsNew, Likeness Likeness)[] pairs =
            [.. from a in some from b in some where a < b select (groups.Find(a) != groups.Find(b), compare(a, b))];
        ILookup<bool, double> byNew = pairs.ToLookup(pair => pair.IsNew, pair => pair.Likeness.Corrected);
        double ofMember = MemberShare * pairs.Average(pair => pair.Likeness.Corrected);
        return pairs.Average(pair => pair.Likeness.Excuse <= excuse + Likeness.ExcuseStep ? 1 : 0) >= LeastAlikeShare
            && (byNew.Count < 2 || byNew[true].Average() >= MemberShare * byNew[false].Average())
            && neighbours.Count(other => some.Average(member => compare(member, other).Corrected) >= ofMember)
                <= MostNeighboursShare * group.Length;
    }
}
