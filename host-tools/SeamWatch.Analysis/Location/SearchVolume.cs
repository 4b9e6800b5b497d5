namespace SeamWatch.Analysis.Location;

/// <summary>The box in which a source is sought. It has no height when the depth is held.</summary>
internal readonly record struct SearchVolume(Point3 Low, Point3 High)
{
    public Point3 Size => High - Low;

    public bool HoldsDepth => Low.Z == High.Z;

    public static SearchVolume Bounding(IEnumerable<Point3> places) => places
        .Select(place => new SearchVolume(place, place))
        .Aggregate((a, b) => new SearchVolume(Each(a.Low, b.Low, Math.Min), Each(a.High, b.High, Math.Max)));

    public SearchVolume Widened(double metres) =>
        new(Low - new Point3(metres, metres, metres), High + new Point3(metres, metres, metres));

    /// <summary>Cut down to the held depth, or to what is under the ground.</summary>
    public SearchVolume Within(LocatorSettings settings) => settings switch
    {
        { HeldZMetres: double z } => new(Low with { Z = z }, High with { Z = z }),
        { GroundZMetres: double z } when z < High.Z =>
            new(Low with { Z = Math.Min(Low.Z, z - 1) }, High with { Z = z }),
        _ => this,
    };

    public Point3 Clamp(Point3 place) => new(
        Math.Clamp(place.X, Low.X, High.X), Math.Clamp(place.Y, Low.Y, High.Y), Math.Clamp(place.Z, Low.Z, High.Z));

    public bool IsOnBoundary(Point3 place)
    {
        Point3 room = Each(place - Low, High - place, Math.Min);
        return Math.Min(Math.Min(room.X, room.Y), HoldsDepth ? double.MaxValue : room.Z) < 1e-4 * Size.Length;
    }

    /// <summary>The centres of the cells of a grid with this many along each side.</summary>
    public IEnumerable<Point3> Grid(int cells)
    {
        for (int index = 0; index < cells * cells * (HoldsDepth ? 1 : cells); index++)
        {
            var cell = new Point3((index % cells) + 0.5, (index / cells % cells) + 0.5, (index / cells / cells) + 0.5);
            yield return Low + (new Point3(cell.X * Size.X, cell.Y * Size.Y, cell.Z * Size.Z) * (1.0 / cells));
        }
    }

    private static Point3 Each(Point3 a, Point3 b, Func<double, double, double> choose) =>
        new(choose(a.X, b.X), choose(a.Y, b.Y), choose(a.Z, b.Z));
}
