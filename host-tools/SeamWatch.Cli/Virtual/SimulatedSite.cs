using SeamWatch.Analysis;
using SeamWatch.Simulation.Mine;
using SeamWatch.Surface.Sites;

namespace SeamWatch.Cli.Virtual;

/// <summary>A virtual mine under a site's own stations, with a node for each of the site's.</summary>
internal sealed class SimulatedSite
{
    private const double UsualCountsPerMetrePerSecond = 1e8;

    public SimulatedSite(Site site, DateTime start, int seed)
    {
        Longwall? longwall = site.Longwalls.FirstOrDefault(each => each.WorksAt(start));
        Mine = new VirtualMine(ModelOf(site, longwall, start), seed);
        Nodes = [.. site.Stations.GroupBy(station => station.Node)
            .Select(stations =>
                new MineNode(Mine, stations.Key, GeophonesOf([.. stations], longwall, start), start, seed))];
    }

    public VirtualMine Mine { get; }

    public IReadOnlyList<MineNode> Nodes { get; }

    /// <summary>Every record has been acknowledged.</summary>
    public bool Drained => Nodes.All(node => node.Virtual.Drained);

    public void SampleUntil(TimeSpan elapsed) =>
        Parallel.For(0, Nodes.Count, index => Nodes[index].SampleUntil(elapsed));

    /// <summary>Lets the nodes' timers run to a time on the bus's clock.</summary>
    public void Poll(TimeSpan elapsed)
    {
        foreach (MineNode node in Nodes)
        {
            node.Virtual.Poll(elapsed);
        }
    }

    public void Finish()
    {
        foreach (MineNode node in Nodes)
        {
            node.Virtual.Finish();
        }
    }

    private static MineModel ModelOf(Site site, Longwall? longwall, DateTime start)
    {
        Point3[] places = [.. site.Stations.Select(station => station.PositionAt(start))];
        Point3 middle = places.Aggregate((sum, place) => sum + place) * (1.0 / places.Length);
        Face? face = longwall is null ? null : FaceOf(site, longwall, start);
        return new MineModel(
            site.Rock.VpMetresPerSecond,
            site.Rock.VsMetresPerSecond ?? site.Rock.VpMetresPerSecond / Math.Sqrt(3),
            site.Rock.DensityKgPerCubicMetre,
            face?.PointAt(0.5, 0) ?? middle,
            face?.MainGate.DistanceTo(face.TailGate) ?? Math.Max(50, places.Average(middle.DistanceTo) / 2),
            face);
    }

    private static Face FaceOf(Site site, Longwall longwall, DateTime start)
    {
        var seam = new Point3(0, 0, longwall.Geophones.Average(name => site.FindStation(name)!.PositionAt(start).Z));
        (Point3 mainGate, Point3 tailGate) = longwall.FaceAt(start);
        return new Face(
            mainGate + seam, tailGate + seam, longwall.FaceAt(start.AddDays(1)).MainGate - mainGate,
            longwall.FaceHeightMetres, longwall.SeamDensityKgPerCubicMetre, longwall.SeamVelocityMetresPerSecond);
    }

    private static Geophone[] GeophonesOf(Station[] stations, Longwall? longwall, DateTime start)
    {
        bool InSeam(Station station) => longwall?.Geophones.Contains(station.Name) == true;
        Mounting MountingOf(Station station) =>
            InSeam(station) ? Mounting.Seam : station.Surface ? Mounting.Surface : Mounting.Rock;
        (Station Station, Channel Channel)[] wired =
            [.. stations.SelectMany(station => station.Channels, (station, channel) => (station, channel))];
        int inputs = wired.Max(each => each.Channel.Input) + 1;
        double rateHz = !stations.Any(InSeam) ? 500 : inputs == 1 ? 2000 : 1000;
        return [.. Enumerable.Range(0, inputs).Select(GeophoneOn)];

        Geophone GeophoneOn(int input)
        {
            if (Array.Find(wired, each => each.Channel.Input == input) is not ({ } station, { } channel))
            {
                // An input with nothing on it has no gain, and reads only its offset.
                return new Geophone(default, default, Mounting.Rock, rateHz, 0);
            }

            double gain = channel.GainAt(start) ?? UsualCountsPerMetrePerSecond;
            return new Geophone(station.PositionAt(start), channel.Axis, MountingOf(station), rateHz, gain)
            {
                Sensor = channel.SensorAt(start) ?? Geophone.UsualSensor(MountingOf(station)),
            };
        }
    }
}
