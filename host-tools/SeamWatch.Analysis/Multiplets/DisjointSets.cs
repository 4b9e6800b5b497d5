namespace SeamWatch.Analysis.Multiplets;

/// <summary>Union-find over 0 to count - 1.</summary>
internal sealed class DisjointSets(int count)
{
    private readonly List<int> _parents = [.. Enumerable.Range(0, count)];
    private readonly List<int> _sizes = [.. Enumerable.Repeat(1, count)];

    public int Count => _parents.Count;

    /// <summary>Adds an item in a set of its own.</summary>
    public int Add()
    {
        _parents.Add(_parents.Count);
        _sizes.Add(1);
        return _parents.Count - 1;
    }

    public int Find(int item)
    {
        while (_parents[item] != item)
        {
            item = _parents[item] = _parents[_parents[item]];
        }

        return item;
    }

    public int SizeOf(int item) => _sizes[Find(item)];

    /// <returns>Whether they were apart.</returns>
    public bool Join(int first, int second)
    {
        (int large, int small) = SizeOf(first) >= SizeOf(second)
            ? (Find(first), Find(second)) : (Find(second), Find(first));
        if (large == small)
        {
            return false;
        }

        _parents[small] = large;
        _sizes[large] += _sizes[small];
        return true;
    }

    /// <summary>The sets of two or more, in the order of their first items.</summary>
    public List<int[]> Groups() =>
        [
            .. Enumerable.Range(0, _parents.Count)
                .Where(item => SizeOf(item) > 1)
                .GroupBy(Find)
                .Select(set => set.ToArray()),
        ];
}
