using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SeamWatch.Analysis.Multiplets;

/// <summary>One step of a dendrogram: the clusters of two rows join at this distance.</summary>
internal readonly record struct Merge(int First, int Second, float Distance);

/// <summary>
/// Single linkage, as the minimum spanning tree. The rows are cut into parts that fit the cache; Prim's method spans
/// each part and each pair of parts on whichever core is free, and the tree of the whole is among those trees' edges.
/// Each distance is worked out once and none is kept.
/// </summary>
internal static class SingleLinkage
{
    private const int LargestPart = 1024;

    /// <summary>The merges in order of distance, by the city-block metric.</summary>
    public static List<Merge> Of(float[][] rows)
    {
        int parts = Math.Max(1, (rows.Length + LargestPart - 1) / LargestPart);
        Range Part(int part) => (int)((long)rows.Length * part / parts)..(int)((long)rows.Length * (part + 1) / parts);
        (int A, int B)[] jobs =
            [.. from gap in Enumerable.Range(0, parts).Reverse() from a in Enumerable.Range(0, parts - gap)
                select (a, a + gap)];
        var trees = new List<Merge>[jobs.Length];
        Parallel.For(0, jobs.Length, job =>
        {
            var side = new Side(rows, Part(jobs[job].A));
            trees[job] = Span(rows, side, jobs[job].A == jobs[job].B ? side : new Side(rows, Part(jobs[job].B)));
        });

        Merge[] edges = [.. trees.SelectMany(tree => tree)];
        Array.Sort(Array.ConvertAll(edges, edge => edge.Distance), edges);
        var clusters = new DisjointSets(rows.Length);
        return [.. edges.Where(edge => clusters.Join(edge.First, edge.Second))];
    }

    /// <summary>Prim's method on the edges between two sides, which may be one and the same.</summary>
    private static List<Merge> Span(float[][] rows, Side left, Side right)
    {
        List<Merge> tree = [];
        for (Side side = left; side.Count > 0; side = left.Least <= right.Least && left.Count > 0 ? left : right)
        {
            Merge taken = side.TakeNearest();
            if (float.IsFinite(taken.Distance))
            {
                tree.Add(taken);
            }

            (side == left ? right : left).Offer(taken.Second, rows[taken.Second]);
        }

        return tree;
    }

    /// <summary>The rows of a part that are not yet in the tree, each with its shortest edge to the tree.</summary>
    private sealed class Side
    {
        private readonly float[][] _rows;
        private readonly FeatureTable _table;
        private readonly int[] _ids;
        private readonly int[] _nearest;
        private readonly float[] _shortest;
        private readonly float[] _offered;

        public Side(float[][] rows, Range part)
        {
            _rows = rows;
            _table = new FeatureTable(rows.AsSpan(part));
            _ids = [.. Enumerable.Range(part.Start.Value, Count)];
            _nearest = new int[FeatureTable.Padded(Count)];
            _shortest = new float[_nearest.Length];
            _offered = new float[_nearest.Length];
            Array.Fill(_shortest, float.PositiveInfinity);
        }

        public int Count => _table.Count;

        public float Least { get; private set; } = float.PositiveInfinity;

        public Merge TakeNearest()
        {
            int slot = _shortest.AsSpan(0, Count).IndexOf(Least), last = Count - 1;
            var taken = new Merge(_nearest[slot], _ids[slot], Least);
            (_ids[slot], _nearest[slot], _shortest[slot]) = (_ids[last], _nearest[last], _shortest[last]);
            _shortest[last] = float.PositiveInfinity;
            _table.Remove(slot, _rows[_ids[slot]]);
            FindLeast();
            return taken;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Offer(int id, float[] row)
        {
            int padded = FeatureTable.Padded(Count);
            _table.Distances(row, _offered, Count);
            _offered.AsSpan(Count..padded).Fill(float.PositiveInfinity);
            Span<Vector<float>> offered = MemoryMarshal.Cast<float, Vector<float>>(_offered.AsSpan(0, padded));
            Span<Vector<float>> shortest = MemoryMarshal.Cast<float, Vector<float>>(_shortest.AsSpan());
            Span<Vector<int>> nearest = MemoryMarshal.Cast<int, Vector<int>>(_nearest.AsSpan());
            for (int tile = 0; tile < offered.Length; tile++)
            {
                Vector<int> closer = Vector.LessThan(offered[tile], shortest[tile]);
                shortest[tile] = Vector.ConditionalSelect(closer, offered[tile], shortest[tile]);
                nearest[tile] = Vector.ConditionalSelect(closer, new Vector<int>(id), nearest[tile]);
            }

            FindLeast();
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void FindLeast()
        {
            var least = new Vector<float>(float.PositiveInfinity);
            foreach (Vector<float> tile in MemoryMarshal.Cast<float, Vector<float>>(_shortest.AsSpan(
                0, FeatureTable.Padded(Count))))
            {
                least = Vector.MinNative(least, tile);
            }

            Least = least[0];
            for (int lane = 1; lane < Vector<float>.Count; lane++)
            {
                Least = float.MinNative(Least, least[lane]);
            }
        }
    }
}
