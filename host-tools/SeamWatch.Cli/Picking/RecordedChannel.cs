using SeamWatch.Formats;
using SeamWatch.Node.Signal;

namespace SeamWatch.Cli.Picking;

/// <summary>A pulse in a recorded channel.</summary>
/// <param name="Sample">The onset, in sample periods from the channel's first sample; gaps count.</param>
internal sealed record RecordedPulse(RecordedChannel Channel, double Sample, DateTime Time, Pulse Pulse)
{
    public long NearestSample => (long)Math.Floor(Sample + 0.5);

    public double Snr => Pulse.SnrQ8 / 256.0;

    public double UncertaintySeconds => Pulse.UncertaintyQ16 / 65536.0 / Channel.RateHz;
}

/// <summary>A channel of a waveform file, streamed through the node's own signal chain in flat memory.</summary>
internal sealed class RecordedChannel(WaveformFile file, Segment[] segments)
{
    /// <summary>Slower channels are a station's state of health, or hold no P wave that a mine could make.</summary>
    public const double LowestRateHz = 10;

    private const int BlockFrames = 512;

    private static readonly SampleLayout Layout = SampleLayout.Packed(1);

    private readonly Lazy<Counts> _scale = new(() => Counts.For(file, segments));

    public string File => file.Name;

    public ChannelId Id => segments[0].Id;

    public DateTime Start => segments[0].Start;

    public double RateHz => segments[0].SampleRateHz;

    /// <summary>The node's nearest rate. All its settings are in samples, so they carry over to any other.</summary>
    public int NodeRateHz =>
        (int)Math.Clamp(Math.Round(RateHz), DetectorSettings.MinRateHz, DetectorSettings.MaxRateHz);

    public long SampleCount => segments.Sum(segment => segment.SampleCount);

    /// <summary>Counts for one unit of the file.</summary>
    public double CountsPerUnit => _scale.Value.PerUnit;

    /// <summary>The channels that can be picked. One that changes its rate is a channel at each rate.</summary>
    public static List<RecordedChannel> In(WaveformFile file, Action<string> warn)
    {
        List<RecordedChannel> channels = [.. file.Segments
            .GroupBy(segment => (segment.Id, Rate: Math.Round(Math.Log(segment.SampleRateHz) * 1000)))
            .Select(group => new RecordedChannel(file, [.. group]))];
        if (channels.TrueForAll(channel => channel.RateHz < LowestRateHz))
        {
            throw new InvalidDataException($"{file.Name}: picking needs {LowestRateHz} samples a second or more, "
                + $"and it has {channels.Max(each => each.RateHz):G6}.");
        }

        foreach (RecordedChannel channel in channels)
        {
            if (channel.Caveat() is { } caveat)
            {
                warn($"{file.Name}: {channel.Id} {caveat}");
            }
        }

        return channels.FindAll(channel => channel.RateHz >= LowestRateHz);
    }

    /// <summary>The pulses in order of time. Where segments overlap, the earlier one's samples are used.</summary>
    public IEnumerable<RecordedPulse> Pick(DetectorSettings settings)
    {
        var chain = new SignalChain(Layout, settings);
        int[] counts = new int[BlockFrames];
        byte[] raw = new byte[BlockFrames * Layout.FrameBytes];
        var pulse = new Pulse();
        foreach (Segment segment in segments)
        {
            long first = (long)Math.Round((segment.Start - Start).TotalSeconds * RateHz);
            chain.Skip(first - chain.SampleCount);
            long overlap = chain.SampleCount - first;
            SegmentReader reader = file.OpenReader(segment);
            for (int read = -1; read != 0; overlap -= read)
            {
                read = reader.Read(counts, _scale.Value);
                Feed(chain, counts.AsSpan((int)Math.Clamp(overlap, 0, read)..read), raw);
                if (read == 0)
                {
                    chain.Flush();
                }

                for (; chain.TryTakePulse(pulse); pulse = new Pulse())
                {
                    double sample = pulse.OnsetQ16 / 65536.0;
                    yield return new RecordedPulse(this, sample, segment.TimeAt(sample - first), pulse);
                }
            }
        }
    }

    private static void Feed(SignalChain chain, ReadOnlySpan<int> counts, byte[] raw)
    {
        for (int frame = 0; frame < counts.Length; frame++)
        {
            Layout.Write(raw, frame * Layout.FrameBytes, 0, counts[frame]);
        }

        chain.Push(raw, 0, counts.Length);
        while (chain.Poll())
        {
        }
    }

    private string? Caveat() =>
        RateHz < LowestRateHz ? $"is left out: picking needs {LowestRateHz} samples a second or more."
        : Math.Abs(RateHz - NodeRateHz) > 1
            ? $"is at {RateHz:G6} Hz, which no node runs at; it gets the settings for {NodeRateHz} Hz."
        : segments.All(segment => segment.SampleCount <= AllenTrigger.WarmUpSamples)
            ? $"is too short to pick: the first {AllenTrigger.WarmUpSamples} samples go to learning the noise."
        : null;
}
