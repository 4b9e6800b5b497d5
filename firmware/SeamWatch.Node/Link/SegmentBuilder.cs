using SeamWatch.Node.Signal;
using SeamWatch.Protocol;

namespace SeamWatch.Node.Link;

/// <summary>
/// Answers a waveform command over several polls: looks back through the stored blocks for the first that has samples
/// in the stretch, then packs as many of them as one message holds.
/// </summary>
internal sealed class SegmentBuilder(SectorPool pool, SampleLayout layout)
{
    public readonly Transfer Transfer = new(WaveformSegment.MaxBytes);

    public bool Busy;

    private const int GroupsPerPoll = 3;

    private readonly SectorHeader _header = new(pool.Flash);
    private readonly WaveformBlock _block = new(pool, layout);
    private readonly WaveformSegment _segment = new();
    private readonly byte[] _raw = new byte[WaveformSegment.GroupSamples * layout.FrameBytes];
    private readonly int[] _samples = new int[WaveformSegment.GroupSamples];

    private int _firstFrameId;
    private long _fromTicks;
    private long _toTicks;

    // The block to look at next, or None once the search is over; and the best so far.
    private int _looking = SectorPool.None;
    private int _found = SectorPool.None;
    private int _foundOrdinal;
    private int _looksLeft;

    // The sector that _block describes.
    private int _blockSector = SectorPool.None;

    private int _frame;
    private int _endFrame;

    private bool Overlaps => _block.FrameAt(_fromTicks) < _block.FrameAt(_toTicks);

    public void Start(int channel, long fromTicks, long toTicks, int echo, int firstFrameId)
    {
        _endFrame = 0;
        _segment.Input = channel;
        _fromTicks = fromTicks;
        _toTicks = toTicks;
        _segment.Echo = echo;
        _firstFrameId = firstFrameId;
        Transfer.Begin();
        Busy = true;
        _looksLeft = pool.Counts[Outbox.WaveformLane];
        _looking = TryGoOn() ? SectorPool.None : pool.Tails[Outbox.WaveformLane];
    }

    /// <summary>Does one slice while <see cref="Busy"/>.</summary>
    /// <returns>False if it has ended with nothing to send.</returns>
    public bool Step()
    {
        if (_looking != SectorPool.None)
        {
            LookBack();
            return true;
        }

        if (_found == SectorPool.None || (_endFrame == 0 && !TryBegin()))
        {
            _found = SectorPool.None;
            return Busy = false;
        }

        for (int group = 0; group < GroupsPerPoll; group++)
        {
            if (_frame == _endFrame || !WaveformSegment.HasRoom(Transfer.Fields))
            {
                Busy = false;
                return TryEnd();
            }

            int count = _endFrame - _frame < WaveformSegment.GroupSamples
                ? _endFrame - _frame
                : WaveformSegment.GroupSamples;
            Unpack(count);
            _segment.WriteGroup(Transfer.Fields, _samples, count);
            _frame += count;
        }

        return true;
    }

    private bool IsLive(int sector) =>
        _header.TryRead(sector) && _header.Lane == Outbox.WaveformLane && !_header.Retired;

    private bool TryReadBlock(int sector)
    {
        _blockSector = _block.TryRead(sector) ? sector : SectorPool.None;
        return _blockSector == sector;
    }

    /// <summary>
    /// A record is fetched in order, so most segments start in the last one's block or at its very end.
    /// </summary>
    private bool TryGoOn()
    {
        // What an unfinished search has found is not known to be the first block.
        int last = _looking == SectorPool.None ? _found : SectorPool.None;
        _found = SectorPool.None;
        if (last == SectorPool.None || last != _blockSector || _fromTicks < _block.StartTicks
            || _fromTicks > _block.TicksAt(_block.Frames))
        {
            return false;
        }

        if (Overlaps)
        {
            _found = last;
            return true;
        }

        int next = pool.Next(last);
        if (next != SectorPool.None && IsLive(next) && _header.Previous == last && TryReadBlock(next) && Overlaps)
        {
            _found = next;
            _foundOrdinal = _header.Ordinal;
        }

        return _found != SectorPool.None;
    }

    private void LookBack()
    {
        int sector = _looking;
        _looking = SectorPool.None;

        // The links are followed unchecked, so the search is bounded by their number and by the flash's size.
        if (_looksLeft-- == 0 || sector >= pool.Flash.SectorCount)
        {
            return;
        }

        bool oldest = sector == pool.Heads[Outbox.WaveformLane];
        if (_block.PeekStartTicks(sector) >= _toTicks)
        {
            _looking = oldest ? SectorPool.None : _header.PeekPrevious(sector);
            return;
        }

        if (!IsLive(sector))
        {
            return;
        }

        if (TryReadBlock(sector))
        {
            bool overlaps = Overlaps;
            if (overlaps)
            {
                _found = sector;
                _foundOrdinal = _header.Ordinal;
            }

            // The time of a block from before the first fix says nothing about the blocks before it.
            if (_block.StartTicks <= _fromTicks && (overlaps || _block.Quality != TimeQuality.Unsynchronised))
            {
                return;
            }
        }

        _looking = oldest ? SectorPool.None : _header.Previous;
    }

    private bool TryBegin()
    {
        if (_blockSector != _found && !TryReadBlock(_found))
        {
            return false;
        }

        _frame = _block.FrameAt(_fromTicks);
        _endFrame = _block.FrameAt(_toTicks);
        _endFrame = _endFrame - _frame > WaveformSegment.MaxSamples ? _frame + WaveformSegment.MaxSamples : _endFrame;
        _segment.Ticks = _block.TicksAt(_frame);
        _segment.SampleRateMilliHz = _block.SampleRateMilliHz;
        _segment.GainShift = _block.GainShift;
        _segment.Quality = _block.Quality;
        Unpack(1);
        _segment.WriteHead(Transfer.Fields, _samples[0]);
        return true;
    }

    private bool TryEnd()
    {
        // The recorder may have taken the sector for newer samples while it was being read.
        if (!IsLive(_found) || _header.Ordinal != _foundOrdinal)
        {
            _found = SectorPool.None;
            return false;
        }

        WaveformSegment.WriteEnd(Transfer.Fields);
        Transfer.End(_firstFrameId);
        return true;
    }

    private void Unpack(int count)
    {
        byte[] raw = _raw;
        int[] samples = _samples;
        int stride = layout.FrameBytes;
        int at = layout.HighOffsets[_segment.Input];
        int middle = layout.MiddleOffsets[_segment.Input] - at;
        int low = layout.LowOffsets[_segment.Input] - at;
        int address = (_found * pool.SectorBytes) + WaveformBlock.DataOffset + (_frame * stride);
        pool.Flash.Read(address, raw, 0, count * stride);
        for (int index = 0; index < count; index++)
        {
            samples[index] = ((sbyte)raw[at] << 16) | (raw[at + middle] << 8) | raw[at + low];
            at += stride;
        }
    }
}
