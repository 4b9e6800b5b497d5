using SeamWatch.Analysis.Multiplets;
using SeamWatch.Formats;

namespace SeamWatch.Cli.Tests.Multiplets;

public sealed class ClusterFilesTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [FactNeeds(Needs.SharedData)]
    public void The_Alpine_Fault_family_is_one_multiplet_and_strangers_are_in_none()
    {
        string[] files =
        [
            .. Directory.GetFiles(Repository.SharedData("multiplet-alpine-fault"), "*.mseed")
                .Order(StringComparer.Ordinal),
            .. Directory.GetFiles(Repository.SharedData("picks-ncedc"), "*.sac").Take(3),
        ];
        List<Dictionary<string, string>> rows = Tool.Rows(["cluster", .. files]);
        Assert.Equal(files, rows.Select(row => row["file"]));
        Assert.Equal([.. Enumerable.Repeat("1", 14), "", "", ""], rows.Select(row => row["multiplet"]));
    }

    [FactNeeds(Needs.SharedData)]
    public void Real_earthquakes_are_found_again_under_other_gains_shifts_and_noise()
    {
        var set = LabelledSet.Repeated(
            "", LabelledSet.Earthquakes()[..30], 100, families: 10, copies: 4, noise: 0.1, seed: 11);
        (double precision, double recall) = set.Score(CoherentMethod.Group(set.Screen()));
        Assert.InRange(precision, 0.95, 1);
        Assert.InRange(recall, 0.85, 1);
    }

    [FactNeeds(Needs.SharedData)]
    public void Noise_is_an_excuse_for_a_family_of_bare_pulses_and_not_for_a_stranger_beside_a_doublet()
    {
        List<double[]> pulses = LabelledSet.UnlikeIcequakes();

        // At 10% noise, recall is about at the target of 0.85, and other draws fall on either side of it.
        foreach ((int families, int copies, double noise) in new[] { (10, 2, 0.03), (15, 6, 0.1) })
        {
            (double Precision, double Recall)[] scores = [.. Enumerable.Range(201, 8)
                .Select(seed => LabelledSet.Repeated("", pulses, 1000, families, copies, noise, seed))
                .Select(set => set.Score(CoherentMethod.Group(set.Screen())))];
            Assert.InRange(scores.Average(score => score.Precision), 0.95, 1);
            Assert.InRange(scores.Average(score => score.Recall), 0.85, 1);
        }
    }

    [FactNeeds(Needs.SharedData)]
    public void Real_earthquakes_are_timed_to_a_tenth_of_a_sample() =>
        Assert.All(LabelledSet.Earthquakes().Where((_, index) => index % 8 == 0).Index(), quake =>
        {
            double shift = (quake.Index * 2.73) - 11;
            Dictionary<string, string> row = Tool.Rows(
                "delay", Write("a", quake.Item), Write("b", LabelledSet.Shifted(quake.Item, shift), startSeconds: 999))
                    .Single();
            Assert.Equal(shift / 100, row.Number("delay_s"), 0.001);
            Assert.InRange(row.Number("coherence"), 0.95, 1);
        });

    [Fact]
    public void Lone_channels_are_compared_whatever_their_names_and_a_refusal_has_its_reason()
    {
        string[] files =
        [
            Write("a", Chirp(200), "A"), Write("b", Chirp(260.5), "B"), Write("flat", new double[600]),
            Write("clipped", Array.ConvertAll(Chirp(200), sample => Math.Min(sample, 0.4))),
        ];
        Assert.Equal(
            [("1", ""), ("1", ""), ("", "weak"), ("", "clipped")],
            Tool.Rows(["cluster", .. files]).Select(row => (row["multiplet"], row["reason"])));
        Assert.Contains("as if they were one", Tool.Run(["cluster", .. files]).Errors);
        Assert.Single(Tool.Rows(["cluster", "--histogram", .. files]), row => row["chosen"] == "true");
        Assert.Equal("", Tool.Rows("cluster", files[0], "--method", "paper").Single()["multiplet"]);
        Assert.Equal(0.605, Tool.Rows("delay", files[0], files[1]).Single().Number("delay_s"), 1e-4);
        Assert.Equal(1, Tool.Run("delay", files[0], files[2]).ExitCode);
    }

    [Fact]
    public void A_file_that_cannot_be_read_is_named()
    {
        Tool call = Tool.Run("cluster", Write("a", Chirp(200)), _folder.PathOf("missing.mseed"));
        Assert.Equal((1, ""), (call.ExitCode, call.Output));
        Assert.Contains("missing.mseed", call.Errors);
    }

    [Theory]
    [InlineData("")]
    [InlineData("a.sac --db a.db")]
    [InlineData("a.sac --method best")]
    [InlineData("a.sac --threshold 0.1")]
    [InlineData("a.sac --method paper --similarity 0.8")]
    [InlineData("a.sac --method paper --dissent -1")]
    [InlineData("a.sac --similarity 80")]
    [InlineData("a.sac --treshold")]
    public void A_wrong_call_is_refused(string arguments) =>
        Assert.Equal(2, Tool.Run(["cluster", .. arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries)]).ExitCode);

    private static double[] Chirp(double onset) => [.. Enumerable.Range(0, 600).Select(index => index - onset)
        .Select(since => since > 0
            ? since / 10 * Math.Exp(1 - (since / 10)) * Math.Sin((0.4 * since) + (0.005 * since * since)) : 0)];

    private string Write(string name, double[] samples, string station = "G1", double startSeconds = 0)
    {
        string path = _folder.PathOf($"{name}.mseed");
        var trace = new Trace(
            new ChannelId("XX", station, "", "EHZ"), DateTime.UnixEpoch.AddSeconds(startSeconds), 100, samples, false);
        WaveformWriter.Write(path, [trace], _ => { });
        return path;
    }
}
