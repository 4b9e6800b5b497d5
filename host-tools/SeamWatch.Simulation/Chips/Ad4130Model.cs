using SeamWatch.Drivers;

namespace SeamWatch.Simulation.Chips;

/// <summary>
/// An AD4130-8 at its registers, with the divider that shows its phase. It converts only when it is set up for the
/// board's wiring. Its FIFO drops the oldest sample when full, and does not store one that ends during a read.
/// </summary>
/// <param name="counts">The value of a conversion, after the ADC's filter.</param>
internal sealed class Ad4130Model(BoardClock clock, Oscillator oscillator, Func<long, int> counts) : ISpi, IPin
{
    /// <summary>
    /// The sinc3 filter's delay: conversion n, stored at time n, shows the input as it was at n - 1.5.
    /// </summary>
    public const double DelaySamples = 1.5;

    private const int AdcControl = 0x01, IoControl = 0x03, Channel0 = 0x09, Config0 = 0x19, Filter0 = 0x21;
    private const int FifoControl = 0x3A, FifoStatus = 0x3B, FifoData = 0x3D;
    private const int WriteError = 0x40, Overrun = 0x04;
    private const int FifoSamples = 256;
    private const double SpiHz = 3_375_000;

    private readonly int[] _registers = new int[64];
    private readonly Queue<int> _fifo = new();
    private long _nextConversion;
    private int _errors;

    public StampedPin WatermarkPin { get; } = new();

    /// <summary>False hides the FIFO's error flags, for a chip that clears them sooner than is thought.</summary>
    public bool ShowsErrors { get; init; } = true;

    public bool IsPowered { get; set; } = true;

    public int SamplesDropped { get; private set; }

    /// <summary>The phase signal, which is high in the second half of each conversion.</summary>
    public bool IsHigh
    {
        get
        {
            clock.Call();
            return oscillator.SampleAt(clock.Seconds) % 1 >= 0.5;
        }

        set => throw new InvalidOperationException("The phase pin is an input.");
    }

    private int Watermark => (byte)(_registers[FifoControl] - 1) + 1;

    private bool IsStreaming =>
        IsPowered
        && (_registers[AdcControl] & 0x633F) == 0x4302
        && _registers[Channel0] == 0x800100
        && (_registers[Config0] & 0x3E) == 0x20
        && _registers[Filter0] >> 12 == 2
        && (_registers[Filter0] & 0x7FF) == Math.Round(2400 / oscillator.NominalHz)
        && _registers[FifoControl] >> 17 == 1;

    /// <summary>Makes the conversions that are due, and with them the edges of the watermark pin.</summary>
    public void CatchUp(bool beingRead = false)
    {
        for (; oscillator.SecondsAt(_nextConversion) <= clock.Seconds; _nextConversion++)
        {
            if (IsStreaming)
            {
                Store(beingRead);
            }
        }
    }

    public void Transfer(byte[] send, byte[] receive, int count)
    {
        clock.Call();
        CatchUp();
        Array.Clear(receive, 0, count);
        int register = send[0] & 0x3F;
        if (!IsPowered || send.AsSpan(0, count).IndexOf([.. Enumerable.Repeat((byte)0xFF, 8)]) >= 0)
        {
            Array.Clear(_registers);
            EmptyFifo();
        }
        else if (send[0] == (0x40 | FifoData))
        {
            ReadFifo(send[1], receive.AsSpan(2, count - 2));
        }
        else if (count - 1 != BytesOf(register))
        {
            throw new InvalidOperationException($"Register {register:X2} is not {count - 1} bytes wide.");
        }
        else if ((send[0] & 0x40) != 0)
        {
            WriteBigEndian(register == FifoStatus ? Status() : _registers[register], receive.AsSpan(1, count - 1));
        }
        else
        {
            _registers[register] = send[1..count].Aggregate(0, (value, next) => (value << 8) | next);
            if ((_registers[FifoControl] & 0x30000) == 0)
            {
                EmptyFifo();
            }
        }
    }

    private static int BytesOf(int register) => register switch
    {
        FifoStatus => 1,
        AdcControl or IoControl or Config0 => 2,
        Channel0 or Filter0 or FifoControl => 3,
        _ => throw new NotSupportedException($"The model lacks register {register:X2}."),
    };

    private static void WriteBigEndian(int value, Span<byte> bytes)
    {
        for (int at = bytes.Length - 1; at >= 0; at--, value >>= 8)
        {
            bytes[at] = (byte)value;
        }
    }

    private int Status() =>
        (ShowsErrors ? _errors : 0) | (_fifo.Count >= Watermark ? 2 : 0) | (_fifo.Count == 0 ? 1 : 0);

    private void Store(bool beingRead)
    {
        if (beingRead || _fifo.Count == FifoSamples)
        {
            SamplesDropped++;
            _errors |= beingRead ? WriteError : Overrun;
            if (beingRead)
            {
                return;
            }

            _fifo.Dequeue();
        }

        _fifo.Enqueue(Math.Clamp(counts(_nextConversion), -0x800000, 0x7FFFFF) + 0x800000);
        bool pinInUse = (_registers[FifoControl] & 0x200) != 0 && _registers[IoControl] >> 8 == 2;
        if (_fifo.Count == Watermark && pinInUse)
        {
            WatermarkPin.Rise(oscillator.SecondsAt(_nextConversion));
        }
    }

    private void ReadFifo(int samples, Span<byte> bytes)
    {
        for (int sample = 0; sample < samples; sample++)
        {
            WriteBigEndian(_fifo.TryDequeue(out int code) ? code : 0, bytes.Slice(3 * sample, 3));
        }

        clock.Advance(8 * (bytes.Length + 2) / SpiHz);
        CatchUp(beingRead: true);
    }

    private void EmptyFifo()
    {
        _fifo.Clear();
        _errors = 0;
    }
}
