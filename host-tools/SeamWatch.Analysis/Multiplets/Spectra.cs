using System.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace SeamWatch.Analysis.Multiplets;

/// <summary>Transforms of short real records.</summary>
internal static class Spectra
{
    /// <summary>The transform of the samples, padded with zeros to a power of two of at least this length.</summary>
    public static Complex[] Of(ReadOnlySpan<float> samples, int leastLength)
    {
        var spectrum = new Complex[BitOperations.RoundUpToPowerOf2((uint)Math.Max(leastLength, samples.Length))];
        for (int index = 0; index < samples.Length; index++)
        {
            spectrum[index] = samples[index];
        }

        Fourier.Forward(spectrum, FourierOptions.Matlab);
        return spectrum;
    }

    /// <summary>
    /// sqrt(x² + H[x]²), where H is the Hilbert transform. Leśniak's eq. 1 is printed without the squares.
    /// </summary>
    public static float[] Envelope(ReadOnlySpan<float> samples)
    {
        Complex[] analytic = Of(samples, samples.Length + (samples.Length / 8));
        int half = analytic.Length / 2;
        for (int bin = 1; bin < half; bin++)
        {
            analytic[bin] *= 2;
            analytic[half + bin] = 0;
        }

        Fourier.Inverse(analytic, FourierOptions.Matlab);
        return Array.ConvertAll(analytic[..samples.Length], value => (float)Math.Sqrt(Power(value)));
    }

    public static double Power(Complex value) => (value.Real * value.Real) + (value.Imaginary * value.Imaginary);
}
