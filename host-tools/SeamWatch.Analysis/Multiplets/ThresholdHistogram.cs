namespace SeamWatch.Analysis.Multiplets;

/// <summary>Leśniak's fourth step: how many clusters of two or more single linkage gives at each threshold.</summary>
internal sealed record ThresholdHistogram(IReadOnlyList<(double Threshold, int Clusters)> Bins)
{
    private const int BinCount = 100;

    /// <summary>The lowest threshold with the most clusters.</summary>
    public double Maximum => Bins.MaxBy(bin => bin.Clusters).Threshold;

    /// <summary>The lowest threshold with the most clusters, before their number first falls.</summary>
    public double FirstLocalMaximum =>
        Bins.TakeWhile((bin, index) => index == 0 || bin.Clusters >= Bins[index - 1].Clusters)
            .MaxBy(bin => bin.Clusters).Threshold;

    /// <param name="merges">A whole dendrogram, in order of distance.</param>
    public static ThresholdHistogram Of(IReadOnlyList<Merge> merges)
    {
        var sets = new DisjointSets(merges.Count + 1);
        double widest = merges.Count > 0 ? merges[^1].Distance : 0;
        List<(double, int)> bins = [];
        for (int bin = 1, next = 0, clusters = 0; bin <= BinCount; bin++)
        {
            double threshold = widest * bin / BinCount;
            for (; next < merges.Count && merges[next].Distance <= threshold; next++)
            {
                (int first, int second, _) = merges[next];
                clusters += 1 - (sets.SizeOf(first) > 1 ? 1 : 0) - (sets.SizeOf(second) > 1 ? 1 : 0);
                sets.Join(first, second);
            }

            bins.Add((threshold, clusters));
        }

        return new ThresholdHistogram(bins);
    }
}
