using SeamWatch.Cli.Tests;

namespace SeamWatch.Benchmarks;

/// <summary>Ten minutes of the Rutford Ice Stream through nodes, bus, collector and association.</summary>
internal static class IcequakesBenchmark
{
    public static void Run()
    {
        if (!Repository.HasSharedData)
        {
            Console.WriteLine("Skipped: it needs ../shared/data.");
            return;
        }

        Console.WriteLine("Targets: 30 at the bed with an RMS under 5 ms, and the reference within 100 m.");
        foreach (bool withS in new[] { true, false })
        {
            using var folder = new ScratchFolder();
            var found = Icequakes.Replay(Icequakes.Files, folder.PathOf("ice.db"), withS);
            Console.WriteLine(
                $"{(withS ? "with --vs" : "--vp alone")}: {found.Located} located; "
                + $"{found.AtBed} within 300 m of the bed, {found.Within150Metres} within 150 m; "
                + $"the reference {found.ReferenceMissMetres:F0} m out");
        }
    }
}
