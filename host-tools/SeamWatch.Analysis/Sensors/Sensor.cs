using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.RootFinding;

namespace SeamWatch.Analysis.Sensors;

/// <summary>The frequencies between which a sensor reports ground velocity as it is.</summary>
/// <param name="LowHz">The lower edge.</param>
/// <param name="HighHz">The upper edge: infinite for a sensor with one resonance.</param>
public readonly record struct FlatBand(double LowHz, double HighHz)
{
    internal bool Holds(double hertz) => hertz >= LowHz && hertz <= HighHz;
}

/// <summary>
/// A moving-coil sensor, from ground velocity to output, with a gain of one in the flat band (Kornowski and Gołda).
/// A seismometer is s²/(s² + 2ζωs + ω²). A geophone's second mass multiplies that by ω₂²/(s² + 2ζ₂ω₂s + ω₂²).
/// </summary>
/// <param name="NaturalHz">The undamped frequency of the lower resonance.</param>
/// <param name="Damping">Its damping, as a share of critical.</param>
/// <param name="UpperHz">The undamped frequency of the upper resonance. Null for a seismometer.</param>
/// <param name="UpperDamping">Its damping, as a share of critical.</param>
public sealed record Sensor(double NaturalHz, double Damping, double? UpperHz = null, double UpperDamping = 0)
{
    /// <summary>How far the gain may stray within the flat band, unless told.</summary>
    public const double UsualToleranceDb = 3;

    private const int StepsPerDecade = 200;

    /// <summary>In radians a second. There are also two zeros at the origin.</summary>
    internal Complex[] Poles =>
        [.. PolesOf(NaturalHz, Damping), .. UpperHz is double upper ? PolesOf(upper, UpperDamping) : []];

    /// <summary>What s² over the product of (s - pole) is multiplied by.</summary>
    internal double PoleGain => UpperHz is double upper ? Math.Pow(Math.Tau * upper, 2) : 1;

    /// <summary>Why these constants describe no sensor; null if they do.</summary>
    internal string? Fault => this switch
    {
        { NaturalHz: not (>= 1e-3 and <= 1e5) } => "the natural frequency must be from 0.001 to 100000 Hz.",
        { Damping: not (>= 0 and <= 100) } or { UpperDamping: not (>= 0 and <= 100) } =>
            "damping is a share of critical, such as 0.7, and at most 100.",
        { UpperHz: double upper } when !(upper > NaturalHz && upper <= 1e6) =>
            "the upper resonance must be over the natural frequency, and at most 1000000 Hz.",
        _ => null,
    };

    /// <summary>Gain and phase for a steady sine.</summary>
    /// <param name="hertz">The sine's frequency.</param>
    public Complex Response(double hertz)
    {
        double ratio = hertz / NaturalHz, upperRatio = hertz / UpperHz ?? 0;
        return -ratio * ratio / (Swing(ratio, Damping) * Swing(upperRatio, UpperDamping));
    }

    /// <summary>
    /// The widest stretch, in octaves, whose gain is within a tolerance of one. Null if there is none.
    /// </summary>
    /// <param name="toleranceDb">How far the gain may stray either way.</param>
    public FlatBand? FlatBand(double toleranceDb = UsualToleranceDb)
    {
        double Excess(double hertz) => Math.Abs(20 * Math.Log10(Response(hertz).Magnitude)) - toleranceDb;
        double[] grid = Grid();
        List<double> edges = [];
        for (int index = 1; index < grid.Length; index++)
        {
            if (Excess(grid[index - 1]) > 0 != Excess(grid[index]) > 0)
            {
                edges.Add(Bisection.FindRoot(Excess, grid[index - 1], grid[index], 1e-9, 200));
            }
        }

        return edges.Chunk(2)
            .Select(pair => (FlatBand?)new FlatBand(pair[0], pair.Length == 2 ? pair[1] : double.PositiveInfinity))
            .MaxBy(band => band?.HighHz / band?.LowHz);
    }

    /// <summary>From 180° far under the lower resonance, through 0° in the flat band, with no wrap.</summary>
    internal double PhaseDegrees(double hertz) => 180 - double.RadiansToDegrees(
        Swing(hertz / NaturalHz, Damping).Phase + Swing(hertz / UpperHz ?? 0, UpperDamping).Phase);

    /// <summary>Where the gain has its maxima. A resonance that is damped to 0.707 or more has none.</summary>
    internal List<double> PeaksHz()
    {
        double[] grid = Grid();
        double Loss(double hertz) => 1 / Response(hertz).Magnitude;
        double Slope(double hertz) => Loss(hertz * (1 + 1e-6)) - Loss(hertz * (1 - 1e-6));
        const double Rounding = 1e-12;
        return
        [
            .. from index in Enumerable.Range(1, grid.Length - 2)
               where Loss(grid[index]) < Loss(grid[index - 1]) - Rounding && Loss(grid[index]) <= Loss(grid[index + 1])
               select Bisection.TryFindRoot(Slope, grid[index - 1], grid[index + 1], 1e-9, 200, out double peak)
                   ? peak
                   : grid[index],
        ];
    }

    /// <summary>
    /// Turns ground velocity into output, in place and from rest. The rate should be well over both resonances.
    /// </summary>
    internal void Sense(Span<double> velocity, double rateHz)
    {
        // The bilinear transform cannot place a resonance past half the rate.
        const double Highest = 0.49;
        SecondOrder.HighPass(velocity, Math.Min(NaturalHz / rateHz, Highest), Damping);
        if (UpperHz / rateHz is double upper and < Highest)
        {
            SecondOrder.LowPass(velocity, upper, UpperDamping);
        }
    }

    private static Complex Swing(double ratio, double damping) => new(1 - (ratio * ratio), 2 * damping * ratio);

    private static Complex[] PolesOf(double hertz, double damping)
    {
        Complex spread = Complex.Sqrt((damping * damping) - 1);
        return [Math.Tau * hertz * (-damping + spread), Math.Tau * hertz * (-damping - spread)];
    }

    private double[] Grid()
    {
        // The odd fraction keeps the grid off an undamped resonance, where the gain is infinite.
        double low = Math.Log10(NaturalHz) - 3.0007, high = Math.Log10(UpperHz ?? NaturalHz) + 4;
        return Generate.LogSpaced((int)((high - low) * StepsPerDecade), low, high);
    }
}
