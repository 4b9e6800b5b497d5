namespace SeamWatch.Simulation;

/// <summary>
/// The crystal that paces a node's ADC. Its rate is off by a fixed amount, swings with the temperature once an hour,
/// and takes a random walk. Times are true seconds since sample 0, and may be asked for in any order.
/// </summary>
internal sealed class Oscillator(double nominalHz, double offsetPpm, int seed)
{
    private const double SwingPeriodSeconds = 3600;

    private readonly Random _random = new(seed);

    // How far the crystal's own time is ahead at each true second. Within a second its rate is steady.
    private readonly List<double> _leadSeconds = [0];
    private double _walkPpm;
    private double? _swingPhase;

    public double NominalHz => nominalHz;

    /// <summary>The amplitude of the hourly swing: 1 ppm is about 2 °C for an uncompensated crystal.</summary>
    public double SwingPpm { get; init; } = 1;

    /// <summary>The standard deviation of the walk's step in one second.</summary>
    public double WalkPpm { get; init; } = 0.01;

    public static Oscillator Perfect(double hz) => new(hz, 0, 0) { SwingPpm = 0, WalkPpm = 0 };

    public double SampleAt(double seconds) => (seconds + LeadAt(seconds)) * nominalHz;

    public long SampleQ16At(double seconds) => (long)Math.Round(SampleAt(seconds) * 65536);

    public double SecondsAt(double sample)
    {
        // Each pass shrinks the error by the rate's own error, some 1e-4.
        double seconds = sample / nominalHz;
        for (int pass = 0; pass < 3; pass++)
        {
            seconds = (sample / nominalHz) - LeadAt(seconds);
        }

        return seconds;
    }

    private double LeadAt(double seconds)
    {
        if (SwingPpm == 0 && WalkPpm == 0)
        {
            return seconds * offsetPpm * 1e-6;
        }

        int whole = Math.Max(0, (int)seconds);
        while (_leadSeconds.Count < whole + 2)
        {
            _swingPhase ??= _random.NextDouble();
            double turns = _swingPhase.Value + (_leadSeconds.Count / SwingPeriodSeconds);
            _walkPpm += WalkPpm * Math.Sqrt(12) * (_random.NextDouble() - 0.5);
            _leadSeconds.Add(
                _leadSeconds[^1] + ((offsetPpm + (SwingPpm * Math.Sin(Math.Tau * turns)) + _walkPpm) * 1e-6));
        }

        return _leadSeconds[whole] + ((_leadSeconds[whole + 1] - _leadSeconds[whole]) * (seconds - whole));
    }
}
