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

    private const int LargestPushFrames = 512;

    private readonly SampleRing _ring;
    private readonly PulseQueue _pulses = new();
    private readonly Rejections _rejections = new();
    private readonly ChannelDetector[] _channels;
    private readonly int _sourceFrameBytes;
    private readonly int _backlogFrames;
    private readonly int _ltaSamples;
    private long _safeUpTo;
    private long _idleUntil;
    private int _turn;
    private bool _mute;

    public SignalChain(SampleLayout layout, DetectorSettings settings)
    {
        string? fault = settings.Validate();
        if (fault != null)
        {
            throw new ArgumentException(fault);
        }

        // A fast node is short of time, and a slow one is held to 64 KiB.
        bool fast = settings.SampleRateHz > 1000;
        _ring = new SampleRing(layout, fast ? 4096 : 2048, keepPadding: fast);
        _sourceFrameBytes = layout.FrameBytes;
        _ltaSamples = settings.LtaSamples;
        _backlogFrames = _ring.Frames - ChannelDetector.LookBackSamples;
        _channels = new ChannelDetector[layout.Channels];

        // One picker serves every channel: it starts only once its whole window has come, and so never waits.
        var picker = new OnsetPicker(settings.Picker);
        for (int channel = 0; channel < _channels.Length; channel++)
        {
            _channels[channel] =
                new ChannelDetector(new ChannelSamples(_ring, channel), settings, picker, _pulses, _rejections);
        }
    }

    public long SampleCount => _ring.Count;

    /// <summary>Of the frames that <see cref="TryCopyFrames"/> gives, which have lost any padding.</summary>
    public SampleLayout Layout => _ring.CopyLayout;

    /// <summary>The earliest sample that can still be copied: the ring's oldest, or the first after a gap.</summary>
    public long OldestSample =>
        _ring.Count - _ring.Frames > _ring.RunStart ? _ring.Count - _ring.Frames : _ring.RunStart;

    public int RingFrames => _ring.Frames;

    public int PulsesDropped => _pulses.Dropped;

    public int Glitches => _rejections.Glitches;

    public int Steps => _rejections.Steps;

    public int Hums => _rejections.Hums;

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
        while (_ring.Count + frames > _safeUpTo)
        {
            int part = frames < LargestPushFrames ? frames : LargestPushFrames;
            MakeRoom(part);
            _ring.Append(raw, offset, part);
            offset += part * _sourceFrameBytes;
            frames -= part;
        }

        _ring.Append(raw, offset, frames);
    }

    /// <summary>Does one slice of work; false if there is none until more samples come.</summary>
    public bool Poll()
    {
        long count = _ring.Count;
        if (count < _idleUntil || _mute)
        {
            return false;
        }

        // A channel keeps the turn until it needs more samples, so a pick is never interleaved with another.
        long soonest = long.MaxValue;
        int left = _channels.Length;
        do
        {
            ChannelDetector channel = _channels[_turn];
            if (channel.Due <= count)
            {
                channel.Step();
                return true;
            }

            if (channel.Due < soonest)
            {
                soonest = channel.Due;
            }

            _turn = (_turn + 1) % _channels.Length;
        }
        while (--left > 0);

        _idleUntil = soonest;
        return false;
    }

    /// <summary>Steps over samples that were lost. After a gap longer than LTA the noise is learnt anew.</summary>
    public void Skip(long frames)
    {
        if (frames > 0)
        {
            Flush();
            _ring.Count += frames;
            _ring.RunStart = _ring.Count;
            Restart(relearn: frames > _ltaSamples);
        }
    }

    /// <summary>Forgets the noise, as a change of gain requires. Call it after <see cref="Flush"/>.</summary>
    public void Relearn() => Restart(relearn: true);

    /// <summary>Works through every sample pushed, and closes open pulses as cut short.</summary>
    public void Flush()
    {
        CatchUp();
        for (int channel = 0; channel < _channels.Length && !_mute; channel++)
        {
            _channels[channel].Finish();
        }

        Restart(relearn: false);
    }

    public bool TryTakePulse(Pulse into) => _pulses.TryTake(into);

    /// <summary>The onset of the channel's pulse if one has been picked and is still running, or else -1.</summary>
    public long OpenOnset(int channel) => _channels[channel].OpenOnset;

    /// <summary>The noise in the detection band, in counts.</summary>
    public int NoiseRms(int channel) => _channels[channel].NoiseRms;

    /// <summary>Copies frames natively; false unless the ring holds them all, with no gap since.</summary>
    public bool TryCopyFrames(long firstSample, int frames, byte[] into, int offset)
    {
        if (!_ring.Holds(firstSample, frames))
        {
            return false;
        }

        _ring.CopyFrames(firstSample, frames, into, offset);
        return true;
    }

    private void CatchUp()
    {
        while (Poll())
        {
        }
    }

    private void Restart(bool relearn)
    {
        _idleUntil = 0;
        foreach (ChannelDetector channel in _channels)
        {
            channel.Restart(relearn);
        }
    }

    private void MakeRoom(int frames)
    {
        _safeUpTo = SlowestCursor() + _backlogFrames;
        if (_ring.Count + frames > _safeUpTo)
        {
            Overloads++;
            CatchUp();
        }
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
