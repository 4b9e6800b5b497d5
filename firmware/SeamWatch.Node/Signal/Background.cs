namespace SeamWatch.Node.Signal;

/// <summary>The record just before a pulse: its level, its drift and the power of its noise.</summary>
internal sealed class Background
{
    /// <summary>From fewer samples than this, the last pulse's noise is the better guess.</summary>
    private const int LeastSamples = 24;

    private const int MostSamples = 128;

    /// <summary>
    /// A steeper slope leaves the ADC's range within 1,024 samples, so it is part of a swing. Carried on through a
    /// pulse, it would overflow the sums.
    /// </summary>
    private const int SteepestDriftQ16 = 1 << 30;

    /// <summary>The level at the sample after those measured, in 65536ths of a count.</summary>
    public long LevelQ16;

    /// <summary>In 65536ths of a count a sample; zero unless it stands clear of the noise.</summary>
    public long DriftQ16;

    /// <summary>The mean square about the level, in 64ths of a count².</summary>
    public long PowerQ6;

    /// <summary>The mean square of the step from one sample to the next, in 64ths of a count².</summary>
    public long StepPowerQ6;

    public void Measure(int[] counts, int length)
    {
        LevelQ16 = (long)counts[0] << 16;
        DriftQ16 = 0;
        int half = (length < MostSamples ? length : MostSamples) / 2;
        if (half == 0)
        {
            return;
        }

        int first = length - (2 * half);
        long early = MeanQ16(counts, first, half);
        long late = MeanQ16(counts, first + half, half);
        LevelQ16 = (early + late) >> 1;
        if (length < LeastSamples)
        {
            return;
        }

        // A slope fitted to mere noise would add to the energy of every pulse, so it must explain half the scatter.
        MeasureScatter(counts, first, length, LevelQ16);
        long changeQ3 = (late - early) >> 13;
        if (changeQ3 * changeQ3 / 3 > PowerQ6 / 2)
        {
            DriftQ16 = (late - early) / half;
            MeasureScatter(counts, first, length, LevelQ16 - (DriftQ16 * ((2 * half) - 1) / 2));
            LevelQ16 += DriftQ16 * ((2 * half) + 1) / 2;
            if (DriftQ16 > SteepestDriftQ16 || DriftQ16 < -SteepestDriftQ16)
            {
                DriftQ16 = 0;
            }
        }
        else
        {
            // The level is itself uncertain, by about half the change between the halves. The scatter about it falls
            // short by that variance, and the pulse's sum, which starts from it, is over by about half as much.
            PowerQ6 += changeQ3 * changeQ3 * 3 / 8;
        }
    }

    private static long MeanQ16(int[] counts, int first, int count)
    {
        int origin = counts[first];
        long sum = (long)-origin * count;
        for (int end = first + count; first < end; first++)
        {
            sum += counts[first];
        }

        return ((long)origin << 16) + ((sum << 16) / count);
    }

    /// <summary>A full-scale step squares to 2^54 in 64ths, so the sums are safe.</summary>
    private void MeasureScatter(int[] counts, int first, int end, long levelQ16)
    {
        long drift = DriftQ16;
        long squares = 0, steps = 0;
        long previous = (((long)counts[first] << 16) - levelQ16) >> 13;
        for (int index = first; index < end; index++)
        {
            long y = (((long)counts[index] << 16) - levelQ16) >> 13;
            levelQ16 += drift;
            squares += y * y;
            previous -= y;
            steps += previous * previous;
            previous = y;
        }

        PowerQ6 = squares / (end - first);
        StepPowerQ6 = steps / (end - first - 1);
    }
}
