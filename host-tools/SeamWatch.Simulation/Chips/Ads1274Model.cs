using SeamWatch.Drivers;

namespace SeamWatch.Simulation.Chips;

/// <summary>
/// An ADS1274 with its clock divider, as the ESP32's I2S driver and pulse counter show it. The ADC has no registers:
/// what matters is the stream, and that the driver drops DMA blocks without a word, the oldest when its queue is full
/// and any that end while its interrupt is held up.
/// </summary>
/// <param name="counts">The value of a conversion and channel, after the ADC's filter.</param>
internal sealed class Ads1274Model(BoardClock clock, Oscillator oscillator, Func<long, int, int> counts)
    : II2s, IPulseCounter
{
    /// <summary>The filter's delay: conversion n shows the input as it was at conversion n - 39.</summary>
    public const int DelaySamples = 39;

    private const int WordsPerConversion = 16;
    private const int BlockWords = 512;
    private const int BlockBytes = 4 * BlockWords;
    private const int SilentConversions = 641;

    private readonly Queue<long> _queue = new();
    private long _blocksMade;
    private double _interruptHeldUntil;

    /// <summary>The I2S word in which conversion 0 begins.</summary>
    public int FirstWord { get; set; }

    public bool PairsSwapped { get; init; } = true;

    public int DmaBlocks { get; set; } = 32;

    public bool IsPowered { get; set; } = true;

    /// <summary>Added to each reading of the pulse counter.</summary>
    public Func<long>? CounterError { get; set; }

    public int BlocksDropped { get; private set; }

    /// <summary>Keeps the I2S interrupt from running, as a write to the ESP32's own flash does.</summary>
    public void HoldInterrupt(double seconds)
    {
        CatchUp();
        _interruptHeldUntil = clock.Seconds + seconds;
    }

    public long Read()
    {
        clock.Call();
        double conversions = oscillator.SampleAt(clock.Seconds) - ((double)FirstWord / WordsPerConversion);
        return (long)Math.Floor(conversions) + 1 + (CounterError?.Invoke() ?? 0);
    }

    public void Read(byte[] into, int offset, int count)
    {
        if (count % BlockBytes != 0)
        {
            throw new NotSupportedException("The driver overwrites a block that is left partly read.");
        }

        clock.Call();
        for (int done = 0; done < count; done += BlockBytes)
        {
            for (CatchUp(); _queue.Count == 0; CatchUp())
            {
                clock.Advance(EndOf(_blocksMade) - clock.Seconds + 1e-6);
            }

            Fill(_queue.Dequeue(), into.AsSpan(offset + done, BlockBytes));
            clock.Advance(200e-6);
        }
    }

    private double EndOf(long block) => oscillator.SecondsAt((block + 1.0) * BlockWords / WordsPerConversion);

    private void CatchUp()
    {
        for (; EndOf(_blocksMade) <= clock.Seconds; _blocksMade++)
        {
            if (EndOf(_blocksMade) < _interruptHeldUntil)
            {
                BlocksDropped++;
                continue;
            }

            _queue.Enqueue(_blocksMade);
            if (_queue.Count == DmaBlocks)
            {
                _queue.Dequeue();
                BlocksDropped++;
            }
        }
    }

    private void Fill(long block, Span<byte> bytes)
    {
        for (int word = 0; word < BlockWords; word++)
        {
            (long conversion, long slot) = Math.DivRem((block * BlockWords) + word - FirstWord, WordsPerConversion);
            bool silent = slot is < 0 or > 2 || conversion < SilentConversions || !IsPowered;
            uint bits = silent ? 0 : (uint)(ShiftRegister(conversion) >> (64 - (32 * (int)slot)));
            BitConverter.TryWriteBytes(bytes[(4 * (PairsSwapped ? word ^ 1 : word))..], bits);
        }
    }

    private UInt128 ShiftRegister(long conversion)
    {
        UInt128 bits = 0;
        for (int channel = 0; channel < 4; channel++)
        {
            bits = (bits << 24) | (uint)(Math.Clamp(counts(conversion, channel), -0x800000, 0x7FFFFF) & 0xFFFFFF);
        }

        return bits;
    }
}
