namespace SeamWatch.Node.Calibration;

/// <summary>Linear least squares in five unknowns, gathered a row at a time so that no row is kept.</summary>
internal sealed class NormalEquations
{
    public const int Unknowns = 5;

    private const int Width = Unknowns + 1;

    /// <summary>The answer of the last <see cref="Solve"/>.</summary>
    public readonly double[] Solution = new double[Unknowns];

    // The upper triangle of the normal matrix, with the right-hand side as a last column.
    private readonly double[] _sums = new double[Unknowns * Width];
    private readonly double[] _row = new double[Width];

    public void Clear() => System.Array.Clear(_sums, 0, _sums.Length);

    public void Add(double a, double b, double c, double d, double e, double observed)
    {
        double[] row = _row;
        double[] sums = _sums;
        row[0] = a;
        row[1] = b;
        row[2] = c;
        row[3] = d;
        row[4] = e;
        row[5] = observed;
        for (int i = 0; i < Unknowns; i++)
        {
            double factor = row[i];
            for (int j = i, at = (i * Width) + i; j < Width; j++, at++)
            {
                sums[at] = sums[at] + (factor * row[j]);
            }
        }
    }

    /// <summary>Uses the sums up. An unknown that the rows say nothing about comes out as 0.</summary>
    public void Solve()
    {
        double[] sums = _sums;
        for (int pivot = 0; pivot < Unknowns; pivot++)
        {
            for (int i = pivot + 1; i < Unknowns && Pivot(pivot) > 0; i++)
            {
                double factor = sums[(pivot * Width) + i] / Pivot(pivot);
                for (int j = i; j < Width; j++)
                {
                    sums[(i * Width) + j] = sums[(i * Width) + j] - (factor * sums[(pivot * Width) + j]);
                }
            }
        }

        for (int i = Unknowns - 1; i >= 0; i--)
        {
            double rest = sums[(i * Width) + Unknowns];
            for (int j = i + 1; j < Unknowns; j++)
            {
                rest -= sums[(i * Width) + j] * Solution[j];
            }

            Solution[i] = Pivot(i) > 0 ? rest / Pivot(i) : 0;
        }
    }

    /// <summary>After a solve: the variance of a·(fourth unknown) + b·(fifth), for rows with unit errors.</summary>
    public double VarianceOfLastTwo(double a, double b)
    {
        double rest = b - (a * _sums[(3 * Width) + 4] / Pivot(3));
        return (a * a / Pivot(3)) + (rest * rest / Pivot(4));
    }

    private double Pivot(int i) => _sums[(i * Width) + i];
}
