// From nanoFramework.System.Device.I2s 1.0.28.
using SeamWatch.Board.StandIns;

namespace System.Device.I2s;

[Flags]
internal enum I2sMode { Master = 1, Slave = 2, Tx = 4, Rx = 8, DacBuiltIn = 16, AdcBuiltIn = 32, Pdm = 64 }

internal enum I2sBitsPerSample { Bit8 = 8, Bit16 = 16, Bit24 = 24, Bit32 = 32 }

internal enum I2sChannelFormat { RightLeft, AllRight, AllLeft, OnlyRight, OnlyLeft }

internal enum I2sCommunicationFormat { I2S = 1, Msb = 3, PcmShort = 4, PcmLong = 12, Max = 13 }

internal sealed class I2sConnectionSettings(int busId)
{
    public int BusId { get; set; } = busId;

    public I2sMode Mode { get; set; } = I2sMode.Pdm;

    public int SampleRate { get; set; }

    public int BufferSize { get; set; } = 10_000;

    public I2sBitsPerSample BitsPerSample { get; set; }

    public I2sChannelFormat ChannelFormat { get; set; }

    public I2sCommunicationFormat CommunicationFormat { get; set; }
}

internal class I2sDevice
{
    public I2sDevice(I2sConnectionSettings settings)
    {
        if (settings is not
            {
                BusId: 1,
                Mode: I2sMode.Master | I2sMode.Rx,
                SampleRate: >= 2451,
                BitsPerSample: I2sBitsPerSample.Bit32,
                ChannelFormat: I2sChannelFormat.RightLeft,
                CommunicationFormat: I2sCommunicationFormat.Msb,
            })
        {
            throw new ArgumentException("With these settings the runtime would not deliver the ADC's bits.");
        }

        Hardware.Current.StartI2s(settings.SampleRate, settings.BufferSize);
    }

    public static I2sDevice Create(I2sConnectionSettings settings) => new(settings);

    public void Read(SpanByte buffer)
    {
        byte[] read = new byte[buffer.Length];
        Hardware.Current.ReadI2s(read);
        new SpanByte(read).CopyTo(buffer);
    }
}
