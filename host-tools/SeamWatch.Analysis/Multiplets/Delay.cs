using System.Numerics;
using System.Numerics.Tensors;
using MathNet.Numerics.IntegralTransforms;

namespace SeamWatch.Analysis.Multiplets;

/// <summary>
/// How much later a waveform sits in one record than in another, from the slope of the cross-spectrum's phase
/// (Leśniak, eq. 2). Correlation takes out the whole samples first, so the phase that is left cannot wrap.
/// </summary>
/// <param name="Samples">Each record counted from its own first sample.</param>
/// <param name="Coherence">From 0 to 1: the cross-spectrum, summed at this delay, over the records' powers.</param>
/// <param name="ErrorSamples">One standard deviation, from the scatter of the phase.</param>
internal readonly record struct Delay(double Samples, double Coherence, double ErrorSamples)
{
    private const int Rounds = 3;
    private const double TaperedShare = 0.15;

    /// <summary>Of two whole records at one rate, wherever the waveform lies in them. Null if either is flat.</summary>
    public static Delay? Between(float[] a, float[] b)
    {
        Transient? inA = Clear(Transient.Find(a)), inB = Clear(Transient.Find(b));
        if (inA is null || inB is null)
        {
            // No event stands out, as in a stretch of vibration: all but the drift is signal.
            (a, b) = (new OctaveBands(a).Mix((_, _) => 1), new OctaveBands(b).Mix((_, _) => 1));
            return Refine(a, b, 0, a.Length, WholeLag(a, b));
        }

        (int from, int to) = inA.Holding(0.002, 0.98);
        int margin = 8 + ((to - from) / 2);
        return Refine(inA.Samples, inB.Samples, from - margin, to + margin, WholeLag(inA.Samples, inB.Samples));
    }

    /// <summary>
    /// Of a stretch of <paramref name="a"/>, given its lag to within a sample. Null if there is nothing to fit.
    /// </summary>
    public static Delay? Refine(float[] a, float[] b, int from, int to, int lag)
    {
        from = Math.Max(from, Math.Max(0, -lag));
        int length = Math.Min(to, Math.Min(a.Length, b.Length - lag)) - from;
        if (length < 8)
        {
            return null;
        }

        Complex[] first = Tapered(a.AsSpan(from, length), 0);
        var delay = default(Delay);
        for (int round = 0; round < Rounds; round++)
        {
            // The taper moves with the waveform; one that stood still would pull the delay towards nought.
            delay = FitPhase(first, Tapered(b.AsSpan(from + lag, length), delay.Samples), delay.Samples, length);
        }

        return double.IsFinite(delay.Samples) ? delay with { Samples = lag + delay.Samples } : null;
    }

    /// <summary>Null for a chance swell of the noise, or for the ringing at a record's ends.</summary>
    private static Transient? Clear(Transient? found) =>
        found is not null && Transient.Peak(found.Samples) > 5 * Math.Sqrt(found.NoisePower)
        && (double)found.Reaching(0.5) / found.Samples.Length is > 0.02 and < 0.98
            ? found
            : null;

    private static int WholeLag(float[] a, float[] b)
    {
        Complex[] first = Spectra.Of(a, a.Length + b.Length), products = Spectra.Of(b, a.Length + b.Length);
        int length = products.Length;
        for (int bin = 0; bin < length; bin++)
        {
            products[bin] *= Complex.Conjugate(first[bin]);
        }

        Fourier.Inverse(products, FourierOptions.Matlab);
        double At(int lag) => products[(lag + length) % length].Real;
        return Enumerable.Range(1 - a.Length, a.Length + b.Length - 1)
            .MaxBy(lag => Correlation.Crest(At(lag - 1), At(lag), At(lag + 1)).Height);
    }

    private static Complex[] Tapered(ReadOnlySpan<float> samples, double shift)
    {
        float[] taper = new float[samples.Length];
        for (int index = 0; index < taper.Length; index++)
        {
            double fromEnd = Math.Min(index - shift, taper.Length - 1 - (index - shift));
            double risen = Math.Clamp(fromEnd / (TaperedShare * taper.Length), 0, 1);
            taper[index] = (float)(0.5 - (0.5 * double.CosPi(risen)));
        }

        float mean = TensorPrimitives.Dot(samples, taper) / TensorPrimitives.Sum(taper);
        float[] tapered = new float[samples.Length];
        TensorPrimitives.AddMultiply(samples, -mean, taper, tapered);
        return Spectra.Of(tapered, 32);
    }

    /// <summary>
    /// Weighted least squares of the phase that is left at a trial delay, on frequency, through the origin.
    /// </summary>
    private static Delay FitPhase(Complex[] a, Complex[] b, double trial, int length)
    {
        int bins = a.Length / 2;
        double Radians(int bin) => Math.PI * bin / bins;
        Complex[] cross = [.. Enumerable.Range(0, bins)
            .Select(bin => Complex.Conjugate(a[bin]) * b[bin] * Complex.FromPolarCoordinates(1, Radians(bin) * trial))];
        double moment = 0, inertia = 0, scatter = 0, squaredLeverage = 0;
        for (int bin = 1; bin < bins; bin++)
        {
            double coherence = SquaredCoherence(a, b, cross, bin), phase = cross[bin].Phase;
            double weight = cross[bin].Magnitude * coherence * coherence;
            double leverage = weight * Radians(bin) * Radians(bin);
            moment += weight * Radians(bin) * phase;
            inertia += leverage;
            scatter += Math.Pow(weight * Radians(bin) * phase, 2);
            squaredLeverage += leverage * leverage;
        }

        // Padding makes neighbouring bins repeat each other, and the fit itself uses one up.
        double independent = Math.Max(1.5, inertia * inertia / squaredLeverage * length / a.Length);
        double error = Math.Sqrt(scatter * a.Length / length * independent / (independent - 1)) / inertia;
        double powers = Math.Sqrt(a.Take(bins).Sum(Spectra.Power) * b.Take(bins).Sum(Spectra.Power));
        return new Delay(trial - (moment / inertia), Math.Clamp(cross.Sum(value => value.Real) / powers, 0, 1), error);
    }

    /// <summary>Over a bin and its neighbours: one bin alone is always fully coherent.</summary>
    private static double SquaredCoherence(Complex[] a, Complex[] b, Complex[] cross, int bin)
    {
        Complex sum = 0;
        double powerA = 0, powerB = 0;
        for (int near = Math.Max(1, bin - 3); near <= Math.Min(cross.Length - 1, bin + 3); near++)
        {
            sum += cross[near];
            powerA += Spectra.Power(a[near]);
            powerB += Spectra.Power(b[near]);
        }

        return powerA * powerB > 0 ? Spectra.Power(sum) / (powerA * powerB) : 0;
    }
}
