using SeamWatch.Node.Signal;
using SeamWatch.Node.Timing;
using SeamWatch.Simulation;

namespace SeamWatch.Node.Tests.Timing;

/// <summary>An ADC channel that carries pulses of 100 ms through its filter to a <see cref="PpsEdgeFinder"/>.</summary>
internal sealed class PpsChannel(int rateHz, AdcFilter filter, int blockFrames = 32, int stepCounts = 5_500_000)
{
    private const int NoiseCounts = 200;

    private readonly SampleLayout _layout = SampleLayout.Packed(2);
    private readonly byte[] _block = new byte[1 + (blockFrames * 6)];
    private readonly Random _random = new(1);
    private long _sample;

    public PpsEdgeFinder Finder { get; } = new(rateHz, 6, 3, 4, 5);

    /// <summary>Blocks whose first sample meets this are lost.</summary>
    public Predicate<long> Loses { get; init; } = _ => false;

    /// <summary>
    /// Plays on to the end of a pulse that reaches the ADC at this position, and returns the edges found.
    /// </summary>
    public List<long> Pulse(double position)
    {
        List<long> edges = [];
        double width = rateHz / 10.0;
        for (; _sample < position + width + (2 * filter.DelaySamples) + 16; _sample += blockFrames)
        {
            if (Loses(_sample))
            {
                Finder.Skip(blockFrames);
                continue;
            }

            for (int frame = 0; frame < blockFrames; frame++)
            {
                double after = _sample + frame - position;
                double level = after < -1 ? 0 : filter.StepResponse(after) - filter.StepResponse(after - width);
                _layout.Write(
                    _block, 1 + (frame * 6), 1, (int)(level * stepCounts) + _random.Next(-NoiseCounts, NoiseCounts));
            }

            Finder.Push(_block, 1, blockFrames);
            if (Finder.TryTake(out long edgeQ16))
            {
                edges.Add(edgeQ16);
            }
        }

        return edges;
    }
}
