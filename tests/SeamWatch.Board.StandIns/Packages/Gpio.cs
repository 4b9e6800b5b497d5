// From nanoFramework.System.Device.Gpio 1.1.62.
using SeamWatch.Board.StandIns;

namespace System.Device.Gpio;

internal enum PinMode { Input, InputPullDown, InputPullUp, Output }

internal delegate void PinValueChangedEventHandler(object sender, PinValueChangedEventArgs e);

internal class PinValueChangedEventArgs;

internal readonly struct PinValue
{
    private readonly bool _high;

    private PinValue(bool high) => _high = high;

    public static implicit operator PinValue(bool value) => new(value);

    public static explicit operator bool(PinValue value) => value._high;
}

internal sealed class GpioController
{
    public GpioPin OpenPin(int pinNumber, PinMode mode)
    {
        Hardware.Current.OpenPin(pinNumber, mode == PinMode.Output);
        return new GpioPin(pinNumber);
    }
}

internal sealed class GpioPin(int number)
{
    public event PinValueChangedEventHandler ValueChanged
    {
        add => Hardware.Current.EnableInterrupt(number);
        remove => throw new NotSupportedException();
    }

    public PinValue Read() => Hardware.Current.ReadPin(number);

    public void Write(PinValue value) => Hardware.Current.WritePin(number, (bool)value);
}
