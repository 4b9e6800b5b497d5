using System;

namespace SeamWatch.Node.Signal;

/// <summary>
/// From the ADC's bytes to pulses. <see cref="Push"/> only stores; <see cref="Poll"/> does the work a slice at a time.
/// Every decision hangs on sample numbers alone, so the pulses do not depend on block sizes or on when it is polled.
/// Nothing is allocated after construction.
/// </summary>
internal sealed class SignalChain
{
    /// <summary>The times that polling fell so far behind that <see cref="Push"/> had to catch up itself.</summary>
    public int Overloads;

    private readonly SampleRing _ring;
    private readonly PulseQueue _pulses = new();
    private readonly ChannelDetector[] _channels;
    private readonly int _backlogFrames;
    private long _safeUpTo;
    private bool _mute;

    public SignalChain(SampleLayout layout, DetectorSettings settings)
    {
        string? fault = settings.Validate();
        if (fault != null)
        {
            throw new ArgumentException(fault);
        }

        _ring = new SampleRing(layout, settings.SampleRateHz > 1000 ? 4096 : 2048);
        _backlogFrames = _ring.Frames - ChannelDetector.LookBackSamples;
        _channels = new ChannelDetector[layout.Channels];
        for (int channel = 0; channel < _channels.Length; channel++)
        {
            _channels[channel] = new ChannelDetector(channel, _ring, settings, _pulses);
        }
    }

    public long SampleCount => _ring.Count;

    public SampleLayout Layout => _ring.Layout;

    /// <summary>The earliest sample that can still be copied: the ring's oldest, or the first after a gap.</summary>
    public long OldestSample => _ring.Count - _ring.Frames > _ring.RunStart ? _ring.Count - _ring.Frames : _ring.RunStart;

    public int RingFrames => _ring.Frames;

    public int PulsesDropped => _pulses.Dropped;

    public int Glitches { get; private set; }

    public int Steps { get; private set; }

    public int Hums { get; private set; }

    public int Relearned { get; private set; }

    /// <summary>No pulse still to be taken has an onset before this sample.</summary>
    public long SettledUpTo
    {
        get
        {
            long settled = _pulses.EarliestOr(_ring.Count);
            for (int channel = 0; channel < _channels.Length && !_mute; channel++)
            {
                long earliest = _channels[channel].EarliestOnset;
                settled = earliest < settled ? earliest : settled;
            }

            return settled;
        }
    }

    /// <summary>While set, as during a calibration, samples are kept but nothing is detected.</summary>
    public bool Mute
    {
        get => _mute;
        set
        {
            if (value != _mute)
            {
                Flush();
                _mute = value;
            }
        }
    }

    public void Push(byte[] raw, int offset, int frames)
    {
        while (frames > 0)
        {
            int wanted = frames < 512 ? frames : 512;
            if (_ring.Count + wanted > _safeUpTo)
            {
                MakeRoom(wanted);
            }

            int taken = _ring.Append(raw, offset, wanted);
            offset += taken * _ring.Layout.FrameBytes;
            frames -= taken;
        }
    }

    /// <summary>Does one slice of work; false if there is none until more samples come.</summary>
    public bool Poll()
    {
        if (!_mute)
        {
            foreach (ChannelDetector channel in _channels)
            {
                if (channel.Step(false))
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>Steps over samples that were lost.</summary>
    public void Skip(long frames)
    {
        if (frames > 0)
        {
            Flush();
            _ring.Count += frames;
            _ring.RunStart = _ring.Count;
            Restart();
        }
    }

    /// <summary>Works through every sample pushed, and closes open pulses as cut short.</summary>
    public void Flush()
    {
        for (int channel = 0; channel < _channels.Length && !_mute; channel++)
        {
            while (_channels[channel].Step(true))
            {
            }
        }

        Restart();
    }

    public bool TryTakePulse(Pulse into) => _pulses.TryTake(into);

    /// <summary>The onset of the channel's pulse if one has been picked and is still running, or else -1.</summary>
    public long OpenOnset(int channel) => _channels[channel].OpenOnset;

    /// <summary>The noise in the detection band, in counts.</summary>
    public int NoiseRms(int channel) => _channels[channel].NoiseRms;

    /// <summary>Copies raw counts; false unless the ring holds them all, with no gap since.</summary>
    public bool TryCopy(int channel, long firstSample, int count, int[] into)
    {
        if (!_ring.Holds(firstSample, count))
        {
            return false;
        }

        _ring.Read(channel, firstSample, count, into, 0);
        return true;
    }

    /// <summary>As <see cref="TryCopy"/>, but every channel, as the ADC's bytes, for the price of a native copy.</summary>
    public bool TryCopyFrames(long firstSample, int frames, byte[] into, int offset)
    {
        if (!_ring.Holds(firstSample, frames))
        {
            return false;
        }

        _ring.CopyFrames(firstSample, frames, into, offset);
        return true;
    }

    private void Restart()
    {
        foreach (ChannelDetector channel in _channels)
        {
            channel.Restart();
        }
    }

    private void MakeRoom(int frames)
    {
        if (_ring.Count + frames > SlowestCursor() + _backlogFrames)
        {
            Overloads++;
            while (Poll())
            {
            }
        }

        _safeUpTo = SlowestCursor() + _backlogFrames;
    }

    private long SlowestCursor()
    {
        long slowest = _ring.Count;
        for (int channel = 0; channel < _channels.Length && !_mute; channel++)
        {
            slowest = _channels[channel].Cursor < slowest ? _channels[channel].Cursor : slowest;
        }

        return slowest;
    }
}
