namespace SeamWatch.Node.Signal;

/// <summary>
/// Wyżgolik's picker: the product of the moduli of three successive levels of Haar details jumps at an onset, since
/// noise is seldom large on all three at once. The transform is undecimated, and each detail ends at its own sample.
/// </summary>
internal sealed class HaarProduct(PickerSettings settings, PickWindow window, long[] products)
{
    /// <summary>The onset may lie this far before the trigger, so the noise is judged only up to there.</summary>
    private const int GuardSamples = 32;

    private const int NoiseStride = 4;

    private long _largest;

    /// <summary>The first index at which the widest wavelet lies wholly on smoothed samples.</summary>
    public int Start => (8 * settings.HaarHalfSamples) + window.SmoothingSamples;

    public void Multiply(int from, int to)
    {
        long[] sums = window.Sums;
        long[] into = products;
        int one = settings.HaarHalfSamples;
        int two = 2 * one;
        int four = 4 * one;
        int eight = 8 * one;
        long largest = from == Start ? 0 : _largest;
        while (from < to)
        {
            long now = sums[++from];
            long twoBack = sums[from - two];
            long fourBack = sums[from - four];
            long product = (now + twoBack - (2 * sums[from - one]))
                * (now + fourBack - twoBack - twoBack)
                * (now + sums[from - eight] - fourBack - fourBack);
            product = into[from] = product < 0 ? -product : product;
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
        if (window.Length <= Start)
        {
            return window.Trigger;
        }

        long share = settings.PeakSharePercent;
        long level = _largest / 1_000_000 * share * share * share;
        long noise = NoiseLevel();
        long multiple = settings.NoiseMultiple * settings.NoiseMultiple * settings.NoiseMultiple;
        noise = noise > _largest / multiple ? _largest : noise * multiple;
        level = noise > level ? noise : level;

        long[] found = products;
        int index = Start + 1;
        while (found[index] < level)
        {
            index++;
        }

        return index - 1;
    }

    /// <summary>The geometric mean, which a burst in the noise hardly moves.</summary>
    private long NoiseLevel()
    {
        int total = 0;
        int count = 0;
        for (int index = Start + 1; index < window.Trigger - GuardSamples; index += NoiseStride)
        {
            total += FixedPoint.WideLog2Q12(products[index] + 1);
            count++;
        }

        int mean = count == 0 ? 0 : total / count;
        return ((1L << (mean >> 12)) >> 4) * (16 + ((mean & 4095) >> 8));
    }
}
