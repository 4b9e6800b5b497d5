using System.Numerics.Tensors;

namespace SeamWatch.Analysis.Hazard;

/// <summary>Bayesian regression that learns from one case at a time. Its weights may drift, as a mine does.</summary>
internal sealed class OnlineRegression
{
    private readonly double[] _weights;
    private readonly double[] _covariance;
    private readonly double[] _drift;

    /// <param name="driftShare">The share of each prior variance that is added back with every case.</param>
    public OnlineRegression(Slab slab, double[] priorWeights, double[] priorVariances, double driftShare)
    {
        int size = priorWeights.Length;
        _weights = slab.Take(size);
        _covariance = slab.Take(size * size);
        _drift = [.. priorVariances.Select(variance => variance * driftShare)];
        priorWeights.CopyTo(_weights, 0);
        for (int index = 0; index < size; index++)
        {
            Row(index)[index] = priorVariances[index];
        }
    }

    /// <summary>The weighted sum, and its variance from the doubt about the weights.</summary>
    public (double Mean, double Variance) Predict(ReadOnlySpan<double> inputs)
    {
        Span<double> gain = stackalloc double[inputs.Length];
        return (Dot(_weights, inputs), Gain(inputs, gain));
    }

    /// <summary>One Newton step.</summary>
    /// <param name="error">The outcome less its forecast.</param>
    /// <param name="curvature">1 for least squares, p(1 - p) for a logistic model.</param>
    public void Learn(ReadOnlySpan<double> inputs, double error, double curvature)
    {
        Span<double> gain = stackalloc double[inputs.Length];
        double shrink = 1 / (1 + (curvature * Gain(inputs, gain)));
        for (int row = 0; row < gain.Length; row++)
        {
            _weights[row] += gain[row] * error * shrink;
            Span<double> cells = Row(row);
            cells[row] += _drift[row];
            for (int column = 0; column < gain.Length; column++)
            {
                cells[column] -= gain[row] * gain[column] * curvature * shrink;
            }
        }
    }

    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => TensorPrimitives.Dot(a, b);

    private double Gain(ReadOnlySpan<double> inputs, Span<double> gain)
    {
        for (int row = 0; row < gain.Length; row++)
        {
            gain[row] = Dot(Row(row), inputs);
        }

        return Dot(gain, inputs);
    }

    private Span<double> Row(int row) => _covariance.AsSpan(row * _weights.Length, _weights.Length);
}
