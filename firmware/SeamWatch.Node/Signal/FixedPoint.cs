namespace SeamWatch.Node.Signal;

/// <summary>The little of <c>Math</c> that the detector needs, in <c>int</c> and <c>long</c> alone.</summary>
internal static class FixedPoint
{
    public static int Clamp(int value, int least, int most) => value < least ? least : value > most ? most : value;

    public static int Saturate(long value) => value > int.MaxValue ? int.MaxValue : (int)value;

    /// <summary>The square root, rounded down; zero for a negative value.</summary>
    public static int Sqrt(long value)
    {
        if (value <= 0)
        {
            return 0;
        }

        // Newton's steps fall towards the root from any start above it.
        long root = 1L << ((Log2Q12(value) >> 13) + 1);
        for (long next = (root + (value / root)) >> 1; next < root; next = (root + (value / root)) >> 1)
        {
            root = next;
        }

        return Saturate(root);
    }

    /// <summary>4096 log2(value), within 0.008 of an octave, for a value from 1 up.</summary>
    public static int Log2Q12(long value)
    {
        int octave = 0;
        for (int step = 32; step > 0; step >>= 1)
        {
            if (value >> (octave + step) != 0)
            {
                octave += step;
            }
        }

        // log2(1 + f) is close to f + 0.3466 f (1 - f).
        int fraction = (int)((value << (62 - octave)) >> 50) - 4096;
        return (octave << 12) + fraction + ((((fraction * (4096 - fraction)) >> 12) * 1420) >> 12);
    }
}
