using SeamWatch.Node.Signal;

namespace SeamWatch.Surface.Tests.Collection;

/// <summary>Noise and decaying sines whose every sample can be worked out again, to hold the archive against.</summary>
internal sealed class Ground(int channels, double rateHz, int seed)
{
    private const int PulseSamples = 400;

    private readonly SampleLayout _layout = SampleLayout.Packed(channels);
    private readonly Dictionary<long, List<(long Onset, double Amplitude)>> _pulses = [];

    private static readonly double[] Shape =
        [.. Enumerable.Range(0, PulseSamples).Select(at => Math.Sin(0.9 * at) * Math.Exp(-at / 25.0))];

    public int Count { get; private set; }

    /// <summary>A pulse on every channel.</summary>
    public void Shake(double seconds, double amplitude)
    {
        long onset = (long)(seconds * rateHz);
        Count++;
        foreach (long bin in (long[])[onset / PulseSamples, (onset / PulseSamples) + 1])
        {
            _pulses.TryAdd(bin, []);
            _pulses[bin].Add((onset, amplitude));
        }
    }

    public int Sample(int channel, long sample)
    {
        ulong mixed = (ulong)((sample * 4) + channel + ((long)seed << 40)) * 0x9E3779B97F4A7C15;
        mixed = (mixed ^ (mixed >> 31)) * 0xBF58476D1CE4E5B9;
        double counts = (int)((mixed >> 40) & 31) + (int)((mixed >> 50) & 31) - 31;
        if (_pulses.TryGetValue(sample / PulseSamples, out List<(long Onset, double Amplitude)> near))
        {
            foreach ((long onset, double amplitude) in near)
            {
                counts +=
                    sample - onset is >= 0 and < PulseSamples ? amplitude * Shape[sample - onset] / (channel + 1) : 0;
            }
        }

        return (int)Math.Clamp(counts, SampleLayout.MinCounts, SampleLayout.MaxCounts);
    }

    public void Fill(long firstSample, int frames, byte[] raw)
    {
        for (int frame = 0; frame < frames; frame++)
        {
            for (int channel = 0; channel < channels; channel++)
            {
                int counts = Sample(channel, firstSample + frame);
                _layout.Write(raw, frame * _layout.FrameBytes, channel, counts);
            }
        }
    }
}
