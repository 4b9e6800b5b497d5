namespace SeamWatch.Analysis;

/// <summary>A place or a displacement in the mine's grid, in metres: x east, y north, z elevation (up).</summary>
public readonly record struct Point3(double X, double Y, double Z)
{
    internal double Length => Math.Sqrt(Dot(this));

    public static Point3 operator +(Point3 a, Point3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Point3 operator -(Point3 a, Point3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Point3 operator *(Point3 a, double factor) => new(a.X * factor, a.Y * factor, a.Z * factor);

    internal double Dot(Point3 other) => (X * other.X) + (Y * other.Y) + (Z * other.Z);

    internal double DistanceTo(Point3 other) => (this - other).Length;
}
