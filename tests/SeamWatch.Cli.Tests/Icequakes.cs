using SeamWatch.Analysis;
using SeamWatch.Formats;
using SeamWatch.Surface;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Tests;

/// <summary>What `replay` makes of the Rutford records.</summary>
/// <param name="AtBed">Tremors within 300 m of z = -2000 m, with an RMS under 5 ms.</param>
/// <param name="ReferenceMissMetres">From QuakeMigrate's place for the icequake of 04:00:07.15.</param>
internal sealed record Icequakes(int Located, int AtBed, int Within150Metres, double ReferenceMissMetres)
{
    private static readonly DateTime ReferenceTime = new(2009, 1, 21, 4, 0, 7, 151, DateTimeKind.Utc);

    public static string[] Files =>
        [.. Directory.GetFiles(Repository.SharedData("continuous-rutford"), "*.mseed").Order()];

    public static Icequakes Replay(string[] files, string archivePath, bool withS)
    {
        string stations = Repository.SharedData("continuous-rutford/stations.csv");
        string[] speeds = withS ? ["--vp", "3841", "--vs", "1970"] : ["--vp", "3841"];
        Program.Run(["replay", .. files, "--stations", stations, .. speeds, "--db", archivePath], TextWriter.Null,
            TextWriter.Null);

        using var archive = Archive.Open(archivePath);
        List<ListedEvent> located = [.. archive.EventsIn(TimeRange.All).Where(each => each.Position is not null)];
        int Near(double metres) => located.Count(each =>
            each is { Kind: Analysis.Association.EventKind.Tremor, RmsSeconds: < 0.005 }
                && Math.Abs(each.Position!.Value.Z + 2000) < metres);
        (double x, double y) = StationTable.Read(stations).Projection!.ToGrid(-78.136047, -84.029133);
        ListedEvent reference = located.MinBy(each => (each.Time - ReferenceTime).Duration())!;
        return new Icequakes(
            located.Count, Near(300), Near(150), reference.Position!.Value.DistanceTo(new Point3(x, y, -2005.5)));
    }
}
