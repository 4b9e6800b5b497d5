using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SeamWatch.Analysis.Multiplets;

/// <summary>
/// Rows of features, laid out so that one SIMD instruction works on the same feature of several rows. It gives one
/// row of the city-block distance matrix at a time; the matrix itself is never held.
/// </summary>
internal sealed class FeatureTable
{
    private static readonly int Lanes = Vector<float>.Count;

    /// <summary>Tiles of Lanes rows, each tile holding one vector for each feature.</summary>
    private readonly float[] _cells;
    private readonly int _width;

    public FeatureTable(ReadOnlySpan<float[]> rows)
    {
        Count = rows.Length;
        _width = rows.IsEmpty ? 0 : rows[0].Length;
        _cells = new float[Padded(Count) * _width];
        for (int row = 0; row < Count; row++)
        {
            Set(row, rows[row]);
        }
    }

    public int Count { get; private set; }

    /// <summary>The length that a buffer for so many distances needs.</summary>
    public static int Padded(int count) => (count + (4 * Lanes) - 1) / (4 * Lanes) * 4 * Lanes;

    /// <summary>Overwrites a row with the last one, which the caller supplies.</summary>
    public void Remove(int row, float[] last)
    {
        Set(row, last);
        Count--;
    }

    /// <summary>
    /// Fills in the distances to the first <paramref name="rows"/> rows, and scribbles on the padding.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Distances(ReadOnlySpan<float> from, Span<float> distances, int rows)
    {
        ReadOnlySpan<Vector<float>> cells = MemoryMarshal.Cast<float, Vector<float>>(_cells);
        Span<Vector<float>> sums = MemoryMarshal.Cast<float, Vector<float>>(distances[..Padded(rows)]);
        int width = from.Length;

        // Four tiles at once, so that no addition waits for the one before.
        for (int tile = 0; tile < sums.Length; tile += 4)
        {
            ReadOnlySpan<Vector<float>> a = cells.Slice(tile * width, width);
            ReadOnlySpan<Vector<float>> b = cells.Slice((tile + 1) * width, width);
            ReadOnlySpan<Vector<float>> c = cells.Slice((tile + 2) * width, width),
                d = cells.Slice((tile + 3) * width, width);
            Vector<float> sumA = default, sumB = default, sumC = default, sumD = default;
            for (int feature = 0; feature < width; feature++)
            {
                var value = new Vector<float>(from[feature]);
                sumA += Vector.Abs(value - a[feature]);
                sumB += Vector.Abs(value - b[feature]);
                sumC += Vector.Abs(value - c[feature]);
                sumD += Vector.Abs(value - d[feature]);
            }

            sums[tile] = sumA;
            sums[tile + 1] = sumB;
            sums[tile + 2] = sumC;
            sums[tile + 3] = sumD;
        }
    }

    /// <summary>For each row, the rows nearest to it, nearest first.</summary>
    public static int[][] Nearest(float[][] rows, int count)
    {
        var table = new FeatureTable(rows);
        int[][] nearest = new int[rows.Length][];
        Parallel.For(0, rows.Length, () => new float[Padded(rows.Length)], (row, _, distances) =>
        {
            table.Distances(rows[row], distances, rows.Length);
            nearest[row] = Smallest(distances.AsSpan(0, rows.Length), count, except: row);
            return distances;
        }, _ => { });
        return nearest;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Smallest(ReadOnlySpan<float> distances, int count, int except)
    {
        var farthestFirst = new PriorityQueue<int, float>(count + 1);
        float bound = float.PositiveInfinity;
        for (int row = 0; row < distances.Length; row++)
        {
            if (distances[row] < bound && row != except)
            {
                farthestFirst.Enqueue(row, -distances[row]);
                if (farthestFirst.Count > count)
                {
                    bound = distances[farthestFirst.Dequeue()];
                }
            }
        }

        return [.. farthestFirst.UnorderedItems.OrderByDescending(item => item.Priority).Select(item => item.Element)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Set(int row, float[] features)
    {
        int first = (row / Lanes * Lanes * _width) + (row % Lanes);
        for (int feature = 0; feature < _width; feature++)
        {
            _cells[first + (feature * Lanes)] = features[feature];
        }
    }
}
