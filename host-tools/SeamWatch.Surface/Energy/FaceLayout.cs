using SeamWatch.Analysis;
using SeamWatch.Analysis.Energy;
using SeamWatch.Surface.Sites;

namespace SeamWatch.Surface.Energy;

/// <summary>A face in the middle of one period, and where its geophones stand against it.</summary>
internal sealed class FaceLayout
{
    /// <summary>
    /// Nearer than this a geophone is in broken coal, and a single source can outweigh the whole face.
    /// </summary>
    private const double NearestMetres = 5;

    private static readonly TimeSpan PositionGoodFor = TimeSpan.FromDays(2);

    private readonly Period _period;
    private readonly Point3 _mainGate, _along, _ahead;

    public FaceLayout(Site site, Longwall longwall, Period period)
    {
        _period = period;
        (_mainGate, Point3 tailGate) = longwall.FaceAt(period.Middle);
        Face = new Face(
            _mainGate.DistanceTo(tailGate), longwall.FaceHeightMetres, longwall.SeamDensityKgPerCubicMetre,
            longwall.SeamVelocityMetresPerSecond);
        Stations = [.. longwall.Geophones.Select(name => site.FindStation(name)!)];
        IsOld = period.Middle - longwall.FacePositions[^1].Time > PositionGoodFor;
        _along = (tailGate - _mainGate) * (1 / Face.LengthMetres);

        // Ahead is the way that the face has moved or, until it has, the side that the geophones are on.
        var left = new Point3(-_along.Y, _along.X, 0);
        FacePosition first = longwall.FacePositions[0], last = longwall.FacePositions[^1];
        double advance = left.Dot(last.MainGate - first.MainGate + (last.TailGate - first.TailGate)) / 2;
        double side = Math.Abs(advance) >= 1
            ? advance
            : Stations.Sum(station => left.Dot(station.PositionAt(period.Middle) - _mainGate));
        _ahead = left * (side < 0 ? -1 : 1);
    }

    public Face Face { get; }

    /// <summary>In the order of the longwall's geophones.</summary>
    public IReadOnlyList<Station> Stations { get; }

    /// <summary>The last survey of the face is long past.</summary>
    public bool IsOld { get; }

    /// <summary>
    /// The station as heard through these channels. Null if the face has reached it, or it was moved in this period.
    /// </summary>
    public Geophone? Place(Station station, IEnumerable<Channel> channels)
    {
        Point3 position = station.PositionAt(_period.Start), offset = InFaceFrame(position - _mainGate);
        return offset.Y < NearestMetres || position != station.PositionAt(_period.End.AddTicks(-1))
            ? null
            : new Geophone(offset.Y, offset.X) { Axes = [.. channels.Select(channel => InFaceFrame(channel.Axis))] };
    }

    public bool SameAs(FaceLayout other) =>
        Face == other.Face && IsOld == other.IsOld && Describe().SequenceEqual(other.Describe());

    private IEnumerable<(string, string, double?, double?, Point3?)> Describe() =>
        from station in Stations
        from channel in station.Channels
        let place = Place(station, [channel])
        select (station.Name, channel.Name, place?.AheadMetres, place?.AlongMetres, place?.Axes[0]);

    private Point3 InFaceFrame(Point3 vector) => new(vector.Dot(_along), vector.Dot(_ahead), vector.Z);
}
