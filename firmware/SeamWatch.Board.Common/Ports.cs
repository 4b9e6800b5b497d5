using System;
using System.Device.Gpio;
using System.Device.Spi;
using System.IO.Ports;
using System.Threading;
using SeamWatch.Drivers;

namespace SeamWatch.Board;

internal sealed class SpiPort(int bus, int selectPin, SpiMode mode, int clockHz) : ISpi
{
    private readonly SpiDevice _device =
        SpiDevice.Create(new SpiConnectionSettings(bus, selectPin) { Mode = mode, ClockFrequency = clockHz });

    public void Transfer(byte[] send, byte[] receive, int count) =>
        _device.TransferFullDuplex(new SpanByte(send, 0, count), new SpanByte(receive, 0, count));
}

internal sealed class PinPort(GpioController gpio, int number, PinMode mode) : IPin
{
    private readonly GpioPin _pin = gpio.OpenPin(number, mode);

    public bool IsHigh
    {
        get => (bool)_pin.Read();
        set => _pin.Write(value);
    }
}

internal sealed class GpsPort(SerialPort port) : ISerial
{
    // Two seconds of a busy receiver. The runtime drops what does not fit, which a checksum then shows.
    private const int BufferBytes = 2048;

    public static GpsPort Open(string name, int baud)
    {
        var port = new SerialPort(name, baud) { ReadBufferSize = BufferBytes };
        port.Open();
        return new GpsPort(port);
    }

    // Asked for more than it holds, the port would wait.
    public int Read(byte[] into)
    {
        int waiting = port.BytesToRead;
        return waiting == 0 ? 0 : port.Read(into, 0, waiting < into.Length ? waiting : into.Length);
    }
}

internal sealed class RuntimeClock : IClock
{
    public long UptimeMilliseconds => Environment.TickCount64;

    public void Sleep(int milliseconds) => Thread.Sleep(milliseconds);
}
