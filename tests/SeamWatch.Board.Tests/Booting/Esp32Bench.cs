using SeamWatch.Simulation;
using SeamWatch.Simulation.Chips;

namespace SeamWatch.Board.Tests.Booting;

internal sealed class Esp32Bench : Bench
{
    private const double PulseCounts = 1.65 / 2.5 * (1 << 23);

    private readonly Dictionary<string, int> _routes = [];
    private readonly Ads1274Model _adc;
    private (long Conversion, int Counts) _pulse = (-1, 0);

    public Esp32Bench()
        : base("Esp32", 500, Ads1274Model.DelaySamples) =>
        _adc = new Ads1274Model(Clock, Oscillator, (n, channel) => channel < 3 ? Ground.Counts(n, channel) : Pulse(n))
        {
            FirstWord = 6,
        };

    protected override string NodeJsonPath => @"I:\node.json";

    public override void CutAdcPower() => _adc.IsPowered = false;

    public override void RoutePin(int pin, string peripheralSignal) => _routes[peripheralSignal] = pin;

    public override void StartI2s(int frameRateHz, int bufferBytes)
    {
        Assert.Equal(
            (Pins["AdcBitClock"], Pins["AdcWordClock"], Pins["AdcData"]),
            (PinOf("I2S1_BCK"), PinOf("I2S1_WS"), PinOf("I2S1_MDATA_IN")));
        Assert.Equal(Oscillator.NominalHz, frameRateHz / 8.0);
        _adc.DmaBlocks = bufferBytes / 2048;
    }

    public override void ReadI2s(byte[] into) => _adc.Read(into, 0, into.Length);

    public override long CountPulses(int pin) => pin == Pins["AdcFrameClock"] ? _adc.Read() : 0;

    protected override int PinOf(string peripheralSignal) => _routes[peripheralSignal];

    // The runtime's tick is 10 ms.
    protected override double SleepSeconds(int milliseconds) => Math.Ceiling(milliseconds / 10.0) * 0.01;

    /// <summary>A pulse of 100 ms, through a filter that rings as the ADC's does.</summary>
    private int Pulse(long conversion)
    {
        if (conversion != _pulse.Conversion)
        {
            AdcFilter filter = AdcFilter.Steep;
            double input = conversion - Ads1274Model.DelaySamples + filter.DelaySamples;
            double rise = Math.Floor(Oscillator.SecondsAt(input) - FirstPulseSeconds) + FirstPulseSeconds;
            double level = filter.StepResponse(input - Oscillator.SampleAt(rise))
                - filter.StepResponse(input - Oscillator.SampleAt(rise + 0.1));
            _pulse = (conversion, (int)(PulseCounts * level) + 900);
        }

        return _pulse.Counts;
    }
}
