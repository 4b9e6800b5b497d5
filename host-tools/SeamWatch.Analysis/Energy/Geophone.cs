namespace SeamWatch.Analysis.Energy;

/// <summary>Where a geophone stands against the face, and how it listens.</summary>
/// <param name="AheadMetres">From the line of the face, into the solid coal.</param>
/// <param name="AlongMetres">From the main gate: 0 in the main gate, the face's length in the tail gate.</param>
public sealed record Geophone(double AheadMetres, double AlongMetres = 0)
{
    /// <summary>The square of the 0.9 in the paper's directional response, 0.9 (0.111 + cos β).</summary>
    internal const double AxialFactor = 0.81;

    private const double CrossAxisShare = 0.111;
    private const double SquareWithin = 0.1;

    /// <summary>Three components at right angles: together they take the whole flux, from any direction.</summary>
    public static IReadOnlyList<Point3> ThreeComponents { get; } = [new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)];

    /// <summary>
    /// The unit vectors of the components whose energies are added: x along the face, y ahead of it, z up. The default
    /// is one, parallel to the face. With none, directivity is left out as in the paper's Table 2.1.
    /// </summary>
    public IReadOnlyList<Point3> Axes { get; init; } = [new(1, 0, 0)];

    private bool TakesWholeFlux => Axes is [var a, var b, var c]
        && Math.Abs(a.Dot(b)) < SquareWithin && Math.Abs(b.Dot(c)) < SquareWithin && Math.Abs(a.Dot(c)) < SquareWithin;

    /// <summary>The share that is recorded of a P wave's flux, given the unit vector of its ray.</summary>
    internal double Directivity(Point3 ray)
    {
        if (Axes.Count == 0)
        {
            return AxialFactor;
        }

        if (TakesWholeFlux)
        {
            return 1;
        }

        double share = 0;
        for (int index = 0; index < Axes.Count; index++)
        {
            double amplitude = CrossAxisShare + Math.Abs(Axes[index].Dot(ray));
            share += AxialFactor * amplitude * amplitude;
        }

        return share;
    }
}
