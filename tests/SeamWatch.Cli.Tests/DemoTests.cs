using MathNet.Numerics.Statistics;
using SeamWatch.Cli.Demo;
using SeamWatch.Cli.Virtual;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Tests;

public sealed class DemoTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_whole_chain_recovers_what_the_virtual_mine_did()
    {
        Tool call = Tool.Run("demo", "--out", _folder.Root, "--duration", "1h", "--seed", "1");
        Assert.True(call.ExitCode == 0, call.Errors);
        Assert.Contains("serve --db", call.Output);
        Assert.DoesNotContain("warning", call.Errors);

        using var archive = Archive.Open(_folder.PathOf("archive.db"));
        var run = new DemoComparison(
            new SimulatedSite(archive.ReadSite(), DemoSite.Start, 1).Mine,
            DemoSite.Start,
            TimeSpan.FromHours(1),
            archive);
        Assert.Equal(4, run.Periods.Count);
        Assert.InRange(run.MedianEnergyError, 0, 0.2);
        Assert.InRange(run.MedianGammaError, 0, 0.1);
        Assert.All(run.Tremors, tremor => Assert.InRange(tremor.MissMetres ?? double.MaxValue, 0, 25));
        Assert.InRange(run.MedianMissMetres, 0, 5);
        Assert.InRange(run.MedianTremorEnergyRatio, 0.5, 2);
        Assert.Equal(0, run.FalseTremors);

        // The soil under the surface station rings at 9 Hz, with 0.06 of critical damping.
        List<Dictionary<string, string>> shaking = Tool.Rows("vibration", "--db", archive.Path, "--summary");
        Assert.Equal(run.Tremors.Count, shaking.Count);
        Assert.Equal(9, shaking.Select(row => row.Number("f0_hz")).Median(), 0.45);
        Assert.Equal(
            0.06, shaking.Select(row => row.Number("alpha_per_s") / (Math.Tau * row.Number("f0_hz"))).Median(), 0.006);

        // The events of each multiplet are exactly those of one family.
        Assert.Equal(
            run.Tremors.Where(tremor => tremor.Truth.Family is not null)
                .GroupBy(tremor => tremor.Truth.Family)
                .Select(group => group.ToArray()),
            run.Tremors.Where(tremor => tremor.Estimate.Multiplet is not null)
                .GroupBy(tremor => tremor.Estimate.Multiplet)
                .Select(group => group.ToArray()));
    }

    [Fact]
    public void A_demo_replaces_an_earlier_demo_and_nothing_else()
    {
        string[] demo = ["demo", "--out", _folder.Root, "--duration", "30s"];
        Assert.Equal((0, 0), (Tool.Run(demo).ExitCode, Tool.Run(demo).ExitCode));
        Tool.Run(
            "import", _folder.Write("ours.csv", "time,energy_j\n2026-01-01,5\n"), "--db", _folder.PathOf("archive.db"));
        Tool refused = Tool.Run(demo);
        Assert.Equal(1, refused.ExitCode);
        Assert.Contains("not written over", refused.Errors);
    }
}
