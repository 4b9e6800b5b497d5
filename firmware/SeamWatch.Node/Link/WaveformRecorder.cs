using SeamWatch.Node.Settings;
using SeamWatch.Node.Signal;
using SeamWatch.Node.Timing;
using SeamWatch.Protocol;

namespace SeamWatch.Node.Link;

/// <summary>
/// Copies all channels from the sample ring to flash around each pulse, and over any stretch that the surface asks for.
/// </summary>
/// <remarks>
/// An allowance bounds the wear: on average the flash is written over once in two hours at most. Weak pulses are
/// recorded only while more than half of the allowance is left, which keeps the rest for tremors.
/// </remarks>
internal sealed class WaveformRecorder
{
    public const int FramesBefore = 256;
    public const int FramesAfter = 1024;
    public const int SecondsPerPass = 2 * 3600;

    /// <summary>Cleared only where the flash cannot wear out, as in a replay.</summary>
    public bool SparesFlash = true;

    private const int StrongSnrQ8 = 16 << 8;
    private const int CopyBytes = 512;
    private const int WatchFrames = 128;

    private readonly NodeSettings _settings;
    private readonly SignalChain _chain;
    private readonly SampleClock _clock;
    private readonly Outbox _outbox;
    private readonly WaveformBlock _block;
    private readonly byte[] _buffer = new byte[CopyBytes];
    private readonly int _frameBytes;
    private readonly int _blockFrames;
    private readonly int _framesPerSectorEarned;

    // Samples from _cursor up to _until are still to be copied.
    private long _cursor;
    private long _until;
    private long _watchAtSample;
    private int _sector = SectorPool.None;

    // The allowance is full again at this sample; each sector that is used puts that off.
    private long _allowanceFullAtSample;

    public WaveformRecorder(NodeSettings settings, SignalChain chain, SampleClock clock, Outbox outbox)
    {
        _settings = settings;
        _chain = chain;
        _clock = clock;
        _outbox = outbox;
        _block = new WaveformBlock(outbox.Pool, chain.Layout);
        _frameBytes = chain.Layout.FrameBytes;
        _blockFrames = (outbox.Pool.SectorBytes - WaveformBlock.DataOffset) / _frameBytes;
        _framesPerSectorEarned = SecondsPerPass * settings.SampleRateHz / outbox.Pool.Sectors;
    }

    public void OnPulse(Pulse pulse)
    {
        long onset = pulse.OnsetQ16 >> 16;
        if (pulse.SnrQ8 >= StrongSnrQ8 || _cursor < _until || HasAllowance(_outbox.Pool.Sectors / 2))
        {
            long afterFrames = (long)_settings[SettingKey.RecordAfterMilliseconds] * _settings.SampleRateHz / 1000;
            long end = onset + pulse.DurationSamples;
            Want(onset - FramesBefore, end + (afterFrames > FramesAfter ? afterFrames : FramesAfter));
        }
        else
        {
            _outbox.ShedWaveforms++;
        }
    }

    /// <summary>Records as much of a stretch as is still in the ring or yet to come.</summary>
    public void Want(long fromSample, long toSample)
    {
        if (_cursor >= _until)
        {
            long from = fromSample > _chain.OldestSample ? fromSample : _chain.OldestSample;
            if (from >= toSample)
            {
                return;
            }

            _cursor = from > _cursor ? from : _cursor;
        }

        _until = toSample > _until ? toSample : _until;
    }

    /// <summary>Whether samples before this one may yet become readable.</summary>
    public bool IsRecordingBefore(long sample) =>
        _cursor < _until && _cursor - (_sector == SectorPool.None ? 0 : _block.Frames) < sample;

    /// <summary>Copies one slice, erasing at most one sector.</summary>
    public bool Poll(long sampleCount)
    {
        if (sampleCount >= _watchAtSample)
        {
            WatchOpenPulses(sampleCount);
        }

        return _cursor < _until && TryCopy(sampleCount, whole: true);
    }

    /// <summary>Stores what the ring has of the wanted stretch and ends the block, as before a gap.</summary>
    public void Flush()
    {
        while (_cursor < _until && TryCopy(_chain.SampleCount, whole: false))
        {
        }

        Close();
    }

    /// <summary>Flushes, and wants no more.</summary>
    public void Stop()
    {
        Flush();
        _until = _cursor;
    }

    /// <summary>
    /// A pulse is handed over when it ends, by which time a long one's start would have left the ring.
    /// </summary>
    private void WatchOpenPulses(long sampleCount)
    {
        _watchAtSample = sampleCount + WatchFrames;
        for (int channel = 0; channel < _chain.Layout.Channels; channel++)
        {
            long onset = _chain.OpenOnset(channel);
            if (onset >= 0 && sampleCount - onset > _chain.RingFrames / 4)
            {
                Want(onset - FramesBefore, sampleCount + FramesAfter);
            }
        }
    }

    private bool HasAllowance(int sectors) =>
        !SparesFlash || _allowanceFullAtSample - _chain.SampleCount < (long)sectors * _framesPerSectorEarned;

    /// <param name="whole">Wait until there is a full slice to copy.</param>
    private bool TryCopy(long sampleCount, bool whole)
    {
        int frames = CopyBytes / _frameBytes;
        int room = _blockFrames - (_sector == SectorPool.None ? 0 : _block.Frames);
        frames = room < frames ? room : frames;
        frames = _until - _cursor < frames ? (int)(_until - _cursor) : frames;
        if (sampleCount - _cursor < frames)
        {
            frames = (int)(sampleCount - _cursor);
            if (whole || frames <= 0)
            {
                return false;
            }
        }

        if (!_chain.TryCopyFrames(_cursor, frames, _buffer, 0))
        {
            Close();
            _cursor = _chain.OldestSample;
        }
        else if (_sector != SectorPool.None || TryOpen())
        {
            Store(frames);
        }
        else
        {
            _outbox.ShedWaveforms++;
            _cursor += _until - _cursor < _blockFrames ? _until - _cursor : _blockFrames;
        }

        return true;
    }

    private void Store(int frames)
    {
        SectorPool pool = _outbox.Pool;
        int address = (_sector * pool.SectorBytes) + WaveformBlock.DataOffset + (_block.Frames * _frameBytes);
        pool.Flash.Program(address, _buffer, 0, frames * _frameBytes);
        _block.Frames += frames;
        _cursor += frames;
        if (_block.Frames == _blockFrames || _cursor == _until)
        {
            Close();
        }
    }

    private bool TryOpen()
    {
        long startTicks = _clock.ToUtcTicks(_cursor << 16);
        if (!HasAllowance(_outbox.Pool.Sectors) || !_outbox.TryExtend(Outbox.WaveformLane, startTicks))
        {
            return false;
        }

        _allowanceFullAtSample = (_allowanceFullAtSample > _cursor ? _allowanceFullAtSample : _cursor)
            + _framesPerSectorEarned;
        _sector = _outbox.Pool.Tails[Outbox.WaveformLane];
        _block.StartTicks = startTicks;
        _block.Frames = 0;
        _block.SampleRateMilliHz = _settings[SettingKey.SampleRateMilliHz];
        _block.GainShift = _settings.GainShift;
        _block.Quality = _clock.QualityAt(_cursor << 16);
        return true;
    }

    private void Close()
    {
        if (_sector != SectorPool.None)
        {
            _block.Write(_sector);
            _sector = SectorPool.None;
        }
    }
}
