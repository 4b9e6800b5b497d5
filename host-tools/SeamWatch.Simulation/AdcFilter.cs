namespace SeamWatch.Simulation;

/// <summary>
/// The decimation filter of a sigma-delta ADC, as taps at <see cref="Oversampling"/> times its output rate.
/// </summary>
internal sealed class AdcFilter
{
    public const int Oversampling = 16;

    private readonly double[] _taps;
    private readonly double[] _sumsBefore;

    private AdcFilter(double[] taps)
    {
        double gain = taps.Sum();
        _taps = [.. taps.Select(tap => tap / gain)];
        _sumsBefore = [.. _taps.Select((_, count) => _taps.Take(count).Sum())];
    }

    /// <summary>Three boxcars of one sample each: short, with a drooping passband.</summary>
    public static AdcFilter Sinc3 { get; } = new(Boxcar(Boxcar(Boxcar([1]))));

    /// <summary>
    /// A Blackman-windowed sinc of 76 samples, cut at 0.49 of the rate: flat, and long in its ringing.
    /// </summary>
    public static AdcFilter Steep { get; } = new([.. Enumerable.Range(-38 * Oversampling, (76 * Oversampling) + 1)
        .Select(tap => (double)tap / Oversampling)
        .Select(at => (at == 0 ? 0.98 * Math.PI : Math.Sin(0.98 * Math.PI * at) / at)
            * (0.42 + (0.5 * Math.Cos(Math.PI * at / 38)) + (0.08 * Math.Cos(Math.Tau * at / 38))))]);

    public ReadOnlySpan<double> Taps => _taps;

    public double DelaySamples => (_taps.Length - 1) / 2.0 / Oversampling;

    /// <summary>The output this many samples after a unit step at the input.</summary>
    public double StepResponse(double samples)
    {
        // Each tap stands for the stretch around it, so the one that the step falls in counts in part.
        double covered = Math.Clamp((samples * Oversampling) + 0.5, 0, _taps.Length);
        int whole = (int)covered;
        return whole == _taps.Length ? 1 : _sumsBefore[whole] + (_taps[whole] * (covered - whole));
    }

    private static double[] Boxcar(double[] taps) => [.. Enumerable.Range(0, taps.Length + Oversampling - 1)
        .Select(last => taps.Take(last + 1).Skip(last + 1 - Oversampling).Sum())];
}
