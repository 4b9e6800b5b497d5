using SeamWatch.Analysis;
using SeamWatch.Surface;
using SeamWatch.Surface.Processing;
using SeamWatch.Surface.Processing.Multiplets;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Tests.Multiplets;

public sealed class ArchiveMultipletsTests : IDisposable
{
    private static readonly TremorScene Scene = new(minutes: 9, seed: 1);
    private static readonly byte[] Detected = DetectOnce();
    private static readonly TimeRange Always = new(DateTime.UnixEpoch, DateTime.UnixEpoch.AddYears(100));

    private readonly ScratchFolder _folder = new();
    private readonly Archive _archive;

    public ArchiveMultipletsTests()
    {
        File.WriteAllBytes(_folder.PathOf("a.db"), Detected);
        _archive = Archive.Open(_folder.PathOf("a.db"));
    }

    public void Dispose()
    {
        _archive.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public void The_commands_list_the_true_families_and_place_them_ten_times_better()
    {
        Scene.Store(_archive, (tremor, _) => Scene.Tremors[tremor].Family is not null || tremor % 4 == 0);
        Processor.CatchUp(_archive, Scene.Site);
        Assert.Equal(TrueFamilies(), Groups(Tool.Rows("cluster", "--db", _archive.Path)));
        Assert.Equal(TrueFamilies(), Groups(Tool.Rows("cluster", "--db", _archive.Path, "--method", "coherent")));

        List<Dictionary<string, string>> rows = Tool.Rows("relocate", "--db", _archive.Path);
        ListedEvent Listed(Dictionary<string, string> row, string column) =>
            _archive.FindEvent((long)row.Number(column));
        Point3 Truth(Dictionary<string, string> row, string column) => Scene.TruthOf(Listed(row, column).Time).Position;
        rows.RemoveAll(row => row["flag"] == "master");
        double relative = rows.Average(row => new Point3(row.Number("dx_m"), row.Number("dy_m"), row.Number("dz_m"))
            .DistanceTo(Truth(row, "event") - Truth(row, "master")));
        Assert.InRange(
            relative, 0, rows.Average(row => Listed(row, "event").Position.Value.DistanceTo(Truth(row, "event"))) / 10);
        Assert.Contains(rows, row => row["directions"] == "2");

        Dictionary<string, string> largest = Tool.Rows("multiplets", "--db", _archive.Path)
            .MaxBy(row => row.Number("events"));
        Assert.Equal(TrueFamilies().Max(family => family.Length), largest.Number("last_day"));
        double trueDip = double.RadiansToDegrees(Math.Acos(Math.Abs(Scene.TruthOf(largest.Time("first")).Normal.Z)));
        Assert.Equal(trueDip, largest.Number("dip_deg"), 5.0);

        MultipletStack stack = _archive.Stack((long)largest.Number("multiplet"));
        Assert.Equal(largest.Number("events"), stack.Traces.Count);
        Assert.InRange(stack.Mean.Max(Math.Abs), 0.85, 1.1);
        Assert.Equal(_archive.ScreenedEvents().Count(), _archive.Histogram(stack.Channel).Events, 3.0);

        Assert.Equal(1, Tool.Run("relocate", "--db", _archive.Path, "--multiplet", "99").ExitCode);
        Assert.Equal("master", Tool.Rows("relocate", "--db", _archive.Path, "--master", rows[0]["event"])
            .Single(row => row["event"] == rows[0]["event"])["flag"]);
    }

    [Fact]
    public void Late_and_partial_waveforms_give_the_same_groups_and_no_id_changes()
    {
        int half = Scene.Tremors.Length / 2;
        Scene.Store(_archive, (tremor, node) => tremor >= half && node <= 3);
        Regroup();
        Dictionary<long, long> early = Members();
        Assert.NotEmpty(early);

        Scene.Store(_archive, (tremor, node) => tremor < half && node is >= 2 and <= 5);
        Regroup();
        Scene.Store(_archive, (tremor, node) => tremor >= half && node == 4);
        Regroup();
        Assert.Equal(TrueFamilies(), Groups(Tool.Rows("cluster", "--db", _archive.Path)));
        Assert.Subset(Members().ToHashSet(), early.ToHashSet());

        long? before = _archive.Integer("SELECT total_changes()");
        Regroup();
        Assert.Equal(before, _archive.Integer("SELECT total_changes()"));
    }

    [Fact]
    public void A_multiplet_outlives_the_event_that_held_it_together_and_ends_with_its_last_pair()
    {
        Scene.Store(_archive, (tremor, node) => Scene.Tremors[tremor].Family is not null && node <= 3);
        Regroup();
        ListedMultiplet largest = _archive.Multiplets().MaxBy(multiplet => multiplet.Events);
        for (long left = largest.Events - 1; left >= 1; left--)
        {
            long hub = _archive.MembersOf(largest.Id).Select(member => member.Id)
                .MaxBy(id => _archive.Integer("SELECT count(*) FROM multiplet_links WHERE ?1 IN (event, other)", id));
            _archive.Execute(left % 2 == 0
                ? "DELETE FROM events WHERE id = ?1" : "UPDATE events SET kind = 'machinery' WHERE id = ?1", hub);
            Regroup();
            Assert.Equal(left > 1 ? left : 0, _archive.MembersOf(largest.Id).Count);
        }
    }

    [Fact]
    public void When_two_multiplets_prove_to_be_one_the_older_id_lives_on()
    {
        int[] family = TrueFamilies().MaxBy(members => members.Length);
        Scene.Store(_archive, (tremor, node) => Array.IndexOf(family, tremor) is 0 or 1 && node <= 2);
        Regroup();
        Scene.Store(_archive, (tremor, node) => Array.IndexOf(family, tremor) is 2 or 3 && node is 3 or 4);
        Regroup();
        Assert.Equal([1, 2], _archive.Multiplets().Select(multiplet => multiplet.Id));

        Scene.Store(_archive, (tremor, node) => tremor == family[4] && node <= 4);
        Regroup();
        Assert.Equal((1, 5), _archive.Multiplets().Select(multiplet => (multiplet.Id, multiplet.Events)).Single());
        Assert.Equal(1, _archive.CurrentMultiplet(2));
    }

    [Fact]
    public void Emission_is_grouped_only_where_the_site_wants_it()
    {
        Scene.Store(_archive, (tremor, node) => Scene.Tremors[tremor].Family is not null && node <= 2);
        _archive.Execute("UPDATE events SET kind = 'ae'");
        Regroup();
        Assert.NotEmpty(Members());
        MultipletStage.Update(_archive, Scene.Site with { Multiplets = new() { IncludeAe = false } }, Always);
        Assert.Empty(Members());
    }

    private static byte[] DetectOnce()
    {
        using var folder = new ScratchFolder();
        Scene.Detect(folder.PathOf("a.db")).Dispose();
        return File.ReadAllBytes(folder.PathOf("a.db"));
    }

    private static List<int[]> TrueFamilies() =>
    [
        .. Scene.Tremors.Index().Where(tremor => tremor.Item.Family is not null)
            .GroupBy(tremor => tremor.Item.Family, tremor => tremor.Index)
            .Select(family => family.ToArray()).Where(family => family.Length > 1),
    ];

    private static List<int[]> Groups(List<Dictionary<string, string>> rows) =>
    [
        .. rows.Where(row => row["multiplet"] != "")
            .GroupBy(row => row["multiplet"], row => Array.IndexOf(Scene.Tremors, Scene.TruthOf(row.Time("time"))))
            .Select(group => group.ToArray()),
    ];

    private void Regroup() => MultipletStage.Update(_archive, Scene.Site, Always);

    private Dictionary<long, long> Members() =>
        _archive.Query("SELECT event, multiplet FROM multiplet_members", row => (row.Integer(0), row.Integer(1)))
            .ToDictionary();
}
