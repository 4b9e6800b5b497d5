using SeamWatch.Formats;

namespace SeamWatch.Cli.Tests.Picking;

public sealed class PickCommandTests : IDisposable
{
    private static readonly DateTime Start = new(2026, 3, 1, 12, 0, 0, DateTimeKind.Utc);

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Every_channel_is_picked_in_its_own_units_and_a_gap_shifts_no_time()
    {
        double[] record = Pulse(1000);
        double energy = new double[3000].AddRinging(1000, 2000, 10, 30) / 500;
        string path = Write(
            "gappy.mseed",
            Trace("Z", record, 500),
            Trace("Z", record, 500, startSeconds: 60),
            Trace("N", [.. record.Select(value => (value * 1e-9) + 3e-5)], 500));

        var rows = Tool.Rows("pick", path);

        Assert.Equal(
            [("XX.A..Z", "1000"), ("XX.A..Z", "31000"), ("XX.A..N", "1000")],
            rows.Select(row => (row["channel"], row["sample"])));
        Assert.All(
            rows, row => Assert.Equal(row.Number("sample") / 500, (row.Time("time") - Start).TotalSeconds, 0.001));
        Assert.Equal(1, rows[0].Number("energy") / energy, 0.01);
        Assert.Equal(1, rows[2].Number("energy") / energy / 1e-18, 0.01);
        Assert.Equal(1, rows[2].Number("snr") / rows[0].Number("snr"), 0.01);
        Assert.Equal((path, "up"), (rows[0]["file"], rows[0]["polarity"]));
    }

    [Fact]
    public void Overlapping_segments_give_each_pulse_once()
    {
        double[] record = Pulse(1000, 2500);

        var rows = Tool.Rows(
            "pick",
            Write("twice.mseed", Trace("Z", record[..2000], 500), Trace("Z", record[500..], 500, startSeconds: 1)));

        Assert.Equal(["1000", "2500"], rows.Select(row => row["sample"]));
    }

    [Theory]
    [InlineData(20)]
    [InlineData(48_000)]
    public void A_rate_that_no_node_has_is_picked_with_a_warning(double rateHz)
    {
        string path = Write("odd.mseed", Trace("Z", Pulse(1000), rateHz));

        var row = Assert.Single(Tool.Rows("pick", path));

        Assert.Equal(1000, row.Number("sample"), 1.0);
        Assert.Equal(rateHz / 10, row.Number("frequency_hz"), rateHz / 100);
        Assert.Contains("which no node runs at", Tool.Run("pick", path).Errors);
    }

    [Theory]
    [InlineData(1e-9, false)]
    [InlineData(1, true)]
    public void A_recorder_that_clipped_under_24_bits_is_flagged(double gain, bool isCounts)
    {
        double[] record = Pulse(1000);
        record.AddRinging(2000, 100_000, 10, 30);
        double[] clipped =
            [.. record.Select(value => gain * Math.Clamp(Math.Round(value), short.MinValue, short.MaxValue))];

        var rows = Tool.Rows("pick", Write("clipped.mseed", Trace("Z", clipped, 500) with { IsCounts = isCounts }));

        Assert.Equal([("1000", ""), ("2000", "clipped")], rows.Select(row => (row["sample"], row["flag"])));
        Assert.Equal(1, rows[1].Number("peak") / gain / short.MaxValue, 0.02);
    }

    [Fact]
    public void A_bad_file_is_named_and_does_not_hide_the_others()
    {
        string slow = Write("slow.mseed", Trace("Z", Pulse(1000), 1));

        Tool call =
            Tool.Run("pick", slow, _folder.PathOf("absent.sac"), Write("good.mseed", Trace("Z", Pulse(1000), 500)));

        Assert.Equal(1, call.ExitCode);
        Assert.Contains("good.mseed", call.Output);
        Assert.Contains("slow.mseed: picking needs 10 samples a second", call.Errors);
        Assert.Contains("absent.sac", call.Errors);
        Assert.Empty(Tool.Run("pick", slow).Output);
    }

    [Fact]
    public void Flags_override_the_defaults_and_senseless_ones_are_refused()
    {
        string path = Write("one.mseed", Trace("Z", Pulse(1000), 500), Trace("N", Pulse(1000), 500));

        Assert.Empty(Tool.Rows("pick", path, "--on", "500"));
        Assert.Equal(2, Tool.Run("pick", path, "--on", "2", "--off", "3").ExitCode);
        Assert.Equal(2, Tool.Run("pick", path, "--on", "1").ExitCode);
        Assert.Contains("STA must be from 2 to 64 samples", Tool.Run("pick", path, "--sta", "1s").Errors);
    }

    [Fact]
    public void Score_counts_hits_misses_and_false_alarms()
    {
        double[] preceded = Pulse(2000);
        preceded.AddRinging(700, 300, 10, 20);
        Write("hit.mseed", Trace("Z", preceded, 500));
        Write("late.mseed", Trace("Z", Pulse(1006), 500));
        Write("none.mseed", Trace("Z", Pulse(), 500));
        string table = _folder.Write("picks.csv", "file,p_sample\nhit.mseed,1995\nlate.mseed,1000\nnone.mseed,1000\n");

        var total = Assert.Single(Tool.Rows("score", table));

        Assert.Equal(
            ("3", "1", "2", "1", "1"),
            (total["picks"], total["hits"], total["misses"], total["undetected"], total["false_alarms"]));
        Assert.Equal(0.011, total.Number("median_error_s"), 1e-9);
        Assert.Equal(["hit", "miss", "undetected"], Tool.Rows("score", table, "--each").Select(row => row["result"]));
        Assert.Equal("2", Tool.Rows("score", table, "--tolerance", "12ms")[0]["hits"]);
        Assert.Equal("1", Tool.Rows(
            "score", _folder.Write("times.csv", "file,channel,p_time\nhit.mseed,Z,2026-03-01T12:00:04Z\n"))[0]["hits"]);
    }

    [Fact]
    public void Score_judges_each_pick_of_a_continuous_record_by_its_own_detections()
    {
        Write("long.mseed", Trace("Z", Pulse(500, 2500), 500));
        string table = _folder.Write("picks.csv", "file,p_sample\nlong.mseed,2500\nlong.mseed,1500\nlong.mseed,500\n");

        Assert.Equal(
            [("hit", "0"), ("undetected", "0"), ("hit", "0")],
            Tool.Rows("score", table, "--each").Select(row => (row["result"], row["false_alarms"])));
    }

    [Theory]
    [InlineData("file,p_sample\nabsent.sac,10\n", "line 2")]
    [InlineData("file,p_sample\none.mseed,soon\n", "line 2")]
    [InlineData("file,channel,p_sample\none.mseed,N,10\n", "no channel 'N'")]
    [InlineData("file,snr\none.mseed,10\n", "p_sample")]
    [InlineData("file,p_sample\n", "no picks")]
    public void Score_names_what_is_wrong_with_its_table(string table, string cause)
    {
        Write("one.mseed", Trace("Z", Pulse(1000), 500));

        Tool call = Tool.Run("score", _folder.Write("picks.csv", table));

        Assert.Equal(1, call.ExitCode);
        Assert.Contains(cause, call.Errors);
    }

    [TheoryNeeds(Needs.SharedData)]
    [InlineData("picks-hammer-4khz", 0.002, 80)]
    [InlineData("picks-ncedc", 0.05, 90)]
    public void The_defaults_meet_their_targets_against_analysts(string set, double toleranceSeconds, double percent)
    {
        var total = Tool.Rows("score", Repository.SharedData($"{set}/picks.csv"))[0];

        Assert.Equal(toleranceSeconds, total.Number("tolerance_s"));
        Assert.InRange(total.Number("hit_percent"), percent, 100);
        Assert.InRange(total.Number("within_1_sigma_percent"), 58, 78);
        Assert.InRange(total.Number("within_2_sigma_percent"), 85, 99);
    }

    [FactNeeds(Needs.SharedData)]
    public void The_real_glitches_of_a_Rutford_channel_give_no_detection()
    {
        string path = Repository.SharedData("continuous-rutford/ST04.Z.mseed");
        int[] zeros =
        [
            .. WaveformFile.Read(path, _ => { })[0].Samples.Index()
                .Where(sample => sample.Item == 0)
                .Select(sample => sample.Index),
        ];

        var rows = Tool.Rows("pick", path);

        Assert.Equal(3, zeros.Length);
        Assert.DoesNotContain(rows, row => zeros.Any(zero => Math.Abs(row.Number("sample") - zero) < 8));
        Assert.Contains(rows, row => Math.Abs(row.Number("sample") - 7911) <= 2);
    }

    [Theory]
    [InlineData(3600, "counted", 10)]
    [InlineData(300, "extrapolated", 4)]
    public void Tune_proposes_levels_that_give_the_wanted_rate_on_other_noise(int seconds, string basis, double fewest)
    {
        var proposal = Tool.Rows(
            "tune", Write("noise.mseed", Trace("Z", Records.Noise(200 * seconds, 50, 1), 200)), "--per-hour", "20")[0];

        string other = Write("other.mseed", Trace("Z", Records.Noise(200 * 7200, 50, 2), 200));
        Assert.Equal(basis, proposal["basis"]);
        Assert.InRange(
            Tool.Rows("pick", other, "--on", proposal["on"], "--off", proposal["off"]).Count / 2.0, fewest, 30);
    }

    [Fact]
    public void Tune_refuses_a_record_that_says_nothing_of_the_noise()
    {
        Assert.Contains("too little noise", Tool.Run("tune", Write("short.mseed", Trace("Z", Pulse(), 500))).Errors);
        Assert.Contains(
            "too little noise", Tool.Run("tune", Write("dead.mseed", Trace("Z", new double[400_000], 100))).Errors);
    }

    [Fact]
    public void Convert_denoises_and_counts_stay_counts()
    {
        string noisy = Write(
            "noisy.mseed",
            Trace("Z", [.. Pulse(2000).Select(value => Math.Round(value))], 500) with { IsCounts = true });

        Assert.Equal(0, Tool.Run("convert", noisy, _folder.PathOf("clean.mseed"), "--denoise").ExitCode);

        Trace clean = WaveformFile.Read(_folder.PathOf("clean.mseed"), Assert.Fail)[0];
        Assert.True(clean.IsCounts);
        Assert.InRange(Math.Sqrt(clean.Samples[..1900].Average(value => value * value)), 0, 2.5);
        Assert.Equal(Pulse(2000).Max(), clean.Samples.Max(), 30.0);
    }

    private static double[] Pulse(params int[] onsets)
    {
        double[] record = Records.Noise(3000, 10, 1);
        Array.ForEach(onsets, onset => record.AddRinging(onset, 2000, 10, 30));
        return record;
    }

    private static Trace Trace(string channel, double[] samples, double rateHz, double startSeconds = 0) =>
        new(new ChannelId("XX", "A", "", channel), Start.AddSeconds(startSeconds), rateHz, samples, IsCounts: false);

    private string Write(string name, params Trace[] traces)
    {
        WaveformWriter.Write(_folder.PathOf(name), traces, _ => { });
        return _folder.PathOf(name);
    }
}
