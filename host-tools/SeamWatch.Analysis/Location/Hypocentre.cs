namespace SeamWatch.Analysis.Location;

/// <summary>What is known of the site, beyond its velocities.</summary>
public sealed record LocatorSettings
{
    /// <summary>Holds the source to this elevation, usually the seam's. Null leaves the depth free.</summary>
    public double? HeldZMetres { get; init; }

    /// <summary>The highest ground: no source is sought above it.</summary>
    public double? GroundZMetres { get; init; }

    /// <summary>
    /// Of two mirror solutions, the one nearer the seam or in its roof is given. Null gives the lower.
    /// </summary>
    public double? SeamZMetres { get; init; }

    /// <summary>The share of a travel time by which the velocities may be wrong along one path.</summary>
    public double VelocityError { get; init; } = 0.01;
}

/// <summary>The reasons to doubt a location.</summary>
[Flags]
public enum LocationDoubts
{
    /// <summary>There is none.</summary>
    None = 0,

    /// <summary>The vertical error is over a tenth of the mean distance to the stations.</summary>
    DepthUnresolved = 1,

    /// <summary>Another place fits as well: usually the image in a flat array's plane.</summary>
    Mirror = 2,

    /// <summary>The best fit is on the edge of the volume searched, so the source may be beyond it.</summary>
    Boundary = 4,

    /// <summary>The horizontal error is over a quarter of the mean distance to the stations.</summary>
    EpicentreUnresolved = 8,

    /// <summary>There are no more picks than unknowns, so a wrong one would not show.</summary>
    FewPicks = 16,

    /// <summary>Some picks do not fit, and are left out.</summary>
    Outliers = 32,

    /// <summary>The depth was given, not found.</summary>
    DepthHeld = 64,

    /// <summary>The place comes from the direction and S - P at one station.</summary>
    OneStation = 128,
}

/// <summary>The region that holds the true source nine times in ten, as three half-axes in metres.</summary>
/// <param name="Major">The longest half-axis.</param>
/// <param name="Middle">The second.</param>
/// <param name="Minor">The shortest; of no length when the depth is held.</param>
public readonly record struct ErrorEllipsoid(Point3 Major, Point3 Middle, Point3 Minor)
{
    internal const double Confidence = 0.9;

    /// <summary>How far it reaches above and below its centre.</summary>
    public double VerticalMetres => new Point3(Major.Z, Middle.Z, Minor.Z).Length;

    /// <summary>How far it reaches in plan, at most.</summary>
    public double HorizontalMetres
    {
        get
        {
            Symmetric3 shape = Symmetric3.Outer(Major, 1) + Symmetric3.Outer(Middle, 1) + Symmetric3.Outer(Minor, 1);
            return Math.Sqrt(((shape.XX + shape.YY) / 2) + double.Hypot((shape.XX - shape.YY) / 2, shape.XY));
        }
    }

    /// <summary>Of the longest axis's lower end, clockwise from north.</summary>
    internal double AzimuthDegrees =>
        (double.RadiansToDegrees(Math.Atan2(Major.X, Major.Y)) + (Major.Z > 0 ? 180 : 360)) % 360;

    internal double PlungeDegrees =>
        double.RadiansToDegrees(Math.Atan2(Math.Abs(Major.Z), double.Hypot(Major.X, Major.Y)));

    /// <summary>Whether it holds a place that is this far from its centre.</summary>
    public bool Contains(Point3 offset) =>
        new[] { Major, Middle, Minor }.Where(axis => axis.Length > 0)
            .Sum(axis => Math.Pow(offset.Dot(axis) / axis.Dot(axis), 2)) <= 1;

    internal static ErrorEllipsoid FromAxes(IEnumerable<Point3> halfAxes)
    {
        Point3[] axes = [.. halfAxes.OrderByDescending(axis => axis.Length)];
        return new ErrorEllipsoid(axes[0], axes[1], axes.ElementAtOrDefault(2));
    }
}

/// <summary>Where and when a source broke.</summary>
public sealed record Hypocentre
{
    /// <summary>The best place.</summary>
    public required Point3 Position { get; init; }

    /// <summary>The origin time, on the arrivals' own scale.</summary>
    public required double OriginSeconds { get; init; }

    /// <summary>The unweighted RMS of the residuals that are used.</summary>
    public required double RmsSeconds { get; init; }

    /// <summary>The 90% region about <see cref="Position"/>.</summary>
    public required ErrorEllipsoid Ellipsoid { get; init; }

    /// <summary>Every reason to doubt the place.</summary>
    public required LocationDoubts Doubts { get; init; }

    /// <summary>The other place that fits, where <see cref="LocationDoubts.Mirror"/> is set.</summary>
    public Point3? Mirror { get; init; }

    /// <summary>One for each arrival, in the order given.</summary>
    public required IReadOnlyList<Residual> Residuals { get; init; }

    /// <summary>The ellipsoid's longest half-axis.</summary>
    public double ErrorMetres => Ellipsoid.Major.Length;
}

/// <summary>How one arrival fits.</summary>
/// <param name="Seconds">Observed less computed; null for an S whose speed is unknown.</param>
/// <param name="Used">Whether it counts in the fit.</param>
public readonly record struct Residual(double? Seconds, bool Used);
