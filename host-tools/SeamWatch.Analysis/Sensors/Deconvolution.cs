using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace SeamWatch.Analysis.Sensors;

/// <summary>A measure of the ground's motion. Its value is how often velocity is differentiated to give it.</summary>
public enum Motion
{
    /// <summary>The integral of velocity.</summary>
    Displacement = -1,

    /// <summary>What a moving-coil sensor reports in its flat band.</summary>
    Velocity = 0,

    /// <summary>The derivative of velocity.</summary>
    Acceleration = 1,
}

/// <summary>
/// Takes a sensor's response out of a record. Outside the flat band the inverse grows without limit, so it is rolled
/// off, with no shift of phase, under the frequency at which it would restore more noise than ground motion.
/// </summary>
public sealed class Deconvolution
{
    /// <summary>
    /// Noise under the inverse gains 16 times in power with each octave down. The ground seldom gains this much.
    /// </summary>
    private const double SteepestGround = 2.5;

    private const double TaperedShare = 0.05, OverHiss = 3;
    private const int RollOff = 8, StepsPerOctave = 4;

    private readonly RealSpectrum _spectrum;
    private readonly Func<double, Complex> _response;
    private readonly double _rateHz, _chosenLowHz;

    /// <summary>The sample before which the ground is at rest. Null if the record is not of a transient.</summary>
    private readonly int? _onset;

    /// <summary>Transforms a record, and chooses the band that can be restored.</summary>
    /// <param name="samples">
    /// The sensor's output. Its offset and drift do not matter, and its last 5% is faded out.
    /// </param>
    /// <param name="rateHz">The sample rate.</param>
    /// <param name="sensor">The sensor that made it.</param>
    public Deconvolution(ReadOnlySpan<double> samples, double rateHz, Sensor sensor)
        : this(samples, rateHz, sensor.Response, sensor.NaturalHz / 2) => HighHz = 4 * sensor.UpperHz ?? HighHz;

    private Deconvolution(
        ReadOnlySpan<double> samples, double rateHz, Func<double, Complex> response, double highestLowHz)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(samples.Length, 2);
        (_response, _rateHz) = (response, rateHz);
        double[] faded = Faded(samples);
        _spectrum = new RealSpectrum(faded, rateHz);

        // Each of these two is the noise's level unless the signal fills the band, or the time.
        double quiet = Background.BlockMeans(Background.Squares(faded)).Quantile(0.2);
        double hiss = Math.Min(_spectrum.Power().Median() / Math.Log(2), quiet * faded.Length);
        LowHz = _chosenLowHz = NoiseCorner(rateHz / samples.Length, highestLowHz, hiss);

        double peak = faded.Max(Math.Abs), stirring = Math.Max(peak / 20, 5 * Math.Sqrt(quiet));
        _onset = stirring < peak / 2 ? Array.FindIndex(faded, value => Math.Abs(value) > stirring) : null;
    }

    /// <summary>
    /// Where the restored motion is down to a half, at the low end. Chosen from the record unless set.
    /// </summary>
    public double LowHz { get; set; }

    /// <summary>The same at the high end: four times the upper resonance, or infinite, unless set.</summary>
    public double HighHz { get; set; } = double.PositiveInfinity;

    /// <summary>
    /// The ground's motion, in the record's units, times seconds for displacement and over them for acceleration.
    /// </summary>
    /// <param name="motion">Which measure of it.</param>
    public double[] Ground(Motion motion = Motion.Velocity)
    {
        double[] ground =
            _spectrum.Filtered(hertz => Inverse(hertz) * Complex.Pow(new Complex(0, Math.Tau * hertz), (int)motion));
        if (motion == Motion.Velocity && LowHz == _chosenLowHz && _onset is int onset)
        {
            StartFromRest(ground, onset);
        }

        return ground;
    }

    /// <summary>
    /// For a record of acceleration, whose integral drifts for the same reason as a geophone's inverse.
    /// </summary>
    internal static Deconvolution OfAccelerometer(ReadOnlySpan<double> samples, double rateHz) =>
        new(samples, rateHz, hertz => new Complex(0, Math.Tau * hertz), highestLowHz: 0.5);

    /// <summary>
    /// The share of the ground's ∫v²dt that is outside a band, and how many times the record's that integral is.
    /// </summary>
    internal (double OutsideShare, double EnergyFactor) Assess(FlatBand? band)
    {
        double recorded = 0, ground = 0, outside = 0;
        for (int bin = 1; bin < _spectrum.Count; bin++)
        {
            double hertz = bin * _spectrum.StepHz, power = (_spectrum[bin] * Inverse(hertz)).MagnitudeSquared();
            recorded += _spectrum[bin].MagnitudeSquared();
            ground += power;
            outside += band?.Holds(hertz) == true ? 0 : power;
        }

        return ground > 0 ? (outside / ground, ground / recorded) : (0, 1);
    }

    /// <summary>
    /// Takes off a line, and fades the end. With the sensor's two zeros at the origin, a whole transient has neither a
    /// mean nor a trend of its own, so the line is only offset and drift.
    /// </summary>
    private static double[] Faded(ReadOnlySpan<double> samples)
    {
        double[] faded = samples.ToArray();
        double[] weights = Generate.LinearRangeMap(
            faded.Length, -1, 1, left => (1 - double.CosPi(Math.Min(1, left / (TaperedShare * faded.Length)))) / 2);
        double Mean(Func<int, double> value) =>
            weights.Select((weight, index) => weight * value(index)).Sum() / weights.Sum();
        (double middle, double offset) = (Mean(index => index), Mean(index => faded[index]));
        double slope = Mean(index => (index - middle) * (faded[index] - offset)) / Mean(
            index => (index - middle) * (index - middle));
        return [.. faded.Select((value, index) => (value - offset - (slope * (index - middle))) * weights[index])];
    }

    /// <summary>
    /// Without the band under the corner, a transient that shifts the ground sits in a shallow trough, which lowers its
    /// peak. The trough's shape is the roll-off's, and its depth shows just before the onset, where the ground is at
    /// rest.
    /// </summary>
    private void StartFromRest(double[] velocity, int onset)
    {
        // The impulse response of what the roll-off takes away, to within a few per cent.
        double perSample = LowHz / _rateHz;
        double Trough(int sinceOnset) =>
            Trig.Sinc(2.05 * perSample * sinceOnset) * Math.Exp(-Math.Pow(perSample * sinceOnset, 2) / 2);
        int span = (int)Math.Clamp(0.2 / perSample, 1, velocity.Length);

        // Delayed, because the time before the onset may lie before the record.
        double delaySeconds = (span - onset) / _rateHz;
        double[] before = _spectrum.Filtered(
            hertz => Inverse(hertz) * Complex.FromPolarCoordinates(1, -Math.Tau * hertz * delaySeconds));
        double depth = Enumerable.Range(0, span).Sum(index => before[index] * Trough(index - span))
            / Enumerable.Range(0, span).Sum(index => Math.Pow(Trough(index - span), 2));
        for (int index = 0; index < velocity.Length; index++)
        {
            velocity[index] -= depth * Trough(index - onset);
        }
    }

    private Complex Inverse(double hertz) => _response(hertz) is var response && Complex.IsFinite(response)
        ? 1 / (response * (1 + Math.Pow(LowHz / hertz, RollOff)) * (1 + Math.Pow(hertz / HighHz, RollOff)))
        : 0;

    /// <summary>
    /// Restored noise, drift and the leakage of a cut end all fall steeply with frequency. The corner is at the first
    /// octave from which the restored spectrum no longer does so, and in which the record stands over its hiss.
    /// </summary>
    private double NoiseCorner(double lowestHz, double highestHz, double hiss)
    {
        double Mean(double hertz, Func<int, Complex> at)
        {
            int first = Math.Clamp((int)Math.Round(hertz / _spectrum.StepHz), 1, _spectrum.Count - 1);
            return Enumerable.Range(first, Math.Min(first, _spectrum.Count - first))
                .Average(bin => at(bin).MagnitudeSquared());
        }

        double Level(double hertz) => Mean(hertz, bin => _spectrum[bin] / _response(bin * _spectrum.StepHz));

        for (double hertz = lowestHz / 2; hertz < highestHz; hertz *= Math.Pow(2, 1.0 / StepsPerOctave))
        {
            (double first, double second, double third) = (Level(hertz), Level(2 * hertz), Level(4 * hertz));
            if (first <= SteepestGround * second && second <= SteepestGround * third
                && Mean(hertz, bin => _spectrum[bin]) > OverHiss * hiss)
            {
                return hertz;
            }
        }

        return highestHz;
    }
}
