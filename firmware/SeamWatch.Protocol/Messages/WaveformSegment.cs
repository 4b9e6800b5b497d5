namespace SeamWatch.Protocol;

/// <summary>
/// The head of an answer to a waveform command. Groups of samples follow it to the end of the message: each sample
/// is the difference from the one before, folded to a positive number, and a group is as wide as its largest needs.
/// </summary>
internal sealed class WaveformSegment
{
    public const int MaxBytes = 64 * CanFrame.MaxLength;
    public const int GroupSamples = 16;

    /// <summary>A segment ends sooner than this, however well it packs.</summary>
    public const int MaxSamples = 4096;

    private const int CountBits = 5;
    private const int WidthBits = 5;
    private const int WidestDifference = 25;
    private const int SampleOffset = 1 << 23;

    /// <summary>The command's check.</summary>
    public int Echo;

    /// <summary>Of the first sample.</summary>
    public long Ticks;
    public int SampleRateMilliHz;
    public int GainShift;
    public TimeQuality Quality;
    public int Input;

    private readonly int[] _folded = new int[GroupSamples];
    private int _previous;

    /// <summary>Whether one more group, and the mark of the end, are sure to fit.</summary>
    public static bool HasRoom(BitCursor fields) =>
        fields.BitsPut + (2 * CountBits) + WidthBits + (GroupSamples * WidestDifference)
        <= (MaxBytes - MessageCheck.Bytes) * 8;

    public static void WriteEnd(BitCursor fields) => fields.Put(0, CountBits);

    public void WriteHead(BitCursor fields, int firstSample)
    {
        fields.Put(Echo, 32);
        fields.Put(SampleRateMilliHz, 24);
        fields.PutTime(Ticks);
        fields.Put(GainShift, 3);
        fields.Put((int)Quality, 2);
        fields.Put(Input, 3);
        fields.Put(firstSample + SampleOffset, 24);
        _previous = firstSample;
    }

    /// <summary>The first group starts with the first sample again, as a difference of 0.</summary>
    public void WriteGroup(BitCursor fields, int[] samples, int count)
    {
        int[] folded = _folded;
        int previous = _previous;
        int anyBits = 0;
        for (int index = 0; index < count; index++)
        {
            int difference = samples[index] - previous;
            previous += difference;
            anyBits |= folded[index] = (difference << 1) ^ (difference >> 31);
        }

        _previous = previous;
        int width = BitCursor.ExponentOf(anyBits, 0);
        fields.Put(count | (width << CountBits), CountBits + WidthBits);
        fields.PutAll(folded, count, width);
    }

    /// <param name="samples">Of <see cref="MaxSamples"/>.</param>
    /// <returns>The number of samples, or 0 if the message is malformed.</returns>
    public int Read(BitCursor fields, int length, int[] samples)
    {
        const int HeadBits = 152;
        Echo = fields.TakeInt(32);
        SampleRateMilliHz = fields.TakeInt(24);
        Ticks = fields.TakeTime();
        GainShift = fields.TakeInt(3);
        Quality = (TimeQuality)fields.TakeInt(2);
        Input = fields.TakeInt(3);
        int sample = fields.TakeInt(24) - SampleOffset;
        int bitsLeft = ((length - MessageCheck.Bytes) * 8) - HeadBits - CountBits;
        int total = 0;
        for (int count = fields.TakeInt(CountBits); count > 0; count = fields.TakeInt(CountBits))
        {
            int width = fields.TakeInt(WidthBits);
            bitsLeft -= WidthBits + (count * width) + CountBits;
            if (bitsLeft < 0 || width > WidestDifference || total + count > MaxSamples)
            {
                return 0;
            }

            for (; count > 0; count--)
            {
                int folded = fields.TakeInt(width);
                sample += (folded >> 1) ^ -(folded & 1);
                samples[total++] = sample;
            }
        }

        return SampleRateMilliHz is >= 50_000 and <= 5_000_000 ? total : 0;
    }
}
