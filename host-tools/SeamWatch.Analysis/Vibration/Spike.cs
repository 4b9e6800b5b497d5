using System.Numerics.Tensors;

namespace SeamWatch.Analysis.Vibration;

/// <summary>A few tens of milliseconds that stand well over all the rest of a record, as near an epicentre.</summary>
/// <param name="First">The first sample that is over the rest.</param>
/// <param name="Span">With its flanks.</param>
/// <param name="Rest">The largest modulus outside it.</param>
internal sealed record Spike(int First, Range Span, double Peak, double Rest)
{
    private const double ReachSeconds = 0.03, FlankSeconds = 0.012, LeastContrast = 1.5;
    private const int Most = 3;

    /// <summary>Only a fit can tell these from the first cycles of a swing that dies fast.</summary>
    public static List<Spike> Suspects(double[] samples, double rateHz)
    {
        int reach = Math.Max(2, (int)(ReachSeconds * rateHz)), flank = Math.Max(1, (int)(FlankSeconds * rateHz));
        double[] left = Array.ConvertAll(samples, Math.Abs);
        List<int> tops = [];
        List<Spike> spikes = [];
        while (tops.Count < Most && left.Length > 4 * reach * (tops.Count + 1))
        {
            tops.Add(TensorPrimitives.IndexOfMax<double>(left));
            left.AsSpan(Around(tops[^1], tops[^1], reach, left.Length)).Clear();

            // Spikes of one height hide each other, so the contrast may show only once the last is out.
            double rest = TensorPrimitives.Max<double>(left);
            if (Math.Abs(samples[tops[^1]]) > LeastContrast * rest)
            {
                spikes = tops.ConvertAll(top =>
                {
                    int[] over = [.. Enumerable.Range(top - reach, (2 * reach) + 1)
                        .Where(index => index >= 0 && index < samples.Length && Math.Abs(samples[index]) > rest)];
                    return new Spike(
                        over[0], Around(over[0], over[^1], flank, samples.Length), Math.Abs(samples[top]), rest);
                });
            }
        }

        return spikes;
    }

    public IEnumerable<int> Samples() => Enumerable.Range(Span.Start.Value, Span.End.Value - Span.Start.Value);

    private static Range Around(int first, int last, int margin, int length) =>
        Math.Max(0, first - margin)..Math.Min(length, last + margin + 1);
}
