using System;

namespace SeamWatch.Node.Signal;

/// <summary>
/// The latest frames, still as the ADC's bytes, so that storing a block costs one native copy. Frames that are mostly
/// padding are trimmed, at one copy a frame, and offset binary is turned into two's complement.
/// </summary>
/// <remarks>
/// Trimming frames as they come saves RAM. Trimming them as they are copied out saves time, since few ever are.
/// </remarks>
internal sealed class SampleRing
{
    /// <summary>Of the stored frames, which is not always the ADC's.</summary>
    public readonly SampleLayout Layout;

    /// <summary>Of the frames that <see cref="CopyFrames"/> gives, which are always trimmed.</summary>
    public readonly SampleLayout CopyLayout;

    /// <summary>A power of two, so that a sample's place is its number masked.</summary>
    public readonly int Frames;

    public readonly byte[] Bytes;

    /// <summary>The number of the next sample to come.</summary>
    public long Count;

    /// <summary>The first sample since the last gap.</summary>
    public long RunStart;

    private readonly SampleLayout _source;
    private readonly int _mask;
    private readonly int _frameBytes;
    private readonly int _firstByte;
    private readonly int _trimmedBytes;
    private readonly bool _trimmedIn;
    private readonly bool _offsetBinary;

    public SampleRing(SampleLayout source, int frames, bool keepPadding = false)
    {
        _source = source;
        Frames = frames;
        _mask = frames - 1;
        int last = 0;
        _firstByte = source.FrameBytes;
        foreach (int[] offsets in new[] { source.HighOffsets, source.MiddleOffsets, source.LowOffsets })
        {
            foreach (int offset in offsets)
            {
                _firstByte = offset < _firstByte ? offset : _firstByte;
                last = offset > last ? offset : last;
            }
        }

        bool padded = source.FrameBytes > 2 * (last + 1 - _firstByte);
        _trimmedBytes = padded ? last + 1 - _firstByte : source.FrameBytes;
        _firstByte = padded ? _firstByte : 0;
        _trimmedIn = padded && !keepPadding;
        _offsetBinary = source.SignFlip != 0;
        CopyLayout = new SampleLayout(
            _trimmedBytes, Trimmed(source.HighOffsets), Trimmed(source.MiddleOffsets), Trimmed(source.LowOffsets));
        Layout = _trimmedIn
            ? CopyLayout
            : new SampleLayout(source.FrameBytes, source.HighOffsets, source.MiddleOffsets, source.LowOffsets);
        _frameBytes = Layout.FrameBytes;
        Bytes = new byte[frames * _frameBytes];
    }

    /// <summary>Stores frames in the ADC's layout: at most <see cref="Frames"/> of them.</summary>
    public void Append(byte[] raw, int offset, int frames)
    {
        int slot = (int)Count & _mask;
        if (slot + frames > Frames)
        {
            int head = Frames - slot;
            Append(raw, offset, head);
            Append(raw, offset + (head * _source.FrameBytes), frames - head);
            return;
        }

        Count += frames;
        int start = slot * _frameBytes;
        int end = start + (frames * _frameBytes);
        if (_trimmedIn)
        {
            CopyTrimmed(raw, offset + _firstByte, Bytes, start, end);
        }
        else
        {
            Array.Copy(raw, offset, Bytes, start, end - start);
        }

        if (_offsetBinary)
        {
            FlipSigns(start, end);
        }
    }

    public bool Holds(long first, int count) =>
        count >= 0 && first >= RunStart && first >= Count - Frames && first + count <= Count;

    /// <summary>Copies whole frames that the ring <see cref="Holds"/>.</summary>
    public void CopyFrames(long first, int frames, byte[] into, int offset)
    {
        int slot = (int)first & _mask;
        if (slot + frames > Frames)
        {
            int head = Frames - slot;
            CopyFrames(first, head, into, offset);
            CopyFrames(first + head, frames - head, into, offset + (head * _trimmedBytes));
        }
        else if (_frameBytes == _trimmedBytes)
        {
            Array.Copy(Bytes, slot * _frameBytes, into, offset, frames * _frameBytes);
        }
        else
        {
            CopyTrimmed(Bytes, (slot * _frameBytes) + _firstByte, into, offset, offset + (frames * _trimmedBytes));
        }
    }

    /// <summary>Unpacks samples that the ring <see cref="Holds"/>.</summary>
    public void Read(int channel, long first, int count, int[] into, int index)
    {
        byte[] bytes = Bytes;
        int stride = _frameBytes;
        int high = Layout.HighOffsets[channel];
        int middle = Layout.MiddleOffsets[channel] - high;
        int low = Layout.LowOffsets[channel] - high;
        int slot = (int)first & _mask;
        while (count > 0)
        {
            int run = count < Frames - slot ? count : Frames - slot;
            int at = (slot * stride) + high;
            for (int end = index + run; index < end; index++)
            {
                into[index] = ((sbyte)bytes[at] << 16) | (bytes[at + middle] << 8) | bytes[at + low];
                at += stride;
            }

            count -= run;
            slot = 0;
        }
    }

    private void CopyTrimmed(byte[] raw, int offset, byte[] bytes, int to, int end)
    {
        int length = _trimmedBytes;
        int stride = _source.FrameBytes;

        // Four at a time, because stepping the two offsets costs the interpreter more than the call does.
        int stride2 = 2 * stride, stride3 = 3 * stride, stride4 = 4 * stride;
        int length2 = 2 * length, length3 = 3 * length, length4 = 4 * length;
        for (int last = end - length4; to <= last; to += length4, offset += stride4)
        {
            Array.Copy(raw, offset, bytes, to, length);
            Array.Copy(raw, offset + stride, bytes, to + length, length);
            Array.Copy(raw, offset + stride2, bytes, to + length2, length);
            Array.Copy(raw, offset + stride3, bytes, to + length3, length);
        }

        for (; to < end; to += length, offset += stride)
        {
            Array.Copy(raw, offset, bytes, to, length);
        }
    }

    private void FlipSigns(int start, int end)
    {
        byte[] bytes = Bytes;
        int flip = _source.SignFlip, length = _frameBytes;
        foreach (int high in Layout.HighOffsets)
        {
            for (int at = start + high; at < end; at += length)
            {
                bytes[at] = (byte)(bytes[at] ^ flip);
            }
        }
    }

    private int[] Trimmed(int[] offsets)
    {
        int[] trimmed = new int[offsets.Length];
        for (int channel = 0; channel < offsets.Length; channel++)
        {
            trimmed[channel] = offsets[channel] - _firstByte;
        }

        return trimmed;
    }
}
