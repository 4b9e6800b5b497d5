using System.Numerics.Tensors;

namespace SeamWatch.Formats;

/// <summary>The extremes and the mean of some samples.</summary>
internal readonly record struct SampleRange(double Min, double Max, double Mean, long Count)
{
    public static SampleRange Of(ReadOnlySpan<double> samples) => samples.IsEmpty ? default : new(
        TensorPrimitives.Min(samples), TensorPrimitives.Max(samples), TensorPrimitives.Average(samples), samples.Length);

    public SampleRange With(SampleRange other) => Count == 0 ? other : other.Count == 0 ? this : new(
        Math.Min(Min, other.Min),
        Math.Max(Max, other.Max),
        double.Lerp(Mean, other.Mean, (double)other.Count / (Count + other.Count)),
        Count + other.Count);
}

/// <summary>Turns a file's samples into the 24-bit counts that a node takes, whatever their gain and units.</summary>
/// <param name="Offset">Taken off first, in the file's units.</param>
/// <param name="PerUnit">Counts for one unit of the file.</param>
internal readonly record struct Counts(double Offset, double PerUnit)
{
    /// <summary>Half of full scale: as fine as can be, with no sample mistaken for a clipped one.</summary>
    public const int Peak = 1 << 22;

    private const int FullScale = 1 << 23;

    public static Counts For(Trace trace) => For(SampleRange.Of(trace.Samples), trace.IsCounts);

    /// <summary>One scale for all of the segments. It costs a pass over them.</summary>
    public static Counts For(WaveformFile file, params IReadOnlyCollection<Segment> segments) => For(
        segments.Aggregate(default(SampleRange), (range, segment) => range.With(file.Measure(segment))),
        segments.All(segment => segment.IsCounts));

    /// <summary>Integers that fit 24 bits stay as they are, so that a converter's clipping is still seen.</summary>
    public static Counts For(SampleRange range, bool isCounts) =>
        isCounts && range is { Min: >= -FullScale, Max: < FullScale } ? new Counts(0, 1) : Normalising(range);

    /// <summary>Takes the mean off and puts the largest swing at <see cref="Peak"/>. A flat line becomes zeros.</summary>
    public static Counts Normalising(SampleRange range)
    {
        double perUnit = Peak / Math.Max(range.Max - range.Mean, range.Mean - range.Min);
        return range.Max > range.Min && double.IsNormal(perUnit)
            ? new Counts(range.Mean, perUnit)
            : new Counts(range.Min, 1);
    }

    public int[] Apply(ReadOnlySpan<double> samples)
    {
        int[] counts = new int[samples.Length];
        Apply(samples, counts);
        return counts;
    }

    public void Apply(ReadOnlySpan<double> samples, Span<int> counts)
    {
        for (int i = 0; i < samples.Length; i++)
        {
            counts[i] = Math.Clamp((int)Math.Round((samples[i] - Offset) * PerUnit), -FullScale, FullScale - 1);
        }
    }
}
