using System;

namespace SeamWatch.Node.Signal;

/// <summary>The latest frames, still as the ADC's bytes: storing a block costs one native copy.</summary>
internal sealed class SampleRing(SampleLayout layout, int frames)
{
    public readonly SampleLayout Layout = layout;

    /// <summary>A power of two, so that a sample's place is its number masked.</summary>
    public readonly int Frames = frames;

    public readonly byte[] Bytes = new byte[frames * layout.FrameBytes];

    /// <summary>The number of the next sample to come.</summary>
    public long Count;

    /// <summary>The first sample since the last gap.</summary>
    public long RunStart;

    /// <summary>Takes as many frames as fit before the ring's end, and says how many.</summary>
    public int Append(byte[] raw, int offset, int frames)
    {
        int slot = (int)Count & (Frames - 1);
        if (frames > Frames - slot)
        {
            frames = Frames - slot;
        }

        int frameBytes = Layout.FrameBytes;
        Array.Copy(raw, offset, Bytes, slot * frameBytes, frames * frameBytes);
        Count += frames;
        return frames;
    }

    public bool Holds(long first, int count) =>
        count >= 0 && first >= RunStart && first >= Count - Frames && first + count <= Count;

    /// <summary>Copies whole frames that the ring <see cref="Holds"/>.</summary>
    public void CopyFrames(long first, int frames, byte[] into, int offset)
    {
        int start = ((int)first & (Frames - 1)) * Layout.FrameBytes;
        int length = frames * Layout.FrameBytes;
        int head = length < Bytes.Length - start ? length : Bytes.Length - start;
        Array.Copy(Bytes, start, into, offset, head);
        if (head < length)
        {
            Array.Copy(Bytes, 0, into, offset + head, length - head);
        }
    }

    /// <summary>Unpacks samples that the ring <see cref="Holds"/>.</summary>
    public void Read(int channel, long first, int count, int[] into, int index)
    {
        byte[] bytes = Bytes;
        int stride = Layout.FrameBytes;
        int high = Layout.HighOffsets[channel];
        int middle = Layout.MiddleOffsets[channel] - high;
        int low = Layout.LowOffsets[channel] - high;
        int slot = (int)first & (Frames - 1);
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
}
