namespace SeamWatch.Cli.Tests;

public sealed class RangeTests : IDisposable
{
    private const string Morning = "2026-03-01T06:00:00Z", Afternoon = "2026-03-01T14:00:00Z";

    private readonly ScratchFolder _folder = new();

    public RangeTests()
    {
        string catalogue = _folder.Write("in.csv", $"""
            time,energy_j
            {Morning},1
            2026-03-01T13:59:59.9999999Z,20
            {Afternoon},300
            """);
        Assert.Equal(0, Tool.Run("import", catalogue, "--db", Db).ExitCode);
    }

    private string Db => _folder.PathOf("a.db");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void An_event_at_a_change_of_shift_is_listed_in_the_later_shift_alone()
    {
        IEnumerable<double> Energies(params string[] range) =>
            Tool.Rows(["events", "--db", Db, .. range]).Select(row => row.Number("energy_j"));
        Assert.Equal([1, 20], Energies("--from", Morning, "--to", Afternoon));
        Assert.Equal([300], Energies("--from", Afternoon));
    }

    [Fact]
    public void An_event_at_a_change_of_shift_is_exported_with_the_later_shift_alone()
    {
        string[] export = ["export", "--db", Db, "--to", "csv", "--out", _folder.PathOf("out.csv")];
        Assert.StartsWith("Wrote 2 events", Tool.Run([.. export, "--from", Morning, "--until", Afternoon]).Output);
        Assert.StartsWith("Wrote 1 event", Tool.Run([.. export, "--from", Afternoon]).Output);
    }

    [Theory]
    [InlineData("detections")]
    [InlineData("events")]
    [InlineData("reprocess")]
    [InlineData("alarms list")]
    [InlineData("energy list")]
    public void A_range_that_holds_no_time_is_refused_and_not_listed_as_quiet(string command) =>
        Assert.All([Morning, Afternoon], end =>
        {
            Tool call = Tool.Run([.. command.Split(' '), "--db", Db, "--from", Afternoon, "--to", end]);
            Assert.Equal(2, call.ExitCode);
            Assert.Contains("--from must be before --to.", call.Errors);
        });
}
