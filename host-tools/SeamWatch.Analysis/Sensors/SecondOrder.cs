namespace SeamWatch.Analysis.Sensors;

/// <summary>Damped oscillators, applied in place from rest. Frequencies are in cycles a sample.</summary>
internal static class SecondOrder
{
    public static void LowPass(Span<double> signal, double frequency, double damping) =>
        Apply(signal, frequency, damping, 0, 0, 1);

    public static void HighPass(Span<double> signal, double frequency, double damping) =>
        Apply(signal, frequency, damping, 1, 0, 0);

    /// <summary>The gain is one at the resonance.</summary>
    public static void BandPass(Span<double> signal, double frequency, double damping) =>
        Apply(signal, frequency, damping, 0, 2 * damping, 0);

    /// <summary>(a·s² + b·s + c) / (s² + 2·damping·s + 1), by the bilinear transform.</summary>
    private static void Apply(Span<double> signal, double frequency, double damping, double a, double b, double c)
    {
        double k = Math.Tan(Math.PI * frequency), scale = 1 / (1 + (2 * damping * k) + (k * k));
        double in0 = (a + (b * k) + (c * k * k)) * scale;
        double in1 = 2 * ((c * k * k) - a) * scale;
        double in2 = (a - (b * k) + (c * k * k)) * scale;
        double out1 = 2 * ((k * k) - 1) * scale, out2 = (1 - (2 * damping * k) + (k * k)) * scale;
        double state1 = 0, state2 = 0;
        foreach (ref double sample in signal)
        {
            double input = sample;
            sample = (in0 * input) + state1;
            state1 = (in1 * input) - (out1 * sample) + state2;
            state2 = (in2 * input) - (out2 * sample);
        }
    }
}
