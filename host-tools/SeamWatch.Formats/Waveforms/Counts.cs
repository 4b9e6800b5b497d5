using System.Numerics.Tensors;

namespace SeamWatch.Formats;

/// <summary>The extremes and the mean of some samples.</summary>
internal readonly record struct SampleRange(double Min, double Max, double Mean, long Count)
{
    /// <summary>Whether three samples in a row lie at <see cref="Min"/>.</summary>
    public bool FlatAtMin { get; init; }

    public bool FlatAtMax { get; init; }

    public static SampleRange Of(ReadOnlySpan<double> samples)
    {
        if (samples.IsEmpty)
        {
            return default;
        }

        (double min, double max) = (TensorPrimitives.Min(samples), TensorPrimitives.Max(samples));
        return new SampleRange(min, max, TensorPrimitives.Average(samples), samples.Length)
        {
            FlatAtMin = samples.IndexOf([min, min, min]) >= 0,
            FlatAtMax = samples.IndexOf([max, max, max]) >= 0,
        };
    }

    public SampleRange With(SampleRange other) => Count == 0 ? other : other.Count == 0 ? this : new(
        Math.Min(Min, other.Min),
        Math.Max(Max, other.Max),
        double.Lerp(Mean, other.Mean, (double)other.Count / (Count + other.Count)),
        Count + other.Count)
    {
        FlatAtMin = (FlatAtMin && Min <= other.Min) || (other.FlatAtMin && other.Min <= Min),
        FlatAtMax = (FlatAtMax && Max >= other.Max) || (other.FlatAtMax && other.Max >= Max),
    };
}

/// <summary>Turns a file's samples into the 24-bit counts that a node takes, whatever their gain and units.</summary>
/// <param name="Offset">Taken off first, in the file's units.</param>
/// <param name="PerUnit">Counts for one unit of the file.</param>
internal readonly record struct Counts(double Offset, double PerUnit)
{
    /// <summary>Half of full scale: as fine as can be, with no sample mistaken for a clipped one.</summary>
    public const int Peak = 1 << 22;

    private const int FullScale = 1 << 23;

    /// <summary>
    /// Half of a 12-bit converter. Whole numbers over a smaller range repeat their extremes by chance.
    /// </summary>
    private const int LeastClippedRange = 1 << 11;

    public static Counts For(Trace trace) => For(SampleRange.Of(trace.Samples), trace.IsCounts);

    /// <summary>One scale for all of the segments. It costs a pass over them.</summary>
    public static Counts For(WaveformFile file, params IReadOnlyCollection<Segment> segments) => For(
        segments.Aggregate(default(SampleRange), (range, segment) => range.With(file.Measure(segment))),
        segments.All(segment => segment.IsCounts));

    public static Counts For(SampleRange range, bool isCounts) => ForStation([(range, isCounts)])[0];

    /// <summary>
    /// One factor for all of a station's channels, or the direction of the ground's motion would be lost. A node knows
    /// clipping by its own full scale, so the limits of a recorder that clipped are put there. Otherwise integers that
    /// fit 24 bits stay as they are.
    /// </summary>
    public static Counts[] ForStation(IReadOnlyList<(SampleRange Range, bool IsCounts)> channels)
    {
        bool anyClipped = channels.Any(channel => IsClipped(channel.Range, channel.IsCounts));
        Counts[] own = [.. channels.Select(channel => channel switch
        {
            var (range, isCounts) when anyClipped => Filling(range, IsClipped(range, isCounts) ? 1 : 0.999),
            ({ Min: >= -FullScale, Max: < FullScale }, true) => new Counts(0, 1),
            var (range, _) => Normalising(range),
        })];

        // A dead channel has no scale of its own, and must not round its neighbours away.
        double perUnit = own.Where((_, index) => channels[index].Range.Max > channels[index].Range.Min)
            .Min(scale => (double?)scale.PerUnit) ?? 1;
        return Array.ConvertAll(own, scale => scale with { PerUnit = perUnit });
    }

    /// <summary>
    /// Takes the mean off and puts the largest swing at <see cref="Peak"/>. A flat line becomes zeros.
    /// </summary>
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

    /// <summary>
    /// Flat at both limits, and those are not the node's own already. One alone may be the zeros of a dropout.
    /// </summary>
    private static bool IsClipped(SampleRange range, bool isCounts) =>
        range is { FlatAtMin: true, FlatAtMax: true } && double.IsNormal(Filling(range, 1).PerUnit)
        && !(isCounts
            && (range.Max - range.Min < LeastClippedRange || range is { Min: -FullScale, Max: FullScale - 1 }));

    private static Counts Filling(SampleRange range, double share) =>
        new(double.Lerp(range.Min, range.Max, 0.5), share * ((2.0 * FullScale) - 2) / (range.Max - range.Min));
}
