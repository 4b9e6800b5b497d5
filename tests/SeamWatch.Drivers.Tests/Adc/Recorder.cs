using SeamWatch.Drivers.Adc;
using SeamWatch.Simulation.Chips;

namespace SeamWatch.Drivers.Tests.Adc;

/// <summary>
/// Reads a front end as the main loop does. The first channel carries each conversion's true number, so a sample that
/// is handed over at the wrong index fails the test at once.
/// </summary>
internal sealed class Recorder(IFrontEnd adc, BoardClock clock, Action? whileAsleep = null)
{
    private readonly SampleBlock _block = new();
    private long? _firstConversion;

    public long Delivered { get; private set; }

    public long Lost { get; private set; }

    public int Gaps { get; private set; }

    /// <summary>The true number of the conversion at index 0.</summary>
    public long FirstConversion => _firstConversion.Value;

    /// <summary>Each frame's other channels, by the conversion's true number.</summary>
    public Action<long, int[]>? OnFrame { get; init; }

    /// <summary>PPS edges, in true conversions.</summary>
    public List<double> Pulses { get; } = [];

    public void Run(double seconds, Func<double>? sleepSeconds = null)
    {
        for (double end = clock.Seconds + seconds; clock.Seconds < end;)
        {
            if (adc.TryRead(_block))
            {
                Check();
            }

            while (adc.TryTakePps(out long sampleQ16))
            {
                Pulses.Add(FirstConversion + (sampleQ16 / 65536.0));
            }

            clock.Advance(sleepSeconds?.Invoke() ?? 0.01);
            whileAsleep?.Invoke();
        }
    }

    private void Check()
    {
        Lost += _block.LostFrames;
        Gaps += _block.LostFrames > 0 ? 1 : 0;
        Assert.True(_block.LostFrames >= 0);
        for (int frame = 0; frame < _block.Frames; frame++, Delivered++)
        {
            int at = _block.Offset + (frame * adc.Layout.FrameBytes);
            int conversion = adc.Layout.Read(_block.Raw, at, 0);
            _firstConversion ??= conversion - Lost;
            Assert.Equal(FirstConversion + Delivered + Lost, conversion);
            OnFrame?.Invoke(
                conversion,
                [.. Enumerable.Range(1, adc.Layout.Channels - 1).Select(c => adc.Layout.Read(_block.Raw, at, c))]);
        }
    }
}
