using System.Numerics.Tensors;

namespace SeamWatch.Analysis.Multiplets;

/// <summary>
/// A record split into octaves with no change of phase. The octaves add up to the record less its drift, so any
/// weighting of them is a filter that moves no arrival.
/// </summary>
internal sealed class OctaveBands
{
    private const int MostBands = 11;

    private readonly List<float[]> _bands = [];
    private readonly int _length;

    public OctaveBands(float[] samples)
    {
        _length = samples.Length;
        float[] rest = samples;
        for (int period = 4; period <= _length / 2 && _bands.Count < MostBands; period *= 2)
        {
            float[] lower = LowPass(rest, period);
            float[] band = new float[_length];
            TensorPrimitives.Subtract(rest, lower, band);
            _bands.Add(band);
            rest = lower;
        }
    }

    /// <summary>From the highest octave down.</summary>
    public IReadOnlyList<float[]> Bands => _bands;

    /// <summary>The period, in samples, in the middle of an octave.</summary>
    public static double PeriodOf(int band) => Math.Sqrt(8) * (1 << band);

    /// <param name="weight">Given an octave's samples and its index.</param>
    public float[] Mix(Func<float[], int, double> weight)
    {
        float[] sum = new float[_length];
        for (int band = 0; band < _bands.Count; band++)
        {
            TensorPrimitives.MultiplyAdd(_bands[band], (float)weight(_bands[band], band), sum, sum);
        }

        return sum;
    }

    /// <summary>A second-order Butterworth filter, run forwards and then backwards.</summary>
    private static float[] LowPass(float[] samples, int period)
    {
        int margin = Math.Min(2 * period, samples.Length - 1);
        float[] padded = new float[samples.Length + (2 * margin)];
        samples.CopyTo(padded, margin);
        for (int end = 0; end < 2; end++)
        {
            ExtendStart(padded, margin, fitted: Math.Max(3, period / 3));
            Array.Reverse(padded);
        }

        for (int pass = 0; pass < 2; pass++)
        {
            Filter(padded, period);
            Array.Reverse(padded);
        }

        return padded[margin..^margin];
    }

    /// <summary>
    /// Mirrors the record about the start of a fitted line, so that neither swell nor noise leaves a step.
    /// </summary>
    private static void ExtendStart(float[] padded, int margin, int fitted)
    {
        double start = 0;
        for (int index = 0; index < fitted; index++)
        {
            start += padded[margin + index] * ((4.0 * fitted) - 2 - (6.0 * index)) / (fitted * (fitted + 1.0));
        }

        for (int index = 1; index <= margin; index++)
        {
            padded[margin - index] = (float)((2 * start) - padded[margin + index]);
        }
    }

    private static void Filter(float[] samples, int period)
    {
        double k = Math.Tan(Math.PI / period);
        double scale = 1 / (1 + (Math.Sqrt(2) * k) + (k * k));
        double b0 = k * k * scale;
        double a1 = 2 * ((k * k) - 1) * scale;
        double a2 = (1 - (Math.Sqrt(2) * k) + (k * k)) * scale;
        double level = samples[0], state1 = 0, state2 = 0;
        for (int index = 0; index < samples.Length; index++)
        {
            double input = b0 * (samples[index] - level);
            double output = input + state1;
            state1 = (2 * input) + state2 - (a1 * output);
            state2 = input - (a2 * output);
            samples[index] = (float)(output + level);
        }
    }
}
