using SeamWatch.Analysis;
using SeamWatch.Analysis.Multiplets;
using SeamWatch.Cli.Tests.Multiplets;
using SeamWatch.Simulation.Mine;
using SeamWatch.Surface.Processing;
using SeamWatch.Surface.Processing.Multiplets;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Benchmarks;

/// <summary>The archive's multiplets, and their relocation, against the virtual mine's truth.</summary>
internal static class RelocationBenchmark
{
    public static void Run()
    {
        Console.WriteLine("Target: relative errors a tenth of the absolute ones. Errors are medians.");
        foreach ((int seed, double velocityError) in new[] { (1, 0), (2, 0), (3, 0.03) })
        {
            using var folder = new ScratchFolder();
            var scene = new TremorScene(minutes: 30, seed, velocityError);
            using Archive archive = scene.Detect(folder.PathOf("a.db"));
            scene.Store(archive, (_, _) => true);
            TimeSpan before = Environment.CpuUsage.TotalTime;
            Processor.CatchUp(archive, scene.Site);
            Console.WriteLine($"seed {seed}, velocities {velocityError:P0} wrong: {scene.Tremors.Length} tremors, "
                + $"{(Environment.CpuUsage.TotalTime - before).TotalMilliseconds / scene.Tremors.Length:F0} ms of "
                + "processor each, in all stages");
            Report(scene, archive);
        }
    }

    private static void Report(TremorScene scene, Archive archive)
    {
        var relocator = new Relocator(archive, scene.Site);
        List<RelocatedMultiplet> multiplets = archive.Multiplets().ConvertAll(listed => relocator.Relocate(listed.Id));
        var truth =
            new LabelledSet("", [], [.. scene.Tremors.Select((tremor, index) => tremor.Family ?? (-1 - index))]);
        (double precision, double recall) = truth.Score(multiplets.ConvertAll(multiplet =>
            multiplet.Members.Select(member => Array.IndexOf(scene.Tremors, scene.TruthOf(member.Event.Time)))
                .ToArray()));

        List<(double Absolute, double Relative, double Claimed)> errors = [];
        List<double> tilts = [];
        foreach (RelocatedMultiplet multiplet in multiplets)
        {
            Tremor master = scene.TruthOf(multiplet.Master.Time);
            foreach (RelocatedMember member in multiplet.Members.Where(
                member => member.Flag == "" && member.Event.Position is not null))
            {
                Point3 place = scene.TruthOf(member.Event.Time).Position;
                errors.Add((place.DistanceTo(member.Event.Position.Value),
                    (place - master.Position).DistanceTo(member.Place.Offset), member.Place.ErrorMetres));
            }

            if (multiplet.Plane is { } plane)
            {
                tilts.Add(double.RadiansToDegrees(Math.Acos(Math.Abs(Normal(plane).Dot(master.Normal)))));
            }
        }

        static double Median(IEnumerable<double> values) => MathNet.Numerics.Statistics.Statistics.Median(values);
        double absolute = Median(errors.Select(error => error.Absolute)),
            relative = Median(errors.Select(error => error.Relative));
        Console.WriteLine(
            $"  {multiplets.Count} multiplets, precision {precision:F3}, recall {recall:F3}; {errors.Count} relocated: "
            + $"absolute {absolute:F2} m, relative {relative:F2} m (ratio {relative / absolute:F3}), "
            + $"claimed {Median(errors.Select(error => error.Claimed)):F2} m; "
            + $"planes off by {string.Join(", ", tilts.Select(tilt => $"{tilt:F1}°"))}");
    }

    private static Point3 Normal(FracturePlane plane) => new(
        double.SinPi(plane.DipDegrees / 180) * double.CosPi(plane.StrikeDegrees / 180),
        -double.SinPi(plane.DipDegrees / 180) * double.SinPi(plane.StrikeDegrees / 180),
        double.CosPi(plane.DipDegrees / 180));
}
