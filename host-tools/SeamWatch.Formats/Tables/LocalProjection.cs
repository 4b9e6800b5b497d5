namespace SeamWatch.Formats;

/// <summary>
/// Metres east and north on the plane that touches the WGS 84 ellipsoid at an origin. A distance from the origin is
/// short by 4 mm at 10 km and by 4 m at 100 km. It holds at the poles and across the 180th meridian.
/// </summary>
internal sealed record LocalProjection(double LatitudeDegrees, double LongitudeDegrees)
{
    private const double EquatorRadiusMetres = 6_378_137;
    private const double EccentricitySquared = 6.69437999014e-3;

    /// <summary>The origin is the middle of the places.</summary>
    public static LocalProjection Around(IEnumerable<(double Latitude, double Longitude)> places)
    {
        (double latitude, double longitude) =
            Geographic(
                places.Select(place => Surface(place.Latitude, place.Longitude)).Aggregate((sum, each) => sum + each));
        return new LocalProjection(latitude, longitude);
    }

    public (double X, double Y) ToGrid(double latitude, double longitude)
    {
        Vector offset = Surface(latitude, longitude) + (Origin * -1);
        return (offset.Dot(East), offset.Dot(North));
    }

    public (double Latitude, double Longitude) ToGeographic(double x, double y)
    {
        // Drops from the plane along the origin's vertical to the ellipsoid, which is a sphere once z is stretched.
        Vector onPlane = Origin + (East * x) + (North * y);
        Vector up = Direction(LatitudeDegrees, LongitudeDegrees);
        (Vector point, Vector line) = (Stretched(onPlane), Stretched(up));
        double along = point.Dot(line);
        double excess = point.Dot(point) - (EquatorRadiusMetres * EquatorRadiusMetres);
        double drop = excess / (along + Math.Sqrt((along * along) - (line.Dot(line) * excess)));
        return Geographic(onPlane + (up * -drop));
    }

    /// <summary>Straight through the earth, so that the far side is not mistaken for the origin.</summary>
    public double DistanceMetres(double latitude, double longitude)
    {
        Vector offset = Surface(latitude, longitude) + (Origin * -1);
        return Math.Sqrt(offset.Dot(offset));
    }

    private Vector Origin => Surface(LatitudeDegrees, LongitudeDegrees);

    private Vector East => Direction(0, LongitudeDegrees + 90);

    private Vector North => Direction(LatitudeDegrees + 90, LongitudeDegrees);

    private static Vector Direction(double latitude, double longitude)
    {
        (double sinLatitude, double cosLatitude) = double.SinCosPi(latitude / 180);
        (double sinLongitude, double cosLongitude) = double.SinCosPi(longitude / 180);
        return new Vector(cosLatitude * cosLongitude, cosLatitude * sinLongitude, sinLatitude);
    }

    private static Vector Surface(double latitude, double longitude)
    {
        Vector up = Direction(latitude, longitude);
        double normalMetres = EquatorRadiusMetres / Math.Sqrt(1 - (EccentricitySquared * up.Z * up.Z));
        return (up with { Z = up.Z * (1 - EccentricitySquared) }) * normalMetres;
    }

    private static (double Latitude, double Longitude) Geographic(Vector surface) => (
        180 * double.Atan2Pi(surface.Z, (1 - EccentricitySquared) * double.Hypot(surface.X, surface.Y)),
        180 * double.Atan2Pi(surface.Y, surface.X));

    private static Vector Stretched(Vector vector) => vector with { Z = vector.Z / Math.Sqrt(1 - EccentricitySquared) };

    /// <summary>From the earth's centre, z to the north pole.</summary>
    private readonly record struct Vector(double X, double Y, double Z)
    {
        public static Vector operator +(Vector a, Vector b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

        public static Vector operator *(Vector a, double factor) => new(a.X * factor, a.Y * factor, a.Z * factor);

        public double Dot(Vector other) => (X * other.X) + (Y * other.Y) + (Z * other.Z);
    }
}
