using System.Numerics;
using System.Numerics.Tensors;

namespace SeamWatch.Analysis.Multiplets;

/// <summary>
/// One channel of one event, filtered, cut to the event with a margin, and measured. Places are in samples.
/// </summary>
internal sealed record EventRecord
{
    public const int SpectrumBins = 128;

    /// <summary>Bare pulses differ mostly in the faint coda that follows them.</summary>
    private const int FewestCycles = 20;

    /// <summary>Bounds the cost of a comparison. So many cycles tell any two events apart.</summary>
    private const int MostCycles = 200;

    public required string Channel { get; init; }

    public required DateTime Start { get; init; }

    public required double RateHz { get; init; }

    /// <summary>With a peak of 1.</summary>
    public required float[] Samples { get; init; }

    /// <summary>The start of the stretch that is compared.</summary>
    public required int From { get; init; }

    /// <summary>Not included.</summary>
    public required int To { get; init; }

    public required double Onset { get; init; }

    /// <summary>
    /// Whether the onset was given. One that was not may be P in a strong record and S in its weak twin.
    /// </summary>
    public required bool IsPicked { get; init; }

    /// <summary>Where half of the energy has come.</summary>
    public required double Middle { get; init; }

    public required double PeriodSamples { get; init; }

    public required double NoisePower { get; init; }

    /// <summary>Duration times bandwidth: about 2 for a lone wavelet, and tens for an event with a coda.</summary>
    public required double Complexity { get; init; }

    /// <summary>
    /// Amplitudes over the eight octaves under Nyquist, of unit length. No shift in time changes them.
    /// </summary>
    public required float[] Spectrum { get; init; }

    public double PeakOverNoise => 1 / Math.Sqrt(NoisePower);

    public DateTime TimeAt(double sample) =>
        Start.AddTicks((long)Math.Round(sample * TimeSpan.TicksPerSecond / RateHz));

    public static EventRecord Cut(RawRecord raw, Transient transient)
    {
        float[] all = transient.Samples;
        (int first, int last) = transient.Holding(0.01, 0.95);
        double period = Period(all.AsSpan(Math.Max(0, first - 2)..Math.Min(all.Length, last + 2)));
        float peak = Transient.Peak(all.AsSpan(transient.From..transient.To));
        double onset = raw.Onset is { } picked
            ? (picked - raw.Start).TotalSeconds * raw.RateHz : FirstSwing(transient, peak);

        int from = (int)Math.Clamp((raw.Onset is null ? first : onset) - period, 0, first);
        int to = (int)Math.Min(
            all.Length, Math.Clamp(last + (4 * period), from + (FewestCycles * period), from + (MostCycles * period)));
        int margin = ((to - from) / 2) + (int)(4 * period);
        int offset = (int)Math.Max(0, Math.Min(from - margin, onset - period));
        float[] samples = all[offset..Math.Min(all.Length, to + margin)];
        TensorPrimitives.Divide(samples, peak, samples);

        ReadOnlySpan<float> window = samples.AsSpan((from - offset)..(to - offset));
        double noisePower = transient.NoisePower / peak / peak;
        Complex[] spectrum = Spectra.Of(window, Math.Max(256, window.Length));
        double[] power = Array.ConvertAll(spectrum[..(spectrum.Length / 2)], Spectra.Power);
        return new EventRecord
        {
            Channel = raw.Channel,
            Start = raw.Start.AddTicks((long)Math.Round(offset * (double)TimeSpan.TicksPerSecond / raw.RateHz)),
            RateHz = raw.RateHz,
            Samples = samples,
            From = from - offset,
            To = to - offset,
            Onset = onset - offset,
            IsPicked = raw.Onset is not null,
            Middle = Math.Min(transient.Reaching(0.5), to - 1) - offset,
            PeriodSamples = period,
            NoisePower = noisePower,
            Complexity = Duration(window, noisePower) * Spread(power) / power.Length,
            Spectrum = ByOctaves(power),
        };
    }

    public EventRecord AtRate(double rateHz)
    {
        double scale = rateHz / RateHz;
        return Resampling.KeepInStep(RateHz, rateHz, Samples.Length) ? this : this with
        {
            RateHz = rateHz,
            Samples = Resampling.ToRate(Samples, RateHz, rateHz),
            From = (int)(From * scale),
            To = (int)Math.Ceiling(To * scale),
            Onset = Onset * scale,
            Middle = Middle * scale,
            PeriodSamples = PeriodSamples * scale,
        };
    }

    /// <summary>That of the sine whose steps are as large, for its size, as these.</summary>
    private static double Period(ReadOnlySpan<float> samples)
    {
        double steps = TensorPrimitives.Distance(samples[1..], samples[..^1]) / TensorPrimitives.Norm(samples);
        return Math.Min(Math.PI / Math.Asin(Math.Min(1, steps / 2)), 4.0 * samples.Length);
    }

    /// <summary>
    /// The filter spreads a little of a strong onset ahead of it, which the share of the peak steps over.
    /// </summary>
    private static int FirstSwing(Transient transient, float peak)
    {
        double level = Math.Clamp(3.5 * Math.Sqrt(transient.NoisePower), 0.04 * peak, peak);
        return Array.FindIndex(transient.Samples, transient.From, sample => Math.Abs(sample) >= level);
    }

    /// <summary>
    /// How many samples the energy above the noise is spread over. A sine's x⁴ averages 1.5 times (x²)².
    /// </summary>
    private static double Duration(ReadOnlySpan<float> window, double noisePower)
    {
        double energy = 0, squares = 0;
        foreach (float sample in window)
        {
            double power = sample * sample;
            energy += power;
            squares += power * power;
        }

        double signal = Math.Max(energy / 4, energy - (noisePower * window.Length));
        return 1.5 * signal * signal / squares;
    }

    /// <summary>How many bins the power is spread over.</summary>
    private static double Spread(double[] power) =>
        Math.Pow(TensorPrimitives.Sum(power), 2) / TensorPrimitives.SumOfSquares(power);

    private static float[] ByOctaves(double[] power)
    {
        double Edge(int bin) => power.Length * Math.Pow(2, 8.0 * (bin - SpectrumBins) / SpectrumBins);
        float[] amplitudes = new float[SpectrumBins];
        for (int bin = 0; bin < SpectrumBins; bin++)
        {
            double low = Edge(bin), high = Edge(bin + 1), sum = 0;
            for (int line = (int)low; line < high; line++)
            {
                sum += power[line] * (Math.Min(high, line + 1) - Math.Max(low, line));
            }

            amplitudes[bin] = (float)Math.Sqrt(sum);
        }

        TensorPrimitives.Divide(amplitudes, Math.Max(float.Epsilon, TensorPrimitives.Norm(amplitudes)), amplitudes);
        return amplitudes;
    }
}
