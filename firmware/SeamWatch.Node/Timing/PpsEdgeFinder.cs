using System;

namespace SeamWatch.Node.Timing;

/// <summary>
/// Times the rising edges of a PPS that is wired to a spare ADC channel. The ADC's filter spreads an edge over a few
/// samples, and the centre of that rise gives its time to a small fraction of one, with the same delay as
/// the geophones.
/// </summary>
/// <remarks>
/// The step must be at least 1/16 of full scale without clipping, and stay up for 20 ms and 10 samples more. Between
/// edges only the high byte of one frame in every few is read.
/// </remarks>
internal sealed class PpsEdgeFinder
{
    private const int LeastStepCounts = 1 << 19;

    // In the high byte. An edge may be shared between two probes, and each is rounded down.
    private const int LeastProbeRise = 3;

    // The rise is weighed evenly this far either side of its steepest point, then tapered to nothing. The taper is
    // binomial, and so cancels a steep filter's ringing at half the sample rate.
    private const int FlatSamples = 3;
    private const int TaperSamples = 4;
    private const int Reach = FlatSamples + TaperSamples + 2;

    private readonly int[] _taper = { 15, 11, 5, 1 };
    private readonly int _frameBytes;
    private readonly int _high;
    private readonly int _middle;
    private readonly int _low;
    private readonly int _stride;

    // The last frames of earlier blocks. Frames are counted from the start of the block at hand, so these are negative.
    private readonly byte[] _tail;
    private readonly int _tailFrames;
    private byte[] _block;
    private int _blockOffset;
    private long _blockSample;

    private int _probe;
    private int _level;
    private long _edgeQ16;
    private bool _hasEdge;

    public PpsEdgeFinder(int sampleRateHz, int frameBytes, int highOffset, int middleOffset, int lowOffset)
    {
        _frameBytes = frameBytes;
        _high = highOffset;
        _middle = middleOffset;
        _low = lowOffset;
        _stride = sampleRateHz < 800 ? sampleRateHz / 50 : 16;
        _tailFrames = _stride + (2 * Reach) + 1;
        _block = _tail = new byte[_tailFrames * frameBytes];
        Skip(0);
    }

    /// <summary>Takes under a second of frames: only the last edge among them is kept.</summary>
    public void Push(byte[] raw, int offset, int frames)
    {
        _block = raw;
        _blockOffset = offset;
        int probe = _probe;
        int level = _level;
        int stride = _stride;
        int frameBytes = _frameBytes;
        int high = _high;
        for (int end = frames - Reach; probe < end; probe += stride)
        {
            int next = (sbyte)(probe < 0
                ? _tail[((_tailFrames + probe) * frameBytes) + high]
                : raw[offset + (probe * frameBytes) + high]);
            if (next - level >= LeastProbeRise)
            {
                Measure(Steepest(probe - stride, probe));
            }

            level = next;
        }

        _probe = probe - frames;
        _level = level;
        _blockSample += frames;
        KeepTail(frames);
    }

    /// <summary>Passes over lost frames. An edge too near them is lost too, never mistimed.</summary>
    public void Skip(long frames)
    {
        _blockSample += frames;
        _probe = Reach;
        _level = sbyte.MaxValue;
    }

    public bool TryTake(out long sampleQ16)
    {
        bool had = _hasEdge;
        sampleQ16 = _edgeQ16;
        _hasEdge = false;
        return had;
    }

    /// <summary>
    /// The frame, from <paramref name="first"/> to before <paramref name="end"/>, that begins the largest rise.
    /// </summary>
    private int Steepest(int first, int end)
    {
        int steepest = first;
        int largest = int.MinValue;
        int counts = Counts(first);
        for (int frame = first; frame < end; frame++)
        {
            int next = Counts(frame + 1);
            if (next - counts > largest)
            {
                largest = next - counts;
                steepest = frame;
            }

            counts = next;
        }

        return steepest;
    }

    private void Measure(int steepest)
    {
        const int FlatWeight = 16;
        const int Half = FlatSamples + TaperSamples;
        long rise = 0;
        long moment = 0;
        int counts = Counts(steepest - Half);
        for (int away = -Half; away <= Half; away++)
        {
            int distance = away < 0 ? -away : away;
            int next = Counts(steepest + away + 1);
            long weighed =
                (long)(next - counts) * (distance <= FlatSamples ? FlatWeight : _taper[distance - FlatSamples - 1]);
            rise += weighed;
            moment += weighed * away;
            counts = next;
        }

        // A spike has no net rise. The foot or shoulder of an edge has its centre elsewhere, and another
        // probe times it.
        if (rise >= LeastStepCounts * FlatWeight * 15L / 16 && moment * 4 < rise * 3 && moment * -4 < rise * 3)
        {
            long edgeQ16 = ((_blockSample + steepest) << 16) + 0x8000 + ((moment << 16) / rise);
            if (edgeQ16 - _edgeQ16 > Reach << 16)
            {
                _edgeQ16 = edgeQ16;
                _hasEdge = true;
            }
        }
    }

    private int Counts(int frame)
    {
        byte[] bytes = frame < 0 ? _tail : _block;
        int at = frame < 0 ? (_tailFrames + frame) * _frameBytes : _blockOffset + (frame * _frameBytes);
        return ((sbyte)bytes[at + _high] << 16) | (bytes[at + _middle] << 8) | bytes[at + _low];
    }

    private void KeepTail(int frames)
    {
        int fresh = (frames < _tailFrames ? frames : _tailFrames) * _frameBytes;
        if (fresh < _tail.Length)
        {
            Array.Copy(_tail, fresh, _tail, 0, _tail.Length - fresh);
        }

        Array.Copy(_block, _blockOffset + (frames * _frameBytes) - fresh, _tail, _tail.Length - fresh, fresh);
    }
}
