using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace SeamWatch.Analysis.Multiplets;

/// <summary>The plane that a multiplet's members lie closest to.</summary>
/// <param name="StrikeDegrees">Clockwise from the grid's north, with the plane dipping to the right.</param>
/// <param name="LengthMetres">The members' extent along their longest direction.</param>
/// <param name="WidthMetres">Their extent across it, in the plane.</param>
/// <param name="ThicknessMetres">Their RMS distance from the plane.</param>
internal sealed record FracturePlane(
    Point3 Centre, double StrikeDegrees, double DipDegrees,
    double LengthMetres, double WidthMetres, double ThicknessMetres)
{
    /// <summary>Three points always lie in a plane, and four often seem to.</summary>
    public const int FewestMembers = 5;

    /// <param name="errorMetres">How well a place is known. A cloud no wider than that has no plane.</param>
    /// <returns>Null for too few places, or for a line or a ball of them.</returns>
    public static FracturePlane? Fit(IReadOnlyList<Point3> places, double errorMetres)
    {
        if (places.Count < FewestMembers)
        {
            return null;
        }

        Point3 centre = places.Aggregate((sum, place) => sum + place) * (1.0 / places.Count);
        Matrix<double> offsets = Matrix<double>.Build.DenseOfRowArrays(
            places.Select(place => place - centre).Select(offset => new[] { offset.X, offset.Y, offset.Z }));
        Svd<double> axes = offsets.TransposeThisAndMultiply(offsets).Svd();
        double thickness = Math.Sqrt(axes.S[2] / (places.Count - 3));
        if (Math.Sqrt(axes.S[1] / (places.Count - 2)) <= 2 * Math.Max(thickness, errorMetres))
        {
            return null;
        }

        double Extent(int axis) =>
            (offsets * axes.U.Column(axis)).Maximum() - (offsets * axes.U.Column(axis)).Minimum();
        Vector<double> up = axes.U.Column(2) * (axes.U[2, 2] < 0 ? -1 : 1);
        double dipDirection = double.RadiansToDegrees(Math.Atan2(up[0], up[1]));
        return new FracturePlane(
            centre, (dipDirection + 270) % 360, double.RadiansToDegrees(Math.Acos(Math.Min(1, up[2]))),
            Extent(0), Extent(1), thickness);
    }
}
