namespace SeamWatch.Node.Signal;

/// <summary>
/// The samples around a trigger, made ready for picking: high-passed, smoothed to the pulse's own scale, and scaled
/// to a fixed peak so that nothing later depends on gain. The steps are called in order, each over the whole window
/// in slices from <c>from</c> up to <c>to</c>.
/// </summary>
internal sealed class PickWindow(PickerSettings settings)
{
    /// <summary>Squares of the wave then fit an <c>int</c>, and a product of three Haar details a <c>long</c>.</summary>
    private const int WavePeak = 1 << 15;

    /// <summary>Smoothing stops before it would take more than this share of the pulse's power.</summary>
    private const int LostPowerPercent = 30;

    public readonly int[] Counts = new int[settings.BeforeSamples + settings.AfterSamples];
    public readonly int[] Wave = new int[settings.BeforeSamples + settings.AfterSamples];

    /// <summary>Running sums, of the samples before each index: first of the high-passed counts, then of the wave.</summary>
    public readonly long[] Sums = new long[settings.BeforeSamples + settings.AfterSamples + 1];

    public long First;
    public int Length;

    /// <summary>The index of the sample that triggered.</summary>
    public int Trigger;

    public int SmoothingSamples;

    private int _peak;

    /// <summary>A one-pole high-pass's outputs add up to its own state, so one array serves as both.</summary>
    public void HighPass(int from, int to)
    {
        int[] counts = Counts;
        long[] sums = Sums;
        long samples = settings.HighPassSamples;
        int origin = counts[0];
        if (from == 0)
        {
            int lead = Length < 8 ? Length : 8;
            long total = 0;
            for (int index = 0; index < lead; index++)
            {
                total += counts[index] - origin;
            }

            sums[0] = total * 4 * samples / lead;
        }

        long sum = sums[from];
        while (from < to)
        {
            sum += ((counts[from] - origin) << 2) - (sum / samples);
            sums[++from] = sum;
        }
    }

    /// <summary>Takes the coarsest Haar approximation that keeps the pulse, so a slow wave sheds fast noise.</summary>
    public void ChooseSmoothing()
    {
        long least = Power(1) / 100 * (100 - LostPowerPercent);
        int width = 1;
        while (width < settings.WidestSmoothingSamples && 2 * width <= Trigger && Power(2 * width) >= least)
        {
            width *= 2;
        }

        SmoothingSamples = width;
        _peak = 1;
    }

    public void Smooth(int from, int to)
    {
        int[] wave = Wave;
        long[] sums = Sums;
        int back = SmoothingSamples - 1;
        int peak = _peak;
        for (; from < to; from++)
        {
            int value = wave[from] = (int)(sums[from + 1] - sums[from < back ? 0 : from - back]);
            if (value > peak || -value > peak)
            {
                peak = value < 0 ? -value : value;
            }
        }

        _peak = peak;
    }

    public void Normalise(int from, int to)
    {
        int[] wave = Wave;
        long[] sums = Sums;
        long peak = _peak;
        long sum = sums[from];
        while (from < to)
        {
            sum += wave[from] = (int)((long)wave[from] * WavePeak / peak);
            sums[++from] = sum;
        }
    }

    public int PeakBetween(int from, int to)
    {
        int[] wave = Wave;
        int peak = 0;
        for (; from < to; from++)
        {
            int value = wave[from];
            if (value > peak || -value > peak)
            {
                peak = value < 0 ? -value : value;
            }
        }

        return peak;
    }

    /// <summary>The power of the pulse under a moving mean, from every third sample.</summary>
    private long Power(int width)
    {
        long[] sums = Sums;
        long power = 0;
        for (int index = Trigger - 8 > width ? Trigger - 8 : width, end = Length; index <= end; index += 3)
        {
            long mean = (sums[index] - sums[index - width]) / width;
            power += mean * mean;
        }

        return power;
    }
}
