using SeamWatch.Node.Signal;

namespace SeamWatch.Benchmarks.Cost;

/// <summary>What a node's geophones hear: noise, and on every channel pulses at 200 times its RMS.</summary>
/// <param name="PulseSeconds">How long a pulse takes to sink into the noise.</param>
internal sealed record Workload(int Channels, int RateHz, double PulsesPerSecond = 0, double PulseSeconds = 0)
{
    public const int BlockFrames = 32;

    private const double NoiseCounts = 20;
    private const double PulseOverNoise = 200;

    /// <summary>From this time on a machine drowns everything.</summary>
    public double MachineFromSeconds { get; init; } = double.PositiveInfinity;

    /// <summary>The ESP32's stream, in which 52 of a frame's 64 bytes are padding.</summary>
    public bool Padded { get; init; }

    public SampleLayout Layout => Padded ? SampleLayout.BigEndian(64, 0, 4, Channels) : SampleLayout.Packed(Channels);

    public byte[] Record(double seconds)
    {
        int frames = (int)(seconds * RateHz) / BlockFrames * BlockFrames;
        SampleLayout layout = Layout;
        byte[] raw = new byte[frames * layout.FrameBytes];
        double decay = PulseSeconds * RateHz / Math.Log(PulseOverNoise);
        for (int channel = 0; channel < Channels; channel++)
        {
            double[] record = Records.Noise(frames, NoiseCounts, channel);
            for (double second = 0.3; second < seconds && PulsesPerSecond > 0; second += 1 / PulsesPerSecond)
            {
                record.AddRinging((second * RateHz) + (3.3 * channel), PulseOverNoise * NoiseCounts, period: 9, decay);
            }

            for (int frame = 0; frame < frames; frame++)
            {
                double gain = frame >= MachineFromSeconds * RateHz ? 100 : 1;
                layout.Write(raw, frame * layout.FrameBytes, channel, (int)Math.Round(gain * record[frame]) - 5000);
            }
        }

        return raw;
    }

    public override string ToString() => $"{Channels} x {RateHz} Hz{(Padded ? " padded" : "")}"
        + (PulsesPerSecond > 0 ? $", {PulsesPerSecond} pulses/s of {PulseSeconds * 1000:0} ms" : "")
        + (double.IsFinite(MachineFromSeconds) ? ", a machine starts" : "");
}
