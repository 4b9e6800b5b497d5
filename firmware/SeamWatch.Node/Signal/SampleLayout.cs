using System;

namespace SeamWatch.Node.Signal;

/// <summary>
/// Where each channel's three bytes lie in a frame as the ADC delivers it, so that nothing is unpacked or copied
/// before the quiet loop. Samples have 24 bits.
/// </summary>
internal sealed class SampleLayout
{
    public const int MaxChannels = 4;
    public const int MaxCounts = 0x7FFFFF;
    public const int MinCounts = -0x800000;

    public readonly int FrameBytes;
    public readonly int Channels;
    public readonly int[] HighOffsets;
    public readonly int[] MiddleOffsets;
    public readonly int[] LowOffsets;

    /// <summary>
    /// What turns a high byte into two's complement by exclusive or: 0x80 for offset binary, otherwise 0.
    /// </summary>
    public readonly int SignFlip;

    public SampleLayout(int frameBytes, int[] highOffsets, int[] middleOffsets, int[] lowOffsets, int signFlip = 0)
    {
        SignFlip = signFlip;
        FrameBytes = frameBytes;
        Channels = highOffsets.Length;
        HighOffsets = highOffsets;
        MiddleOffsets = middleOffsets;
        LowOffsets = lowOffsets;
        if (Channels < 1 || Channels > MaxChannels)
        {
            throw new ArgumentException("A node has 1 to 4 channels.");
        }

        if (!LieInFrame(highOffsets) || !LieInFrame(middleOffsets) || !LieInFrame(lowOffsets))
        {
            throw new ArgumentException("Each channel needs three byte offsets inside the frame.");
        }
    }

    /// <summary>Three bytes a channel, high byte first, with nothing between them.</summary>
    public static SampleLayout Packed(int channels) => BigEndian(3 * channels, 0, 3, channels);

    /// <summary>As <see cref="Packed"/>, but 0x800000 is zero.</summary>
    public static SampleLayout OffsetBinary(int channels) => BigEndian(3 * channels, 0, 3, channels, 0x80);

    public static SampleLayout BigEndian(
        int frameBytes, int firstOffset, int channelStride, int channels, int signFlip = 0)
    {
        int[] high = new int[channels];
        int[] middle = new int[channels];
        int[] low = new int[channels];
        for (int channel = 0; channel < channels; channel++)
        {
            high[channel] = firstOffset + (channel * channelStride);
            middle[channel] = high[channel] + 1;
            low[channel] = high[channel] + 2;
        }

        return new SampleLayout(frameBytes, high, middle, low, signFlip);
    }

    public int Read(byte[] raw, int frameOffset, int channel) =>
        ((sbyte)(raw[frameOffset + HighOffsets[channel]] ^ SignFlip) << 16)
        | (raw[frameOffset + MiddleOffsets[channel]] << 8)
        | raw[frameOffset + LowOffsets[channel]];

    /// <summary>Stores a sample as the ADC would, saturating at full scale.</summary>
    public void Write(byte[] raw, int frameOffset, int channel, int counts)
    {
        counts = FixedPoint.Clamp(counts, MinCounts, MaxCounts);
        raw[frameOffset + HighOffsets[channel]] = (byte)((counts >> 16) ^ SignFlip);
        raw[frameOffset + MiddleOffsets[channel]] = (byte)(counts >> 8);
        raw[frameOffset + LowOffsets[channel]] = (byte)counts;
    }

    private bool LieInFrame(int[] offsets)
    {
        foreach (int offset in offsets)
        {
            if (offset < 0 || offset >= FrameBytes)
            {
                return false;
            }
        }

        return offsets.Length == Channels;
    }
}
