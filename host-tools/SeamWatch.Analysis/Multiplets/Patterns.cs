namespace SeamWatch.Analysis.Multiplets;

/// <summary>
/// Leśniak's fifth step: the dense cores of the single-linkage clusters, grown by nearest neighbours.
/// </summary>
/// <param name="Overlap">Some row was within reach of two patterns: the paper's sign of too high a threshold.</param>
internal sealed record Patterns(List<int[]> Groups, bool Overlap)
{
    public static Patterns Of(float[][] rows, IEnumerable<Merge> merges, double threshold)
    {
        var clusters = new DisjointSets(rows.Length);
        foreach (Merge merge in merges.TakeWhile(merge => merge.Distance <= threshold))
        {
            clusters.Join(merge.First, merge.Second);
        }

        List<int[]> groups = [];
        bool overlap = false;
        foreach (int[] members in clusters.Groups())
        {
            var cluster = new Cluster(Array.ConvertAll(members, member => rows[member]));
            cluster.Seed(threshold);
            for (double reach = threshold; cluster.Grow(reach); reach /= 2)
            {
            }

            overlap |= cluster.Overlap;
            groups.AddRange(members.Zip(cluster.PatternOf).Where(pair => pair.Second != Cluster.Free)
                .GroupBy(pair => pair.Second, pair => pair.First).Select(group => group.ToArray()));
        }

        return new Patterns(groups, overlap);
    }

    /// <summary>One cluster. Nothing outside it is within the threshold, so its patterns grow inside it.</summary>
    private sealed class Cluster(float[][] rows)
    {
        public const int Free = -1;

        private readonly FeatureTable _table = new(rows);
        private readonly float[] _distances = new float[FeatureTable.Padded(rows.Length)];

        /// <summary>A pattern goes by the row that it formed around.</summary>
        public int[] PatternOf { get; } = [.. Enumerable.Repeat(Free, rows.Length)];

        public bool Overlap { get; private set; }

        /// <summary>The free row with most links to free rows takes them, for as long as one has two or more.</summary>
        public void Seed(double threshold)
        {
            int[] links = [.. Enumerable.Range(0, rows.Length).Select(row => Within(row, threshold).Count - 1)];
            while (links.Max() is var most and >= 2)
            {
                int centre = Array.IndexOf(links, most);
                foreach (int member in Within(centre, threshold).Where(row => PatternOf[row] == Free))
                {
                    PatternOf[member] = centre;
                    links[member] = 0;
                    Within(member, threshold).ForEach(row => links[row]--);
                }
            }
        }

        /// <summary>Each free row within reach of a pattern joins the nearest.</summary>
        /// <returns>Whether any did.</returns>
        public bool Grow(double reach)
        {
            int[] before = [.. PatternOf];
            for (int row = 0; row < rows.Length; row++)
            {
                List<int> taken = Within(row, reach).FindAll(other => before[other] != Free);
                Overlap |= taken.Exists(other => before[other] != before[taken[0]]);
                if (before[row] == Free && taken.Count > 0)
                {
                    PatternOf[row] = before[taken.MinBy(other => _distances[other])];
                }
            }

            return !before.SequenceEqual(PatternOf);
        }

        /// <summary>The row itself is among them.</summary>
        private List<int> Within(int row, double reach)
        {
            _table.Distances(rows[row], _distances, rows.Length);
            List<int> near = [];
            for (int other = 0; other < rows.Length; other++)
            {
                if (_distances[other] <= reach)
                {
                    near.Add(other);
                }
            }

            return near;
        }
    }
}
