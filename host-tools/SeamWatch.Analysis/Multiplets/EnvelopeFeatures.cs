using System.Numerics.Tensors;

namespace SeamWatch.Analysis.Multiplets;

/// <summary>
/// Leśniak's second and third steps. Each of his three distances is a weighted sum of absolute differences, so the
/// weights and the scaling go into the features, and the whole is the city-block distance between two rows.
/// </summary>
internal static class EnvelopeFeatures
{
    public const int Blocks = 32;

    /// <summary>Where a row holds the S/P ratio, the rise and fall bits, and the normalised envelope.</summary>
    public static readonly Range[] Parts = [0..1, 1..Blocks, Blocks..(2 * Blocks)];

    /// <summary>A row for each record of one channel, such that distances run from 0 to 1.</summary>
    public static float[][] Of(IReadOnlyList<EventRecord> records)
    {
        double[] durations =
            [.. records.Select(record => Math.Max(1, record.To - record.Onset) / record.RateHz).Order()];
        double blockSeconds = durations[durations.Length * 3 / 4] / Blocks;
        float[][] rows = new float[records.Count][];
        Parallel.For(0, rows.Length, index => rows[index] = Row(Averaged(records[index], blockSeconds)));
        return Scaled(rows);
    }

    /// <summary>The envelope in equal blocks from the P onset. The last value stands in for what is missing.</summary>
    public static float[] Averaged(EventRecord record, double blockSeconds)
    {
        float[] envelope = Spectra.Envelope(record.Samples);
        double length = Math.Max(1, blockSeconds * record.RateHz);
        float[] blocks = new float[Blocks];
        for (int block = 0; block < Blocks; block++)
        {
            int from = (int)Math.Clamp(record.Onset + (block * length), 0, envelope.Length - 1);
            int to = (int)Math.Clamp(record.Onset + ((block + 1) * length), from + 1, envelope.Length);
            blocks[block] = block > 0 && to == envelope.Length
                ? blocks[block - 1]
                : TensorPrimitives.Sum(envelope.AsSpan(from..to)) / (to - from);
        }

        return blocks;
    }

    /// <summary>S is the largest block and P the first. Block k has the weight 1/k.</summary>
    public static float[] Row(float[] blocks)
    {
        float largest = Math.Max(blocks.Max(), 1e-9f);
        float[] row = new float[2 * Blocks];
        row[0] = largest / Math.Max(blocks[0], largest / 1000);
        for (int block = 0; block < Blocks; block++)
        {
            row[Blocks + block] = blocks[block] / largest / (block + 1);
            if (block > 0 && blocks[block] > blocks[block - 1])
            {
                row[block] = 1f / block;
            }
        }

        return row;
    }

    /// <summary>Divides each part by three times the largest distance that it gives in this set.</summary>
    public static float[][] Scaled(float[][] rows)
    {
        float[][] scaled = Array.ConvertAll(rows, row => new float[row.Length]);
        foreach (Range part in Parts)
        {
            float largest = LargestDistance(Array.ConvertAll(rows, row => row[part]));
            float scale = largest > 0 ? 1 / (Parts.Length * largest) : 0;
            for (int row = 0; row < rows.Length; row++)
            {
                TensorPrimitives.Multiply(rows[row].AsSpan(part), scale, scaled[row].AsSpan(part));
            }
        }

        return scaled;
    }

    /// <summary>Exact, but by the triangle inequality only rows far from the centre need be tried.</summary>
    private static float LargestDistance(float[][] rows)
    {
        float[] centre = new float[rows[0].Length];
        foreach (float[] row in rows)
        {
            TensorPrimitives.MultiplyAdd(row, 1f / rows.Length, centre, centre);
        }

        float[] distances = new float[FeatureTable.Padded(rows.Length)];
        new FeatureTable(rows).Distances(centre, distances, rows.Length);
        float[] radii = distances[..rows.Length];
        Array.Sort(radii, rows);
        Array.Reverse(radii);
        Array.Reverse(rows);

        var outermostFirst = new FeatureTable(rows);
        float largest = 0;
        for (int row = 1, reach = rows.Length; row < rows.Length && radii[row] + radii[0] > largest; row++)
        {
            while (radii[row] + radii[reach - 1] <= largest)
            {
                reach--;
            }

            int tried = Math.Min(row, reach);
            outermostFirst.Distances(rows[row], distances, tried);
            largest = Math.Max(largest, TensorPrimitives.Max(distances.AsSpan(0, tried)));
        }

        return largest;
    }
}
