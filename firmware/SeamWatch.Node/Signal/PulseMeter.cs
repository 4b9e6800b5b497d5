namespace SeamWatch.Node.Signal;

/// <summary>
/// Sums a pulse's energy and finds its peak and frequency. It reads the ring for itself, through a high-pass far below
/// the detector's (rate / 1600), so the energy includes what came before the trigger and loses nothing in band.
/// </summary>
internal sealed class PulseMeter(DetectorSettings settings)
{
    /// <summary>Some ADCs stop a few codes short of full scale.</summary>
    public const int ClipCounts = 0x7FFF00;

    /// <summary>A full-scale step squares to 2^54 in 64ths of a count², so a slice's sums cannot overflow.</summary>
    public const int SliceSamples = 64;

    private const int BaselineShift = 8;

    public readonly Background Background = new();

    /// <summary>The next sample to be measured.</summary>
    public long Cursor;

    private long _baselineQ16;
    private long _previous;
    private long _inBand;

    // Peaks are in eighths of a count. The steps' sum is kept in quarters of its size, to fit the longest event.
    private long _energy;
    private long _loudEnergy;
    private long _quarterSteps;
    private long _peak;
    private long _inBandPeak;

    public bool Clipped { get; private set; }

    public int PeakCounts => (int)((_peak + 4) >> 3);

    /// <summary>Starts at the sample that follows the <see cref="Background"/> just measured.</summary>
    public void Begin(long sample)
    {
        Cursor = sample;
        _baselineQ16 = Background.LevelQ16;
        _previous = _inBand = 0;
        Clear();
    }

    /// <summary>Starts another pulse where the last one stopped, on the same background.</summary>
    public void Clear()
    {
        _energy = _loudEnergy = _quarterSteps = _peak = _inBandPeak = 0;
        Clipped = false;
    }

    /// <summary>Measures the next samples, at most <see cref="SliceSamples"/> of them.</summary>
    public void Add(int[] counts, int count)
    {
        long baseline = _baselineQ16, drift = Background.DriftQ16, previous = _previous, inBand = _inBand;
        long peak = _peak, inBandPeak = _inBandPeak, highPassSamples = settings.HighPassSamples;
        long squares = 0, steps = 0;
        for (int index = 0; index < count; index++)
        {
            int raw = counts[index];
            if (raw >= ClipCounts || raw <= -ClipCounts)
            {
                Clipped = true;
            }

            long y = (((long)raw << 16) - baseline) >> 13;
            baseline += (y << (13 - BaselineShift)) + drift;
            squares += y * y;
            if (y > peak || -y > peak)
            {
                peak = y < 0 ? -y : y;
            }

            long step = y - previous;
            previous = y;
            steps += step * step;
            inBand += step - (inBand / highPassSamples);
            if (inBand > inBandPeak || -inBand > inBandPeak)
            {
                inBandPeak = inBand < 0 ? -inBand : inBand;
            }
        }

        _baselineQ16 = baseline;
        _previous = previous;
        _inBand = inBand;
        _peak = peak;
        _inBandPeak = inBandPeak;
        squares = (squares - (count * Background.PowerQ6) + 32) >> 6;
        _energy += squares;
        _loudEnergy += squares;
        _quarterSteps += (steps - (count * Background.StepPowerQ6) + 128) >> 8;
        Cursor += count;
    }

    /// <summary>
    /// As <see cref="Add"/>, at half the cost, for a tail that has sunk into the noise and adds only energy.
    /// </summary>
    public void AddTail(int[] counts, int count)
    {
        long baseline = _baselineQ16, drift = Background.DriftQ16, squares = 0, y = _previous;
        for (int index = 0; index < count; index++)
        {
            y = (((long)counts[index] << 16) - baseline) >> 13;
            baseline += (y << (13 - BaselineShift)) + drift;
            squares += y * y;
        }

        _baselineQ16 = baseline;
        _previous = y;
        _inBand = 0;
        _energy += (squares - (count * Background.PowerQ6) + 32) >> 6;
        Cursor += count;
    }

    /// <param name="noiseRmsQ6">The noise in the detection band, in 64ths of a count.</param>
    public void Describe(Pulse pulse, int noiseRmsQ6)
    {
        // This high-pass lifts all it passes by half of 2^-8, and so the energy by 2^-8.
        pulse.Energy = _energy > 0 ? _energy - (_energy >> BaselineShift) : 0;
        pulse.Peak = PeakCounts;
        pulse.SnrQ8 = FixedPoint.Saturate((_inBandPeak << 11) / (noiseRmsQ6 < 32 ? 32 : noiseRmsQ6));
        pulse.FrequencyHz = FrequencyHz();
        pulse.Clipped = Clipped;
    }

    /// <summary>For a sine, the steps' RMS over the wave's is 2 sin(π f / rate).</summary>
    private int FrequencyHz()
    {
        long wave = FixedPoint.Sqrt(_loudEnergy);
        if (wave == 0)
        {
            return 0;
        }

        long sine = ((long)FixedPoint.Sqrt(_quarterSteps) << 14) / wave;
        sine = sine > 1 << 14 ? 1 << 14 : sine;

        // asin(x) is within 4% of x + x³/6 + x⁹/3, and π is 355/113.
        long cube = (sine * sine * sine) >> 28;
        long angle = sine + (cube / 6) + (((cube * cube * cube) >> 28) / 3);
        return (int)(((angle * settings.SampleRateHz * 113 / 355) + (1 << 13)) >> 14);
    }
}
