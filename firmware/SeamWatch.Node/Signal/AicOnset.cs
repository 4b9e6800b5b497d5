namespace SeamWatch.Node.Signal;

/// <summary>
/// Maeda's form of Akaike's criterion: the onset is the k that best splits n samples into quiet and loud, at the
/// least k log(power before) + (n - k) log(power after). The whole curve, read as a likelihood, gives a fraction of a
/// sample and a spread.
/// </summary>
internal sealed class AicOnset(PickerSettings settings, PickWindow window, long[] powers)
{
    /// <summary>A power from fewer samples than this can be small by chance.</summary>
    private const int LeastQuietSamples = 8;

    private const int LeastLoudSamples = 2;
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

    public int FirstSplit => From + LeastQuietSamples;

    public int SplitsEnd => To - LeastLoudSamples + 1;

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
    }

    public void Evaluate(int from, int to)
    {
        long[] sums = powers;
        long total = sums[To];
        int floor = _floor;
        for (int quiet = from - From, loud = To - from; from < to; from++, quiet++, loud--)
        {
            int before = (int)(sums[from] / quiet);
            int after = (int)((total - sums[from]) / loud);
            int value = _curve[quiet] = after <= before
                ? Excluded
                : (quiet * FixedPoint.Log2Q12(before + floor)) + (loud * FixedPoint.Log2Q12(after + floor));
            if (value < _least)
            {
                _least = value;
            }
        }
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
        for (int split = LeastQuietSamples, end = SplitsEnd - From; split < end; split++)
        {
            int excess = curve[split] - least;
            if (excess < 12 << 15)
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
        SpreadQ8 = FixedPoint.Sqrt((((wideSquares << 16) - (2 * mean * (wideMoment << 8))) / wideWeights) + (mean * mean));
        return true;
    }

    /// <summary>The RMS of the wave from <see cref="From"/> up to an index, or from 64 samples before it if later.</summary>
    public int RmsBefore(int index)
    {
        int start = index - 64 > From ? index - 64 : From;
        return index > start ? FixedPoint.Sqrt((powers[index] - powers[start]) / (index - start)) : 0;
    }

    /// <summary>65536 / 2^x, straight between whole x.</summary>
    private static int HalvedBy(int xQ12) => xQ12 >= 16 << 12 ? 0 : (65536 - ((xQ12 & 4095) << 3)) >> (xQ12 >> 12);
}
