using SeamWatch.Board.StandIns;
using SeamWatch.Drivers;
using SeamWatch.Protocol;
using SeamWatch.Simulation.Chips;

namespace SeamWatch.Board.Tests.Booting;

internal sealed class Stm32Bench : Bench
{
    // As the runtime's ST_STM32F769I_DISCOVERY target fixes them: 16 pins to a port, from port A.
    private static readonly Dictionary<string, int> Routes = new()
    {
        ["SPI2_CLOCK"] = 12,
        ["SPI2_MISO"] = 16 + 14,
        ["SPI2_MOSI"] = 16 + 15,
        ["SPI5_CLOCK"] = 80 + 7,
        ["SPI5_MISO"] = 80 + 8,
        ["SPI5_MOSI"] = 80 + 9,
        ["CAN1_RX"] = 16 + 8,
        ["CAN1_TX"] = 16 + 9,
        ["COM6_RX"] = 32 + 7,
    };

    private readonly Ad4130Model _adc;
    private readonly StampedPin _pps = new();
    private readonly HashSet<int> _interrupts = [];
    private double _nextPulseSeconds = FirstPulseSeconds;

    public Stm32Bench()
        : base("Stm32", 600, Ad4130Model.DelaySamples) =>
        _adc = new Ad4130Model(Clock, Oscillator, conversion => Ground.Counts(conversion, 0));

    /// <summary>The link JP3.</summary>
    public bool SendsOnChip { get; init; }

    public int OnChipStalls { get; private set; }

    protected override string NodeJsonPath => @"D:\node.json";

    public override void CutAdcPower() => _adc.IsPowered = false;

    public override bool ReadPin(int pin) =>
        pin == Pins["AdcPhase"] ? _adc.IsHigh : pin == Pins["CanOnChip"] && SendsOnChip;

    /// <summary>
    /// As the runtime does it: waits up to 100 ms for one of three mailboxes, and then drops the frame.
    /// </summary>
    public override void WriteCan(string controller, int clocksPerBit, int id, byte[] data)
    {
        Assert.Equal((Pins["CanTransmit"], Pins["CanReceive"]), (PinOf($"{controller}_TX"), PinOf($"{controller}_RX")));
        Assert.Equal(SurfaceEnd.BitRate, 54_000_000 / clocksPerBit);
        for (int waited = 0; Surface.Mailboxes.Count == 3; waited++)
        {
            if (waited == 100)
            {
                OnChipStalls++;
                return;
            }

            Clock.Sleep(1);
            Surface.CatchUp(Clock.Seconds);
        }

        var frame = new CanFrame { Id = id, Length = data.Length };
        data.CopyTo(frame.Data, 0);
        Surface.Mailboxes.Enqueue(frame);
    }

    public override void EnableInterrupt(int pin)
    {
        // The ports share sixteen interrupt lines.
        Assert.DoesNotContain(_interrupts, other => other != pin && other % 16 == pin % 16);
        _interrupts.Add(pin);
    }

    protected override int PinOf(string peripheralSignal) => Routes[peripheralSignal];

    // The extra stands for the interpreter's own time in a turn of the loop.
    protected override double SleepSeconds(int milliseconds) => (milliseconds + 4) * 0.001;

    protected override void RaiseInterrupts()
    {
        _adc.CatchUp();
        for (; _nextPulseSeconds <= Clock.Seconds; _nextPulseSeconds++)
        {
            _pps.Rise(_nextPulseSeconds);
        }

        Raise(_adc.WatermarkPin, Pins["AdcWatermark"]);
        Raise(_pps, Pins["Pps"]);
    }

    protected override (string Name, ISpi Chip, int Mode, int HighestHz) Selected(int pin) =>
        pin == Pins["AdcSelect"] ? ("Adc", _adc, 3, 5_000_000) : base.Selected(pin);

    private void Raise(StampedPin source, int pin)
    {
        while (source.TryTake(out long ticks))
        {
            if (_interrupts.Contains(pin))
            {
                Hardware.Interrupt(pin, high: true, ticks);
                Hardware.Interrupt(pin, high: false, ticks + 10_000);
            }
        }
    }
}
