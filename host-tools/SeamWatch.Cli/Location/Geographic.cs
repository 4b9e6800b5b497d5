using SeamWatch.Analysis;
using SeamWatch.Formats;
using SeamWatch.Surface.Sites;

namespace SeamWatch.Cli.Location;

/// <summary>The columns that a listing of places gains when the grid is tied to the globe.</summary>
internal sealed class Geographic(Origin? origin)
{
    private readonly LocalProjection? _projection = origin is null
        ? null
        : new LocalProjection(origin.Latitude, origin.Longitude);

    public string[] Columns => _projection is null ? [] : ["latitude", "longitude"];

    public object?[] Cells(Point3? place)
    {
        if (_projection is null || place is not { } known)
        {
            return new object?[Columns.Length];
        }

        // Decimals are printed in full, where a table would round a double to five figures: 100 m on the ground.
        (double latitude, double longitude) = _projection.ToGeographic(known.X, known.Y);
        return [Math.Round((decimal)latitude, 9), Math.Round((decimal)longitude, 9)];
    }
}
