using SeamWatch.Node.Signal;
using SeamWatch.Node.Timing;

namespace SeamWatch.Drivers.Adc;

/// <summary>
/// The ESP32's front end: an ADS1274 in high-resolution, frame-sync TDM mode (SBAS367F), clocked by the I2S bit clock.
/// It converts four channels at the same instant: up to three geophones, and the PPS line on the last.
/// </summary>
internal sealed class Ads1274 : IFrontEnd
{
    public const int GeophoneChannels = 3;

    /// <summary>A conversion takes 512 clocks, and an I2S frame has 64.</summary>
    public const int I2sFramesPerSample = 8;

    private const int PpsChannel = 3;
    private const int FilterDelaySamples = 39;

    // The output stays low for about 640 conversions after the clock starts.
    private const int StartBlocks = 40;

    private const string NoFrameClock = "The ADC's frame clock is not counting true: check the divider and FSYNC.";

    private readonly I2sStream _stream;
    private readonly TdmFrame _frame;
    private readonly PpsEdgeFinder _pps;

    /// <summary>Waits up to 3 s for the ADC's first data.</summary>
    public Ads1274(II2s i2s, IPulseCounter frameClock, int channels, int sampleRateHz)
    {
        _stream = new I2sStream(i2s, frameClock);
        TdmFrame? found = FindFrame();
        if (found == null)
        {
            Fault = "The ADC sends no frames: check its supplies, its FORMAT and MODE pins, DIN and DOUT1.";
        }
        else if (!_stream.Start())
        {
            Fault = NoFrameClock;
        }

        _frame = found ?? new TdmFrame(0, false);
        Layout = _frame.Layout(channels);
        _pps = new PpsEdgeFinder(
            sampleRateHz,
            I2sStream.FrameBytes,
            _frame.ByteOf(PpsChannel, 0),
            _frame.ByteOf(PpsChannel, 1),
            _frame.ByteOf(PpsChannel, 2));
    }

    public SampleLayout Layout { get; }

    public string? Fault { get; private set; }

    /// <summary>The I2S clock cannot go below about 306 Hz, and divides 160 MHz exactly for these.</summary>
    public static int[] SampleRatesHz() => new[] { 500, 1000, 2000, 2500, 4000, 5000 };

    public bool TryRead(SampleBlock into)
    {
        int blocks = Fault == null ? _stream.ReadDue() : 0;
        if (blocks == 0)
        {
            return false;
        }

        into.Raw = _stream.Buffer;
        into.Offset = _frame.Offset;
        return blocks > 0 ? TryHandOver(blocks * I2sStream.BlockFrames, into) : TryResume(into);
    }

    public bool TryTakePps(out long sampleQ16) => _pps.TryTake(out sampleQ16);

    public long SampleNow() => _stream.FramesNow() + FilterDelaySamples;

    private bool TryHandOver(int frames, SampleBlock into)
    {
        if (!_frame.Holds(into.Raw, into.Offset + (frames * I2sStream.FrameBytes)))
        {
            Fault = "The ADC's frames have stopped or slipped: check its supplies and clock wiring.";
            return false;
        }

        into.LostFrames = 0;
        into.Frames = frames;
        _pps.Push(into.Raw, into.Offset, frames);
        return true;
    }

    private bool TryResume(SampleBlock into)
    {
        long before = _stream.Blocks;
        if (!_stream.TryResume() || _stream.Blocks <= before)
        {
            Fault = NoFrameClock;
            return false;
        }

        into.LostFrames = (int)(_stream.Blocks - before) * I2sStream.BlockFrames;
        into.Frames = 0;
        _pps.Skip(into.LostFrames);
        return true;
    }

    private TdmFrame? FindFrame()
    {
        TdmFrame? frame = null;
        for (int block = 0; block < StartBlocks && frame == null; block++)
        {
            _stream.ReadAnyBlock();
            frame = TdmFrame.Find(_stream.Buffer, I2sStream.FrameBytes, I2sStream.BlockFrames / 4);
        }

        return frame;
    }
}
