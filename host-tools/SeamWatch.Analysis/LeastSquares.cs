using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace SeamWatch.Analysis;

/// <summary>
/// Levenberg-Marquardt with bounds, for a few parameters and very many samples. Its sums run over the caller's own
/// columns, where a general solver would copy a matrix of all the samples at each step.
/// </summary>
internal static class LeastSquares
{
    private const int MostSteps = 60;

    /// <summary>Writes the data less the model.</summary>
    public delegate void Misfit(double[] parameters, double[] residuals);

    /// <summary>The model's derivative by each parameter. A column is zero past its end.</summary>
    public delegate ReadOnlyMemory<double>[] Slopes(double[] parameters);

    /// <param name="tolerance">The search ends at a step that gains less than this share of the sum of squares.</param>
    /// <returns>The best parameters, whose misfit is left in <paramref name="residuals"/>.</returns>
    public static double[] Minimise(
        double[] start, (double Low, double High)[] bounds,
        double[] residuals, Misfit misfit, Slopes slopes, double tolerance)
    {
        double[] best = start;
        misfit(best, residuals);
        double least = TensorPrimitives.SumOfSquares<double>(residuals);
        double restraint = 1e-4;
        double gain = double.PositiveInfinity;
        for (int step = 0; step < MostSteps && gain > tolerance * least; step++)
        {
            ReadOnlyMemory<double>[] columns = slopes(best);
            Matrix<double> normal = Normal(columns);
            Vector<double> pull = Vector<double>.Build.Dense(best.Length, row => Dot(columns[row].Span, residuals));
            for (gain = 0; gain == 0 && restraint < 1e6; restraint *= gain > 0 ? 0.1 : 10)
            {
                Vector<double> move = Inverse(normal, restraint) * pull;
                double[] trial =
                    [.. best.Select((value, at) => Math.Clamp(value + move[at], bounds[at].Low, bounds[at].High))];
                misfit(trial, residuals);
                if (TensorPrimitives.SumOfSquares<double>(residuals) is var sum && sum < least)
                {
                    (best, gain, least) = (trial, least - sum, sum);
                }
            }
        }

        misfit(best, residuals);
        return best;
    }

    /// <summary>Slopes by differences, for a small problem whose parameters are of the order of one.</summary>
    public static Slopes ByDifferences(Misfit misfit, int count) => parameters =>
    [
        .. parameters.Select((value, at) =>
        {
            const double Step = 1e-6;
            (double[] moved, double[] here, double[] there) = ([.. parameters], new double[count], new double[count]);
            moved[at] = value + Step;
            misfit(parameters, here);
            misfit(moved, there);
            return (ReadOnlyMemory<double>)here.Zip(there, (before, after) => (before - after) / Step).ToArray();
        }),
    ];

    /// <summary>The parameters' covariance, for residuals of unit variance.</summary>
    public static Matrix<double> Covariance(ReadOnlyMemory<double>[] columns) => Inverse(Normal(columns), 0);

    private static Matrix<double> Normal(ReadOnlyMemory<double>[] columns)
    {
        Matrix<double> normal = Matrix<double>.Build.Dense(columns.Length, columns.Length);
        for (int row = 0; row < columns.Length; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                normal[row, column] = normal[column, row] = Dot(columns[row].Span, columns[column].Span);
            }
        }

        return normal;
    }

    /// <summary>Scaled to a unit diagonal first, so that the parameters' units do not matter.</summary>
    private static Matrix<double> Inverse(Matrix<double> normal, double restraint)
    {
        int size = normal.RowCount;
        double[] scales = [.. normal.Diagonal().Select(square => square > 0 ? 1 / Math.Sqrt(square) : 0)];
        Matrix<double> inverse = Matrix<double>.Build.Dense(size, size, (row, column) =>
            row == column ? 1 + restraint + 1e-12 : normal[row, column] * scales[row] * scales[column]).Inverse();
        return Matrix<double>.Build.Dense(
            size, size, (row, column) => inverse[row, column] * scales[row] * scales[column]);
    }

    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b) =>
        a.Length < b.Length ? TensorPrimitives.Dot(a, b[..a.Length]) : TensorPrimitives.Dot(a[..b.Length], b);
}
