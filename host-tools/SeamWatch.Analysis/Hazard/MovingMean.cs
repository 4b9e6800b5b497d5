namespace SeamWatch.Analysis.Hazard;

/// <summary>
/// A mean that forgets exponentially, kept apart for each slot of a cycle such as the shifts of a week.
/// </summary>
/// <param name="memory">In values; infinite for the plain mean.</param>
internal sealed class MovingMean(Slab slab, double memory, int slots = 1)
{
    private readonly double[] _sums = slab.Take(slots);
    private readonly double[] _weights = slab.Take(slots);

    /// <summary>0 until there is a value.</summary>
    public double Value => _weights[0] > 0 ? _sums[0] / _weights[0] : 0;

    /// <summary>The mean as if <paramref name="weight"/> more values had been <paramref name="prior"/>.</summary>
    public double Towards(double prior, double weight, int slot = 0) =>
        (_sums[slot] + (weight * prior)) / (_weights[slot] + weight);

    public void Add(double value, int slot = 0)
    {
        double kept = 1 - (1 / memory);
        _sums[slot] = (kept * _sums[slot]) + value;
        _weights[slot] = (kept * _weights[slot]) + 1;
    }
}
