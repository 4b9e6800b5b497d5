using MathNet.Numerics.LinearAlgebra;

namespace SeamWatch.Analysis.Location;

/// <summary>A symmetric 3 by 3 matrix as a value, since the inner loop of a location must not allocate.</summary>
internal readonly record struct Symmetric3(double XX, double YY, double ZZ, double XY, double XZ, double YZ)
{
    public double Trace => XX + YY + ZZ;

    public double Determinant =>
        (XX * ((YY * ZZ) - (YZ * YZ))) + (XY * ((XZ * YZ) - (XY * ZZ))) + (XZ * ((XY * YZ) - (XZ * YY)));

    public static Symmetric3 Diagonal(double value) => new(value, value, value, 0, 0, 0);

    public static Symmetric3 Outer(Point3 v, double weight) => new(
        weight * v.X * v.X, weight * v.Y * v.Y, weight * v.Z * v.Z,
        weight * v.X * v.Y, weight * v.X * v.Z, weight * v.Y * v.Z);

    public static Symmetric3 operator +(Symmetric3 a, Symmetric3 b) =>
        new(a.XX + b.XX, a.YY + b.YY, a.ZZ + b.ZZ, a.XY + b.XY, a.XZ + b.XZ, a.YZ + b.YZ);

    public static Point3 operator *(Symmetric3 m, Point3 v) => new(
        (m.XX * v.X) + (m.XY * v.Y) + (m.XZ * v.Z),
        (m.XY * v.X) + (m.YY * v.Y) + (m.YZ * v.Z),
        (m.XZ * v.X) + (m.YZ * v.Y) + (m.ZZ * v.Z));

    public Symmetric3 Inverse()
    {
        double xx = (YY * ZZ) - (YZ * YZ), xy = (XZ * YZ) - (XY * ZZ), xz = (XY * YZ) - (XZ * YY);
        double scale = 1 / Determinant;
        return new Symmetric3(
            xx * scale, ((XX * ZZ) - (XZ * XZ)) * scale, ((XX * YY) - (XY * XY)) * scale,
            xy * scale, xz * scale, ((XY * XZ) - (XX * YZ)) * scale);
    }

    /// <summary>The eigenvalues from the least up, each with its unit vector.</summary>
    public (double Value, Point3 Axis)[] Eigen()
    {
        var eigen = Matrix<double>.Build.Dense(3, 3, [XX, XY, XZ, XY, YY, YZ, XZ, YZ, ZZ]).Evd(Symmetricity.Symmetric);
        Matrix<double> axes = eigen.EigenVectors;
        return
        [
            .. Enumerable.Range(0, 3)
                .Select(i => (Value: eigen.EigenValues[i].Real, Axis: new Point3(axes[0, i], axes[1, i], axes[2, i])))
                .OrderBy(pair => pair.Value),
        ];
    }
}
