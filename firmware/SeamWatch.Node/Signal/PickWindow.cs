namespace SeamWatch.Node.Signal;

/// <summary>
/// The samples around a trigger, made ready for picking: high-passed, smoothed to the pulse's own scale, and scaled
/// to its peak so that nothing later depends on gain. The steps are called in order, each over the whole window
/// in slices from <c>from</c> up to <c>to</c>.
/// </summary>
/// <param name="filtered">
/// Scratch, as long as <see cref="Sums"/>: the sum of the high-passed counts before each index.
/// </param>
internal sealed class PickWindow(PickerSettings settings, long[] filtered)
{
    /// <summary>
    /// Squares of the wave then fit an <c>int</c>, and a product of three Haar details a <c>long</c>.
    /// </summary>
    private const int WavePeak = 1 << 15;

    /// <summary>Smoothing stops before it would take more than this share of the pulse's power.</summary>
    private const int LostPowerPercent = 30;

    public readonly int[] Counts = new int[settings.BeforeSamples + settings.AfterSamples];
    public readonly int[] Wave = new int[settings.BeforeSamples + settings.AfterSamples];

    /// <summary>The sum of the wave before each index.</summary>
    public readonly long[] Sums = new long[settings.BeforeSamples + settings.AfterSamples + 1];

    public long First;
    public int Length;

    /// <summary>The index of the sample that triggered.</summary>
    public int Trigger;

    public int SmoothingSamples;

    private long _peak;

    /// <summary>A one-pole high-pass's outputs add up to its own state, so one array serves as both.</summary>
    public void HighPass(int from, int to)
    {
        int[] counts = Counts;
        long[] sums = filtered;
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
            _peak = 1;
        }

        long sum = sums[from], most = _peak, least = -_peak;
        while (from < to)
        {
            long y = ((counts[from] - origin) << 2) - (sum / samples);
            sums[++from] = sum += y;
            if (y > most || y < least)
            {
                most = y < 0 ? -y : y;
                least = -most;
            }
        }

        _peak = most;
    }

    /// <summary>Takes the coarsest Haar approximation that keeps the pulse, so a slow wave sheds fast noise.</summary>
    public void ChooseSmoothing()
    {
        int width = settings.NarrowestSmoothingSamples;
        long least = Power(width) / 100 * (100 - LostPowerPercent);
        while (width < settings.WidestSmoothingSamples && 2 * width <= Trigger && Power(2 * width) >= least)
        {
            width *= 2;
        }

        SmoothingSamples = width;
    }

    public void Smooth(int from, int to)
    {
        int[] wave = Wave;
        long[] highPassed = filtered, sums = Sums;
        int width = SmoothingSamples;
        long peak = _peak * width;
        long sum = sums[from];
        while (from < to)
        {
            long value = (highPassed[from + 1] - highPassed[from < width ? 0 : from + 1 - width]) * WavePeak / peak;
            wave[from] = (int)value;
            sums[++from] = sum += value;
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

    /// <summary>The power of the pulse under a moving mean, from every fifth sample.</summary>
    private long Power(int width)
    {
        long[] sums = filtered;
        long power = 0;
        for (int index = Trigger - 8 > width ? Trigger - 8 : width, end = Length; index <= end; index += 5)
        {
            long mean = (sums[index] - sums[index - width]) / width;
            power += mean * mean;
        }

        return power;
    }
}
