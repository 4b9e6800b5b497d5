using System.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace SeamWatch.Analysis;

/// <summary>The transform of a real record, padded with zeros so that a filter's tail does not wrap round.</summary>
internal sealed class RealSpectrum
{
    private readonly Complex[] _bins;
    private readonly int _samples;

    public RealSpectrum(ReadOnlySpan<double> samples, double rateHz)
    {
        _samples = samples.Length;
        _bins = new Complex[BitOperations.RoundUpToPowerOf2((uint)Math.Max(2 * samples.Length, 16))];
        for (int index = 0; index < samples.Length; index++)
        {
            _bins[index] = samples[index];
        }

        Fourier.Forward(_bins, FourierOptions.Matlab);
        StepHz = rateHz / _bins.Length;
    }

    public double StepHz { get; }

    /// <summary>The bins from zero up to, and without, half the rate.</summary>
    public int Count => _bins.Length / 2;

    public Complex this[int bin] => _bins[bin];

    /// <summary>|DFT|² at each bin.</summary>
    public double[] Power()
    {
        double[] power = new double[Count];
        for (int bin = 0; bin < power.Length; bin++)
        {
            power[bin] = (_bins[bin].Real * _bins[bin].Real) + (_bins[bin].Imaginary * _bins[bin].Imaginary);
        }

        return power;
    }

    /// <summary>The record through a filter that is given by frequency in Hz. The mean is lost.</summary>
    public double[] Filtered(Func<double, Complex> gain) => Array.ConvertAll(Analytic(gain), value => value.Real);

    /// <summary>The same, with its Hilbert transform as the imaginary part.</summary>
    public Complex[] Analytic(Func<double, Complex> gain)
    {
        var analytic = new Complex[_bins.Length];
        for (int bin = 1; bin < Count; bin++)
        {
            analytic[bin] = 2 * _bins[bin] * gain(bin * StepHz);
        }

        Fourier.Inverse(analytic, FourierOptions.Matlab);
        return analytic[.._samples];
    }
}
