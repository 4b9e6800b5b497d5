using SeamWatch.Simulation;

namespace SeamWatch.Board.Tests.Booting;

/// <summary>
/// Three geophones and their amplifiers: noise, blows at known times, and the coil's calibration current.
/// </summary>
internal sealed class Ground(Oscillator oscillator, double adcDelaySamples)
{
    public const double NaturalHz = 4.5;
    public const double Damping = 0.6;
    public const double BlowHz = 20;

    private const double Amplitude = 100_000;
    private const double DecaySeconds = 0.05;

    private readonly List<int[]> _frames = [];
    private readonly GeophoneModel[] _geophones =
    [
        .. Enumerable.Range(0, 3).Select(seed =>
            new GeophoneModel(NaturalHz, Damping, oscillator.NominalHz, seed) { DriveAmps = 50e-6, NoiseCounts = 18 }),
    ];

    /// <summary>The integral of one blow squared at a gain of 1, in closed form.</summary>
    public static double BlowCountsSquaredSeconds =>
        Amplitude * Amplitude * DecaySeconds / 4 * (1 - (1 / (1 + Math.Pow(Math.Tau * BlowHz * DecaySeconds, 2))));

    public List<double> BlowSeconds { get; } = [];

    public List<(double Seconds, bool High)> CoilDrive { get; } = [];

    public List<(double Seconds, bool High)> HighGain { get; } = [];

    public int Counts(long conversion, int channel)
    {
        while (_frames.Count <= conversion)
        {
            double seconds = oscillator.SecondsAt(_frames.Count - adcDelaySamples);
            double blows = BlowSeconds.Sum(start => Blow(seconds - start));
            int gain = IsHigh(HighGain, seconds) ? 16 : 1;
            _frames.Add([.. _geophones.Select(each => (int)(gain * (blows + each.Next(IsHigh(CoilDrive, seconds)))))]);
        }

        return _frames[(int)conversion][channel];
    }

    private static bool IsHigh(List<(double Seconds, bool High)> pin, double seconds) =>
        pin.LastOrDefault(edge => edge.Seconds <= seconds).High;

    private static double Blow(double age) =>
        age < 0 ? 0 : Amplitude * Math.Exp(-age / DecaySeconds) * Math.Sin(Math.Tau * BlowHz * age);
}
