// From nanoFramework.Hardware.Esp32 1.6.40.
using SeamWatch.Board.StandIns;

namespace System.Device.Gpio;

internal enum GpioPulsePolarity { Both, Falling, Rising }

internal struct GpioPulseCount
{
    public long Count;
}

internal sealed class GpioPulseCounter(int pinNumberA, int pinNumberB = -1)
{
    private int _countsPerPulse;

    public GpioPulsePolarity Polarity { get; set; }

    public void Start() => _countsPerPulse = pinNumberB >= 0 ? 0 : Polarity == GpioPulsePolarity.Both ? 2 : 1;

    public GpioPulseCount Read() => new() { Count = _countsPerPulse * Hardware.Current.CountPulses(pinNumberA) };
}
