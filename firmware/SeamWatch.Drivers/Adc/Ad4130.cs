using System;
using SeamWatch.Node.Signal;
using SeamWatch.Node.Timing;
using static SeamWatch.Drivers.Adc.Ad4130Registers;

namespace SeamWatch.Drivers.Adc;

/// <summary>
/// The STM32's front end: one channel of an AD4130-8, through its 256-sample FIFO. The watermark pin rises as the FIFO
/// reaches one block, so each rise's stamp says which conversion that was. Samples are held back until the next rise
/// comes exactly as many conversions later as were read, which proves that none was lost in between.
/// </summary>
internal sealed class Ad4130 : IFrontEnd
{
    public const int SampleRateHz = 600;

    /// <summary>The sinc3 filter shows the input of one and a half conversions before.</summary>
    public const int FilterDelayMicroseconds = 1_500_000 / SampleRateHz;

    private const int MostHeldSamples = 12 * BlockSamples;

    // In hundredths of a sample: two stamps' rounding, and how far crystals 100 ppm apart drift in the longest bridge.
    private const int StampTolerance = 15;
    private const int DriftTolerance = 25;
    private const long LongestBridgeTicks = 4 * TimeSpan.TicksPerSecond;
    private const int MostSpins = 5000;

    private readonly Ad4130Registers _chip;
    private readonly IPin _phase;
    private readonly IEdgeStamps _watermarks;
    private readonly IEdgeStamps _pulses;
    private readonly PpsStampTimer _pps = new(SampleRateHz * 1000);
    private readonly byte[] _held = new byte[MostHeldSamples * SampleBytes];
    private readonly byte[] _proven = new byte[MostHeldSamples * SampleBytes];

    private bool _fifoOn;
    private int _heldSamples;
    private long _nextSample;

    // The last rise, and the conversion that caused it: the last of the first block held.
    private long _riseTicks;
    private long _riseSample;

    // Conversions are counted from the last proven rise, so that false edges cannot drag the count along.
    private long _anchorTicks;
    private long _anchorSample = -1;

    /// <param name="phase">A square wave that falls as each conversion ends.</param>
    public Ad4130(ISpi spi, IClock clock, IPin phase, IEdgeStamps watermarks, IEdgeStamps pulses)
    {
        _chip = new Ad4130Registers(spi);
        _phase = phase;
        _watermarks = watermarks;
        _pulses = pulses;
        if (!_chip.Start(clock))
        {
            Fault = "The ADC does not answer: check its supplies and SPI wiring.";
        }
    }

    public SampleLayout Layout { get; } = SampleLayout.OffsetBinary(1);

    public string? Fault { get; private set; }

    public bool TryRead(SampleBlock into)
    {
        if (Fault != null)
        {
            return false;
        }

        if (!_fifoOn)
        {
            SwitchOn();
            return false;
        }

        return _watermarks.TryTake(out long ticks) && OnRise(ticks, into);
    }

    public bool TryTakePps(out long sampleQ16)
    {
        while (_pulses.TryTake(out long ticks))
        {
            _pps.OnPpsStamp(ticks);
        }

        return _pps.TryTake(out sampleQ16);
    }

    public long SampleNow() => _riseSample + _heldSamples - (BlockSamples / 2);

    // Comes one turn of the main loop after the FIFO was emptied, so that every older rise has been queued by now.
    private void SwitchOn()
    {
        while (_watermarks.TryTake(out _))
        {
        }

        _chip.SwitchFifo(true);
        _fifoOn = true;
    }

    private bool OnRise(long ticks, SampleBlock into)
    {
        long sample = SampleAt(ticks);
        bool anyHeld = _heldSamples > 0;
        bool provesHeld = sample == _riseSample + _heldSamples && ConversionsIn(ticks - _riseTicks) == _heldSamples;
        if (sample < 0 || (anyHeld && !provesHeld))
        {
            GiveUpHeld();
            return false;
        }

        if (anyHeld)
        {
            _pps.OnSampleStamp(sample, ticks);
            HandOverHeld(into);
        }

        if (anyHeld || _anchorSample < 0)
        {
            _anchorTicks = ticks;
            _anchorSample = sample;
        }

        _riseTicks = ticks;
        _riseSample = sample;
        Drain();
        return anyHeld;
    }

    private void HandOverHeld(SampleBlock into)
    {
        long first = _riseSample - BlockSamples + 1;
        Array.Copy(_held, _proven, _heldSamples * SampleBytes);
        into.LostFrames = (int)(first - _nextSample);
        into.Raw = _proven;
        into.Offset = 0;
        into.Frames = _heldSamples;
        _nextSample = first + _heldSamples;
    }

    /// <summary>The conversion that ended at this time, or -1 if none did.</summary>
    private long SampleAt(long ticks)
    {
        if (_anchorSample < 0)
        {
            return BlockSamples - 1;
        }

        if (ticks - _anchorTicks > LongestBridgeTicks)
        {
            Fault = "The ADC's samples could not be counted for 4 s: check its 76.8 kHz clock.";
            return -1;
        }

        long conversions = ConversionsIn(ticks - _anchorTicks);
        return conversions >= BlockSamples ? _anchorSample + conversions : -1;
    }

    /// <summary>-1 unless the time is a whole number of them.</summary>
    private static long ConversionsIn(long elapsedTicks)
    {
        long tolerance = StampTolerance + (DriftTolerance * elapsedTicks / LongestBridgeTicks);
        long hundredths = (elapsedTicks * SampleRateHz * 100 / TimeSpan.TicksPerSecond) + tolerance;
        return hundredths % 100 <= 2 * tolerance ? hundredths / 100 : -1;
    }

    private void Drain()
    {
        _heldSamples = 0;
        int status = _chip.ReadFifoStatus();
        while ((status & (Watermark | Losses)) == Watermark && _heldSamples < MostHeldSamples && AwaitConversion())
        {
            _chip.ReadBlock(_held, _heldSamples * SampleBytes);
            _heldSamples += BlockSamples;
            status = _chip.ReadFifoStatus();
        }

        if ((status & (Watermark | Losses)) != 0 || _heldSamples == 0)
        {
            GiveUpHeld();
        }
    }

    // A conversion that ends while the FIFO is being read is not stored, so a read starts just after one.
    private bool AwaitConversion()
    {
        bool wasHigh = false;
        for (int spin = 0; spin < MostSpins; spin++)
        {
            bool high = _phase.IsHigh;
            if (wasHigh && !high)
            {
                return true;
            }

            wasHigh = high;
        }

        Fault = "The ADC's phase signal is stuck: check its divider.";
        return false;
    }

    private void GiveUpHeld()
    {
        _chip.SwitchFifo(false);
        _heldSamples = 0;
        _fifoOn = false;
    }
}
