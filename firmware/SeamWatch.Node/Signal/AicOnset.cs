namespace SeamWatch.Node.Signal;

/// <summary>
/// Maeda's form of Akaike's criterion: the onset is the k that best splits n samples into quiet and loud, at the
/// least k log(power before) + (n - k) log(power after). The whole curve, read as a likelihood, gives a fraction of a
/// sample and a spread.
/// </summary>
internal sealed class AicOnset(PickerSettings settings, PickWindow window, long[] powers)
{
    /// <summary>The noise before an onset is judged over this stretch.</summary>
    public const int NoiseSamples = 64;

    /// <summary>A power from fewer samples than this can be small by chance.</summary>
    private const int LeastQuietSamples = 8;

    private const int LeastLoudSamples = 2;
    private const int SliceSplits = 48;

    /// <summary>A split whose criterion is this many bits over the least has no weight.</summary>
    private const int NegligibleQ12 = 64 << 12;

    private const int Excluded = int.MaxValue;

    /// <summary>The window's indices that are split: from <see cref="From"/> up to <see cref="To"/>.</summary>
    public int From;
    public int To;

    /// <summary>The first loud sample's index, in 256ths.</summary>
    public int OnsetQ8;

    /// <summary>How widely the likelihood is spread about the onset, in 256ths of a sample.</summary>
    public int SpreadQ8;

    private readonly int[] _curve = new int[settings.AicBeforeSamples + settings.AicAfterSamples];
    private int _floor;
    private int _least;
    private int _next;

    /// <summary>Sums the squares around an index; <c>powers</c> then holds the sum before each index.</summary>
    public void Begin(int around)
    {
        From = FixedPoint.Clamp(around - settings.AicBeforeSamples, 0, window.Length);
        To = FixedPoint.Clamp(around + settings.AicAfterSamples, 0, window.Length);
        int[] wave = window.Wave;
        long[] sums = powers;
        long sum = sums[From] = 0;
        int largest = 0;
        for (int index = From, end = To; index < end;)
        {
            int square = wave[index] * wave[index];
            sums[++index] = sum += square;
            if (square > largest)
            {
                largest = square;
            }
        }

        _floor = 1 + (largest / settings.PrecursorDivisor / settings.PrecursorDivisor);
        _least = Excluded;
        _next = To - From - LeastLoudSamples;
    }

    /// <summary>
    /// Works out a slice of the curve, from its end backwards; true when it is done. Where it is climbing away, already
    /// too high to count, every fourth split is enough to see whether it comes down again.
    /// </summary>
    public bool Evaluate()
    {
        long[] sums = powers;
        int[] curve = _curve;
        int from = From, count = To - from, floor = _floor, least = _least, quiet = _next;
        long total = sums[To];
        for (int left = SliceSplits, last = 0; left > 0 && quiet >= LeastQuietSamples; left--)
        {
            long head = sums[from + quiet];
            int before = (int)(head / quiet);
            int after = (int)((total - head) / (count - quiet));
            int value = after <= before
                ? Excluded
                : (quiet * FixedPoint.Log2Q12(before + floor)) + ((count - quiet) * FixedPoint.Log2Q12(after + floor));
            curve[quiet--] = value;
            if (value < least)
            {
                least = value;
            }
            else if (value > last && value - least >= NegligibleQ12)
            {
                curve[quiet--] = curve[quiet--] = curve[quiet--] = Excluded;
            }

            last = value;
        }

        _least = least;
        _next = quiet;
        return quiet < LeastQuietSamples;
    }

    /// <summary>Reads the onset off the curve; false if the power rises nowhere.</summary>
    public bool Conclude()
    {
        if (_least == Excluded)
        {
            return false;
        }

        // The likelihood halves for each 2 bits of the criterion. Real noise is not white, so the spread is taken
        // from one that halves for each 8.
        long weights = 0, moment = 0, wideWeights = 0, wideMoment = 0, wideSquares = 0;
        int[] curve = _curve;
        int least = _least;
        for (int split = LeastQuietSamples, last = To - From - LeastLoudSamples; split <= last; split++)
        {
            int excess = curve[split] - least;
            if (excess < NegligibleQ12)
            {
                int weight = HalvedBy(excess >> 1);
                weights += weight;
                moment += weight * split;
                weight = HalvedBy(excess >> 3);
                wideWeights += weight;
                wideMoment += weight * split;
                wideSquares += (long)weight * split * split;
            }
        }

        long mean = (moment << 8) / weights;
        OnsetQ8 = (From << 8) + (int)mean;
        SpreadQ8 =
            FixedPoint.Sqrt((((wideSquares << 16) - (2 * mean * (wideMoment << 8))) / wideWeights) + (mean * mean));
        return true;
    }

    /// <summary>The RMS of the wave before an index, over at most <see cref="NoiseSamples"/>.</summary>
    public int RmsBefore(int index)
    {
        int start = index - NoiseSamples > From ? index - NoiseSamples : From;
        return index > start ? FixedPoint.Sqrt((powers[index] - powers[start]) / (index - start)) : 0;
    }

    /// <summary>65536 / 2^x, straight between whole x.</summary>
    private static int HalvedBy(int xQ12) => xQ12 >= 16 << 12 ? 0 : (65536 - ((xQ12 & 4095) << 3)) >> (xQ12 >> 12);
}
