using System;
using System.Device.Gpio;
using System.Device.I2s;
using SeamWatch.Drivers;
using SeamWatch.Drivers.Adc;

namespace SeamWatch.Board.Esp32;

internal sealed class I2sPort(int sampleRateHz) : II2s
{
    // The runtime connects the data pin in this mode alone, and keeps every byte in this format alone.
    private readonly I2sDevice _device = I2sDevice.Create(new I2sConnectionSettings(1)
    {
        Mode = I2sMode.Master | I2sMode.Rx,
        CommunicationFormat = I2sCommunicationFormat.Msb,
        BitsPerSample = I2sBitsPerSample.Bit32,
        ChannelFormat = I2sChannelFormat.RightLeft,
        SampleRate = sampleRateHz * Ads1274.I2sFramesPerSample,
        BufferSize = I2sStream.DmaBlocks * I2sStream.BlockBytes,
    });

    public void Read(byte[] into, int offset, int count) => _device.Read(new SpanByte(into, offset, count));
}

internal sealed class PulseCounterPort(GpioPulseCounter counter) : IPulseCounter
{
    public static PulseCounterPort Start(int pin)
    {
        var counter = new GpioPulseCounter(pin) { Polarity = GpioPulsePolarity.Rising };
        counter.Start();
        return new PulseCounterPort(counter);
    }

    public long Read() => counter.Read().Count;
}
