using MathNet.Numerics.Distributions;

namespace SeamWatch.Analysis.Hazard;

/// <summary>
/// Kornowski and Kurzeja's forecast: the next logarithm of energy is a linear function of the last nine, with normal
/// errors. The coefficients are refitted by least squares after every period.
/// </summary>
internal sealed class LinearPrediction
{
    private const int Terms = 9;

    /// <summary>A quiet period has no logarithm, so energies count from this share of the threshold.</summary>
    private const double Floor = 1e-3;

    private readonly OnlineRegression _regression;
    private readonly MovingMean _squaredError;

    // A constant, then the latest logarithms, relative to the threshold.
    private readonly double[] _inputs;

    public LinearPrediction(Slab slab)
    {
        _regression = new OnlineRegression(
            slab, new double[Terms + 1], [10, .. Enumerable.Repeat(0.1, Terms)], driftShare: 0);
        _squaredError = new MovingMean(slab, memory: 200);
        _inputs = slab.Take(Terms + 1);
    }

    private bool HasBegun => _inputs[0] != 0;

    public double Probability
    {
        get
        {
            (double mean, double doubt) = _regression.Predict(_inputs);
            return Normal.CDF(0, Math.Sqrt(_squaredError.Towards(1, 1) * (1 + doubt)), mean);
        }
    }

    public void Add(double energyOverThreshold)
    {
        double logarithm = Math.Log10(energyOverThreshold + Floor);
        if (!HasBegun)
        {
            Array.Fill(_inputs, logarithm);
            _inputs[0] = 1;
        }

        (double mean, double doubt) = _regression.Predict(_inputs);
        _squaredError.Add(Math.Pow(logarithm - mean, 2) / (1 + doubt));
        _regression.Learn(_inputs, logarithm - mean, curvature: 1);
        Array.Copy(_inputs, 1, _inputs, 2, Terms - 1);
        _inputs[1] = logarithm;
    }
}
