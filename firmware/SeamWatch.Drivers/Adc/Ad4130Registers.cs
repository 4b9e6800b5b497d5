using System;

namespace SeamWatch.Drivers.Adc;

/// <summary>The AD4130-8's registers, set up for one channel that streams through the FIFO at 600 Hz.</summary>
internal sealed class Ad4130Registers(ISpi spi)
{
    public const int BlockSamples = 32;
    public const int SampleBytes = 3;
    public const int BlockBytes = BlockSamples * SampleBytes;

    /// <summary>FIFO status: a block is waiting.</summary>
    public const int Watermark = 0x02;

    /// <summary>FIFO status: a conversion was not stored, a read failed, or the FIFO overran.</summary>
    public const int Losses = 0x40 | 0x20 | 0x04;

    private const int ReadBit = 0x40;
    private const int AdcControl = 0x01;
    private const int IoControl = 0x03;
    private const int Channel0 = 0x09;
    private const int Config0 = 0x19;
    private const int Filter0 = 0x21;
    private const int FifoControl = 0x3A;
    private const int FifoStatus = 0x3B;
    private const int FifoData = 0x3D;

    // Bipolar (offset binary), four-wire SPI, the internal 2.5 V reference, and 76.8 kHz from the CLK pin.
    private const int Control = (1 << 14) | (1 << 9) | (1 << 8) | 2;
    private const int IdleMode = 4 << 2;
    private const int ContinuousMode = 0;
    private const int InterruptOnP2 = 2 << 8;
    private const int Ain0AgainstAin1 = (1 << 23) | (0 << 13) | (1 << 8);
    private const int InternalReferenceGainOne = 2 << 4;
    private const int Sinc3At600Hz = (2 << 12) | (2400 / Ad4130.SampleRateHz);
    private const int WatermarkInterrupt = (1 << 9) | BlockSamples;
    private const int Streaming = 2 << 16;

    private const int ResetMilliseconds = 5;

    private readonly byte[] _send = new byte[2 + BlockBytes];
    private readonly byte[] _receive = new byte[2 + BlockBytes];

    /// <summary>
    /// Resets the chip and starts it converting, with the FIFO off. False if it does not keep a setting.
    /// </summary>
    public bool Start(IClock clock)
    {
        byte[] reset = { 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF };
        spi.Transfer(reset, _receive, reset.Length);
        clock.Sleep(ResetMilliseconds);
        return Set(AdcControl, 2, Control | IdleMode)
            && Set(IoControl, 2, InterruptOnP2)
            && Set(Channel0, 3, Ain0AgainstAin1)
            && Set(Config0, 2, InternalReferenceGainOne)
            && Set(Filter0, 3, Sinc3At600Hz)
            && Set(FifoControl, 3, 0)
            && Set(AdcControl, 2, Control | ContinuousMode);
    }

    /// <summary>Switching the FIFO off empties it. The conversions go on.</summary>
    public void SwitchFifo(bool on) => Write(FifoControl, 3, WatermarkInterrupt | (on ? Streaming : 0));

    public int ReadFifoStatus() => Read(FifoStatus, 1);

    public void ReadBlock(byte[] into, int offset)
    {
        _send[0] = ReadBit | FifoData;
        _send[1] = BlockSamples;
        spi.Transfer(_send, _receive, 2 + BlockBytes);
        Array.Copy(_receive, 2, into, offset, BlockBytes);
    }

    private bool Set(int register, int bytes, int value)
    {
        Write(register, bytes, value);
        return Read(register, bytes) == value;
    }

    private void Write(int register, int bytes, int value)
    {
        _send[0] = (byte)register;
        for (int at = 1; at <= bytes; at++)
        {
            _send[at] = (byte)(value >> (8 * (bytes - at)));
        }

        spi.Transfer(_send, _receive, 1 + bytes);
    }

    private int Read(int register, int bytes)
    {
        _send[0] = (byte)(ReadBit | register);
        spi.Transfer(_send, _receive, 1 + bytes);
        int value = 0;
        for (int at = 1; at <= bytes; at++)
        {
            value = (value << 8) | _receive[at];
        }

        return value;
    }
}
