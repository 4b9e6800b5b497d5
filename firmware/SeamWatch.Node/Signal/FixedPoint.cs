namespace SeamWatch.Node.Signal;

/// <summary>The little of <c>Math</c> that the detector needs, in <c>int</c> and <c>long</c> alone.</summary>
internal static class FixedPoint
{
    public static int Clamp(int value, int least, int most) => value < least ? least : value > most ? most : value;

    public static int Saturate(long value) => value > int.MaxValue ? int.MaxValue : (int)value;

    public static int Abs(int value) => value < 0 ? -value : value;

    /// <summary>The square root, rounded down; zero for a negative value.</summary>
    public static int Sqrt(long value)
    {
        if (value <= 0)
        {
            return 0;
        }

        // Newton's steps fall towards the root from any start above it.
        long root = 1L << ((WideLog2Q12(value) >> 13) + 1);
        for (long next = (root + (value / root)) >> 1; next < root; next = (root + (value / root)) >> 1)
        {
            root = next;
        }

        return Saturate(root);
    }

    /// <summary>4096 log2(value), within 0.009 of an octave, for a value from 1 up.</summary>
    public static int Log2Q12(int value)
    {
        // The search for the top bit is written out because AIC calls this twice a sample.
        int octave = value >= 1 << 16 ? 16 : 0;
        int rest = value >> octave;
        if (rest >= 256)
        {
            rest >>= 8;
            octave += 8;
        }

        if (rest >= 16)
        {
            rest >>= 4;
            octave += 4;
        }

        octave += rest >= 4 ? (rest >= 8 ? 3 : 2) : rest >> 1;

        // log2(1 + f) is close to f + 0.347 f (1 - f).
        int fraction = ((value << (30 - octave)) >> 18) - 4096;
        return (octave << 12) + fraction + (fraction * (4096 - fraction) / 11818);
    }

    public static int WideLog2Q12(long value)
    {
        int shift = 0;
        for (; value > int.MaxValue; value >>= 16)
        {
            shift += 16;
        }

        return (shift << 12) + Log2Q12((int)value);
    }
}
