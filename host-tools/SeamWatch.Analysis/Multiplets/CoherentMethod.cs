namespace SeamWatch.Analysis.Multiplets;

/// <summary>
/// Multiplets that the waveforms themselves confirm. Leśniak's envelope distance and the amplitude spectrum nominate
/// each event's nearest neighbours, and only those are correlated, so the costly part grows with the number of events
/// and not with its square. Links are taken strongest first, and join two groups only if their cores are alike too.
/// </summary>
internal sealed class CoherentMethod
{
    private const int FewestNominees = 12;

    /// <summary>A small set has more nominees, or all its pairs, up to about so many comparisons of records.</summary>
    private const int SmallSetComparisons = 20_000;

    /// <summary>
    /// The margin asked of two groups' cores. It keeps a chain of links from drifting into another family.
    /// </summary>
    private const double CoreMargin = 0.75;

    /// <summary>
    /// Two established groups are asked for more: joining them wrongly costs far more than leaving them.
    /// </summary>
    private const double EstablishedCoreMargin = 0.85;

    private readonly IReadOnlyList<ScreenedEvent> _events;
    private readonly double _leastSimilarity;
    private readonly List<(int[] Events, float[][] Rows)> _features = [];
    private readonly Dictionary<(int, int), Likeness> _compared = [];
    private readonly DisjointSets _groups;

    /// <summary>By a group's root, the member that stands for it: the one with the most support from links.</summary>
    private readonly int[] _cores;
    private readonly double[] _support;

    private CoherentMethod(IReadOnlyList<ScreenedEvent> events, double leastSimilarity)
    {
        _events = events;
        _leastSimilarity = leastSimilarity;
        _groups = new DisjointSets(events.Count);
        _cores = [.. Enumerable.Range(0, events.Count)];
        _support = new double[events.Count];
        foreach (ChannelSet set in ChannelSet.Of(events))
        {
            _features.Add((set.Events, EnvelopeFeatures.Of(set.Records)));
            _features.Add((set.Events, Array.ConvertAll(set.Records, record => record.Spectrum)));
        }
    }

    /// <returns>The indices of each multiplet's events.</returns>
    public static List<int[]> Group(
        IReadOnlyList<ScreenedEvent> events, double leastSimilarity = Likeness.DefaultLeastSimilarity)
    {
        var method = new CoherentMethod(events, leastSimilarity);

        // A tight knot fills its members' lists of neighbours, so the cores go round again among themselves.
        while (method.LinkCores())
        {
        }

        new NoisyGroups(method._groups, method._compared, (a, b) => method.Compare(Ordered(a, b))).Join();
        return method._groups.Groups();
    }

    public static bool IsEstablished(DisjointSets groups, int item) => groups.SizeOf(item) >= 3;

    /// <returns>Whether any groups were joined.</returns>
    private bool LinkCores()
    {
        (int A, int B)[] pairs = [.. Nominate().Distinct().Where(pair => !_compared.ContainsKey(pair))];
        var found = new Likeness[pairs.Length];
        Parallel.For(0, pairs.Length, index => found[index] = Compare(pairs[index]));
        foreach (((int a, int b), Likeness likeness) in pairs.Zip(found))
        {
            _compared[(a, b)] = likeness;
            _support[a] += likeness.IsLink ? Math.Min(likeness.Margin, 2) : 0;
            _support[b] += likeness.IsLink ? Math.Min(likeness.Margin, 2) : 0;
        }

        bool joined = false;
        foreach (((int a, int b), _) in pairs.Zip(found).Where(link => link.Second.IsLink)
            .OrderByDescending(link => link.Second.Margin))
        {
            joined |= TryJoin(CoreOf(a), CoreOf(b));
        }

        return joined;
    }

    private bool TryJoin(int core, int other)
    {
        if (core == other)
        {
            return false;
        }

        // Cores with no channel in common cannot object.
        double required =
            IsEstablished(_groups, core) && IsEstablished(_groups, other) ? EstablishedCoreMargin : CoreMargin;
        if (Compare(Ordered(core, other)).Margin < required
            && _events[core].Records.Any(record => _events[other].On(record.Channel) is not null))
        {
            return false;
        }

        _groups.Join(core, other);
        _cores[_groups.Find(core)] = _support[core] >= _support[other] ? core : other;
        return true;
    }

    /// <summary>For each core, the cores that rank nearest to it over all channels and both kinds of feature.</summary>
    private IEnumerable<(int, int)> Nominate()
    {
        int count =
            Math.Max(FewestNominees, SmallSetComparisons / Math.Max(1, _events.Sum(item => item.Records.Count)));
        var lists = new List<int[]>[_events.Count];
        foreach ((int[] events, float[][] rows) in _features)
        {
            int[] cores = [.. Enumerable.Range(0, events.Length).Where(row => CoreOf(events[row]) == events[row])];
            int[][] nearest = FeatureTable.Nearest(Array.ConvertAll(cores, row => rows[row]), count);
            foreach ((int row, int[] neighbours) in cores.Zip(nearest))
            {
                (lists[events[row]] ??= []).Add(Array.ConvertAll(neighbours, neighbour => events[cores[neighbour]]));
            }
        }

        return lists.SelectMany((ranked, item) => (ranked ?? [])
            .SelectMany(list => list.Index())
            .AggregateBy(entry => entry.Item, 0.0, (score, entry) => score + (1.0 / (entry.Index + 3)))
            .OrderByDescending(nominee => nominee.Value)
            .Take(count)
            .Select(nominee => Ordered(item, nominee.Key)));
    }

    private int CoreOf(int item) => _cores[_groups.Find(item)];

    private Likeness Compare((int A, int B) pair) => _compared.TryGetValue(pair, out Likeness known)
        ? known
        : Likeness.Between(_events[pair.A], _events[pair.B], _leastSimilarity);

    private static (int, int) Ordered(int a, int b) => a < b ? (a, b) : (b, a);
}
