namespace SeamWatch.Simulation;

internal enum GeophoneFault
{
    None,
    Open,
    Shorted,
    Stuck,
}

/// <summary>
/// A geophone on still ground, with its damping resistor, a switched current source and an ADC. The mass is moved by
/// Runge-Kutta steps from the forces on it, so nothing here knows the formula that the calibration fits.
/// </summary>
/// <param name="damping">The fraction of critical, with the resistor connected.</param>
internal sealed class GeophoneModel(double naturalHz, double damping, double sampleRateHz, int seed = 0)
{
    private readonly Random _random = new(seed);
    private double[]? _volts;
    private double _metres;
    private double _metresPerSecond;
    private long _sample;
    private bool _everDriven;

    /// <summary>Of the open coil, in V/(m/s).</summary>
    public double Sensitivity { get; init; } = 28.8;

    public double MassKg { get; init; } = 0.011;

    public double CoilOhms { get; init; } = 375;

    public double ShuntOhms { get; init; } = 3300;

    public double DriveAmps { get; init; } = 50e-6;

    public double CountsPerVolt { get; init; } = (1 << 23) / 2.5;

    public AdcFilter Filter { get; init; } = AdcFilter.Sinc3;

    public GeophoneFault Fault { get; init; }

    /// <summary>The RMS of white noise.</summary>
    public double NoiseCounts { get; init; }

    public double OffsetCounts { get; init; }

    /// <summary>The RMS of mains hum.</summary>
    public double HumCounts { get; init; }

    public double HumHz { get; init; } = 50;

    /// <summary>What the amplifier sees of <see cref="Sensitivity"/>.</summary>
    public double LoadedSensitivity => Sensitivity * ShuntOhms / (ShuntOhms + CoilOhms);

    /// <summary>Moves on by one sample, and returns it in counts.</summary>
    public int Next(bool driven)
    {
        _everDriven |= driven;
        double counts = OffsetCounts + (_everDriven ? Convert(driven ? DriveAmps : 0) * CountsPerVolt : 0);
        if (NoiseCounts > 0 || HumCounts > 0)
        {
            counts += NoiseCounts * Math.Sqrt(-2 * Math.Log(1 - _random.NextDouble()))
                * Math.Cos(Math.Tau * _random.NextDouble());
            counts += HumCounts * Math.Sqrt(2) * Math.Sin(Math.Tau * HumHz * _sample++ / sampleRateHz);
        }

        return (int)Math.Round(Math.Clamp(counts, -(1 << 23), (1 << 23) - 1));
    }

    private double Convert(double amps)
    {
        ReadOnlySpan<double> taps = Filter.Taps;
        _volts ??= new double[taps.Length];
        _volts.AsSpan(AdcFilter.Oversampling).CopyTo(_volts);
        foreach (ref double volts in _volts.AsSpan(^AdcFilter.Oversampling))
        {
            Move(amps, 1 / (sampleRateHz * AdcFilter.Oversampling));
            volts = Fault == GeophoneFault.Shorted ? amps * 2 : (amps - CoilAmps(amps, _metresPerSecond)) * ShuntOhms;
        }

        double filtered = 0;
        for (int tap = 0; tap < taps.Length; tap++)
        {
            filtered += taps[tap] * _volts[tap];
        }

        return filtered;
    }

    private void Move(double amps, double seconds)
    {
        if (Fault != GeophoneFault.None)
        {
            return;
        }

        (double x, double v1) = (_metres, _metresPerSecond);
        double a1 = Acceleration(amps, x, v1);
        double v2 = v1 + (a1 * seconds / 2);
        double a2 = Acceleration(amps, x + (v1 * seconds / 2), v2);
        double v3 = v1 + (a2 * seconds / 2);
        double a3 = Acceleration(amps, x + (v2 * seconds / 2), v3);
        double v4 = v1 + (a3 * seconds);
        double a4 = Acceleration(amps, x + (v3 * seconds), v4);
        _metres += (v1 + (2 * v2) + (2 * v3) + v4) * seconds / 6;
        _metresPerSecond += (a1 + (2 * a2) + (2 * a3) + a4) * seconds / 6;

        // Left to decay for ever, these would become subnormal numbers, which are very slow.
        if (amps == 0 && Math.Abs(_metres) < 1e-30)
        {
            (_metres, _metresPerSecond, _everDriven) = (0, 0, _volts![0] != 0);
        }
    }

    private double Acceleration(double amps, double metres, double metresPerSecond)
    {
        // The coil's own current does part of the damping, and friction the rest.
        double natural = Math.Tau * naturalHz;
        double friction = (2 * damping * natural * MassKg) - (Sensitivity * Sensitivity / (CoilOhms + ShuntOhms));
        double newtons = (Sensitivity * CoilAmps(amps, metresPerSecond)) - (friction * metresPerSecond);
        return (newtons / MassKg) - (natural * natural * metres);
    }

    private double CoilAmps(double amps, double metresPerSecond) => Fault == GeophoneFault.Open
        ? 0
        : ((amps * ShuntOhms) - (Sensitivity * metresPerSecond)) / (CoilOhms + ShuntOhms);
}
