using SeamWatch.Node.Signal;

namespace SeamWatch.Drivers.Adc;

/// <summary>
/// Where the ADS1274's bytes lie in the I2S stream. A conversion is sixteen little-endian words: three that hold four
/// 24-bit samples, high bit first, and thirteen of zeros. Which word comes first depends on where the clock divider
/// stood at the start, and whether each pair arrives swapped depends on the runtime, so both are found from the data.
/// </summary>
internal sealed class TdmFrame(int firstWord, bool pairsSwapped)
{
    private const int Words = 16;
    private const int DataWords = 3;

    // Noise leaves a data word at zero in about one frame of a hundred.
    private const int FramesToCheck = 8;

    /// <summary>How far into the stream's buffer the first frame begins.</summary>
    public int Offset => (firstWord & ~1) * 4;

    /// <summary>Null unless exactly three words are in use, and in an order that the ADC can give.</summary>
    public static TdmFrame? Find(byte[] buffer, int offset, int frames)
    {
        int used = 0;
        for (int word = 0; word < frames * Words; word++)
        {
            used |= IsZero(buffer, offset + (4 * word)) ? 0 : 1 << (word % Words);
        }

        for (int candidate = 0; candidate < 2 * Words; candidate++)
        {
            var frame = new TdmFrame(candidate % Words, candidate >= Words);
            if (frame.UsedWords() == used)
            {
                return frame;
            }
        }

        return null;
    }

    /// <summary>The offset in a frame of a channel's byte: 0 is its high byte, 2 its low one.</summary>
    public int ByteOf(int channel, int significance)
    {
        int sent = (3 * channel) + significance;
        return WordOf(sent / 4) + 3 - (sent % 4);
    }

    public SampleLayout Layout(int channels)
    {
        int[] high = new int[channels];
        int[] middle = new int[channels];
        int[] low = new int[channels];
        for (int channel = 0; channel < channels; channel++)
        {
            high[channel] = ByteOf(channel, 0);
            middle[channel] = ByteOf(channel, 1);
            low[channel] = ByteOf(channel, 2);
        }

        return new SampleLayout(I2sStream.FrameBytes, high, middle, low);
    }

    /// <summary>
    /// Whether the frames that end here are still in place. A glitch in the divider moves the data by two words or
    /// more, which leaves the first or the last data word empty, as a dead ADC does.
    /// </summary>
    public bool Holds(byte[] buffer, int end) =>
        IsUsed(buffer, end + WordOf(0)) && IsUsed(buffer, end + WordOf(DataWords - 1));

    private static bool IsUsed(byte[] buffer, int wordAfterEnd)
    {
        for (int back = 1; back <= FramesToCheck; back++)
        {
            if (!IsZero(buffer, wordAfterEnd - (back * I2sStream.FrameBytes)))
            {
                return true;
            }
        }

        return false;
    }

    private static bool IsZero(byte[] buffer, int at) =>
        (buffer[at] | buffer[at + 1] | buffer[at + 2] | buffer[at + 3]) == 0;

    private int WordOf(int dataWord) => 4 * (((firstWord & 1) + dataWord) ^ (pairsSwapped ? 1 : 0));

    private int UsedWords()
    {
        int used = 0;
        for (int dataWord = 0; dataWord < DataWords; dataWord++)
        {
            used |= 1 << ((Offset + WordOf(dataWord)) / 4 % Words);
        }

        return used;
    }
}
