using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace SeamWatch.Analysis.Vibration;

/// <summary>One parameter of one tremor's shaking at one place. All three are over zero.</summary>
internal readonly record struct ShakingSample(double EnergyJoules, double DistanceMetres, double Value);

/// <param name="Extrapolated">No tremor that the law was fitted to was so large, small, near or far.</param>
internal readonly record struct ShakingForecast(double Median, double Low, double High, bool Extrapolated);

/// <summary>lg y = a + b·lg E + c·lg R by least squares, with log-normal scatter. R is from the hypocentre.</summary>
internal sealed class ShakingLaw
{
    public const int FewestSamples = 5;

    /// <summary>A slope is not fitted to values that span less than this factor.</summary>
    private const double LeastSpan = 1.5;

    /// <summary>
    /// One standard deviation of a distance slope that is assumed, which widens the interval away from the data.
    /// </summary>
    private const double AssumedSlopeError = 0.5;

    private readonly Matrix<double> _covariance;
    private readonly (double Least, double Most) _energies, _distances;
    private readonly int _freedom;

    private ShakingLaw(IReadOnlyList<ShakingSample> samples, double usualDistanceSlope)
    {
        Count = samples.Count;
        _energies = (samples.Min(each => each.EnergyJoules), samples.Max(each => each.EnergyJoules));
        _distances = (samples.Min(each => each.DistanceMetres), samples.Max(each => each.DistanceMetres));
        DistanceAssumed = _distances.Most < LeastSpan * _distances.Least;
        double held = DistanceAssumed ? usualDistanceSlope : 0;
        Matrix<double> design =
            CreateMatrix.DenseOfRowVectors(samples.Select(each => Terms(each.EnergyJoules, each.DistanceMetres)));
        Vector<double> logs = CreateVector.DenseOfEnumerable(
            samples.Select(each => Math.Log10(each.Value) - (held * Math.Log10(each.DistanceMetres))));
        _covariance = design.TransposeThisAndMultiply(design).Inverse();
        Vector<double> fitted = _covariance * design.TransposeThisAndMultiply(logs);
        _freedom = samples.Count - fitted.Count;
        (Intercept, EnergySlope, DistanceSlope) = (fitted[0], fitted[1], DistanceAssumed ? held : fitted[2]);
        Scatter = (logs - (design * fitted)).L2Norm() / Math.Sqrt(_freedom);
    }

    public double Intercept { get; }

    public double EnergySlope { get; }

    public double DistanceSlope { get; }

    /// <summary>The standard deviation of lg y about the law.</summary>
    public double Scatter { get; }

    public int Count { get; }

    /// <summary>All samples are from much the same distance, so c is the usual one and not fitted.</summary>
    public bool DistanceAssumed { get; }

    /// <returns>Null if the samples are too few, or cannot tell energy's part from distance's.</returns>
    public static ShakingLaw? Fit(IReadOnlyList<ShakingSample> samples, double usualDistanceSlope)
    {
        if (samples.Count < FewestSamples
            || samples.Max(each => each.EnergyJoules) < LeastSpan * samples.Min(each => each.EnergyJoules))
        {
            return null;
        }

        var law = new ShakingLaw(samples, usualDistanceSlope);
        return law._covariance.Diagonal().All(variance => variance is > 0 and < 1e8) ? law : null;
    }

    /// <summary>
    /// The interval is for one new tremor: it holds the scatter, and the doubt about the law (Student's t).
    /// </summary>
    public Func<double, double, ShakingForecast> Predictor(double confidence)
    {
        double t = StudentT.InvCDF(0, 1, _freedom, (1 + confidence) / 2);
        return (joules, metres) =>
        {
            Vector<double> terms = Terms(joules, metres);
            double log = Intercept + (EnergySlope * Math.Log10(joules)) + (DistanceSlope * Math.Log10(metres));
            double beyond = Math.Log10(metres / Math.Clamp(metres, _distances.Least, _distances.Most));
            double spread = t * double.Hypot(
                Scatter * Math.Sqrt(1 + (terms * _covariance * terms)),
                DistanceAssumed ? AssumedSlopeError * beyond : 0);
            return new ShakingForecast(
                Math.Pow(10, log), Math.Pow(10, log - spread), Math.Pow(10, log + spread),
                beyond != 0 || joules < _energies.Least || joules > _energies.Most);
        };
    }

    private Vector<double> Terms(double joules, double metres) =>
        CreateVector.Dense<double>(
            DistanceAssumed ? [1, Math.Log10(joules)] : [1, Math.Log10(joules), Math.Log10(metres)]);
}
