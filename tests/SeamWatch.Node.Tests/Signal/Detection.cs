using SeamWatch.Node.Signal;

namespace SeamWatch.Node.Tests.Signal;

/// <summary>A signal chain, fed with records, and the pulses that it has given.</summary>
internal sealed class Detection(DetectorSettings settings, SampleLayout layout)
{
    public Detection(int rateHz, int channels = 1)
        : this(DetectorSettings.ForRate(rateHz), SampleLayout.Packed(channels))
    {
    }

    public SignalChain Chain { get; } = new(layout, settings);

    public List<Pulse> Pulses { get; } = [];

    public static Detection Of(int rateHz, double[] record) => new Detection(rateHz).Push([record]).Flush();

    public Detection Push(double[][] channels, int blockFrames = 100, bool poll = true, Action afterBlock = null)
    {
        byte[] raw = new byte[channels[0].Length * layout.FrameBytes];
        for (int channel = 0; channel < channels.Length; channel++)
        {
            for (int frame = 0; frame < channels[0].Length; frame++)
            {
                layout.Write(raw, frame * layout.FrameBytes, channel, (int)Math.Round(channels[channel][frame]));
            }
        }

        for (int frame = 0; frame < channels[0].Length; frame += blockFrames)
        {
            Chain.Push(raw, frame * layout.FrameBytes, Math.Min(blockFrames, channels[0].Length - frame));
            while (poll && Chain.Poll())
            {
            }

            Take();
            afterBlock?.Invoke();
        }

        return this;
    }

    public Detection Flush()
    {
        Chain.Flush();
        Take();
        return this;
    }

    /// <summary>Every field of every pulse, in order of channel and time.</summary>
    public string[] Described() => [.. Pulses.OrderBy(pulse => pulse.Channel).ThenBy(pulse => pulse.OnsetQ16)
        .Select(pulse =>
            string.Join(' ', typeof(Pulse).GetFields().Select(field => $"{field.Name}={field.GetValue(pulse)}")))];

    private void Take()
    {
        for (var pulse = new Pulse(); Chain.TryTakePulse(pulse); pulse = new Pulse())
        {
            Pulses.Add(pulse);
        }
    }
}

internal static class PulseReadings
{
    public static double Onset(this Pulse pulse) => pulse.OnsetQ16 / 65536.0;
}
