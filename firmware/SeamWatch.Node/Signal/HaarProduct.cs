namespace SeamWatch.Node.Signal;

/// <summary>
/// Wyżgolik's picker: the product of the moduli of three successive levels of Haar details jumps at an onset, since
/// noise is seldom large on all three at once. The transform is undecimated, and each detail ends at its own sample.
/// </summary>
internal sealed class HaarProduct(PickerSettings settings, PickWindow window, long[] products)
{
    /// <summary>The onset may lie this far before the trigger, so the noise is judged only up to there.</summary>
    private const int GuardSamples = 32;

    private const int NoiseStride = 6;

    private long _largest;
    private long _noise;

    /// <summary>The first index that is searched.</summary>
    public int Start { get; private set; }

    /// <summary>
    /// Takes the geometric mean of the product before the trigger, which a burst in the noise hardly moves.
    /// </summary>
    /// <param name="reachSamples">How far back from the trigger the search is to start.</param>
    public void Begin(int reachSamples)
    {
        // From here on the widest wavelet lies wholly on smoothed samples.
        int whole = (8 * settings.HaarHalfSamples) + window.SmoothingSamples;
        Start = window.Trigger - reachSamples > whole ? window.Trigger - reachSamples : whole;
        int end = window.Trigger - GuardSamples;
        Multiply(whole, end, NoiseStride);
        int total = 0, count = 0;
        for (int index = whole; index < end; index += NoiseStride, count++)
        {
            total += FixedPoint.WideLog2Q12(products[index] + 1);
        }

        int mean = count == 0 ? 0 : total / count;
        _noise = ((1L << (mean >> 12)) >> 4) * (16 + ((mean & 4095) >> 8));
        _largest = 0;
    }

    public void Multiply(int from, int to, int stride)
    {
        long[] sums = window.Sums, into = products;
        int one = settings.HaarHalfSamples, two = 2 * one, four = 4 * one, eight = 8 * one;
        long largest = _largest;
        for (int end = from + 1; end <= to; end += stride)
        {
            long now = sums[end];
            long twoBack = sums[end - two];
            long fourBack = sums[end - four];
            long product = (now + twoBack - (sums[end - one] << 1))
                * (now + fourBack - (twoBack << 1))
                * (now + sums[end - eight] - (fourBack << 1));
            if (product < 0)
            {
                product = -product;
            }

            into[end - 1] = product;
            if (product > largest)
            {
                largest = product;
            }
        }

        _largest = largest;
    }

    /// <summary>The first index where the product stands out both from the noise and against its own peak.</summary>
    public int Neighbourhood()
    {
        int index = Start;
        if (index >= window.Length)
        {
            return window.Trigger;
        }

        // The shares are of one detail, and the product is of three.
        long share = settings.PeakSharePercent;
        long multiple = settings.NoiseMultiple * settings.NoiseMultiple * settings.NoiseMultiple;
        long ofPeak = _largest / 1_000_000 * share * share * share;
        long ofNoise = _noise > _largest / multiple ? _largest : _noise * multiple;
        long level = ofNoise > ofPeak ? ofNoise : ofPeak;
        long[] found = products;
        while (found[index] < level)
        {
            index++;
        }

        return index;
    }
}
