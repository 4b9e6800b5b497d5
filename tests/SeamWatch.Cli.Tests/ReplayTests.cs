using SeamWatch.Formats;

namespace SeamWatch.Cli.Tests;

public sealed class ReplayTests : IDisposable
{
    private static readonly DateTime Start = new(2026, 3, 1, 6, 0, 0, DateTimeKind.Utc);

    private readonly ScratchFolder _folder = new();

    private string Db => _folder.PathOf("replay.db");

    public void Dispose() => _folder.Dispose();

    /// <summary>
    /// Noise, and three seconds in a sine that decays with ∫v²dt = amplitude² / 100 s (a²τ/4, with τ = 40 ms).
    /// </summary>
    private static Trace Pulse(string station, string channel, DateTime start, double amplitude, double rateHz = 1000)
    {
        var random = new Random(start.Second);
        double[] samples = [.. Enumerable.Range(0, (int)(6 * rateHz))
            .Select(index => (index / rateHz) - 3)
            .Select(seconds =>
                amplitude
                * ((0.002 * (random.NextDouble() - 0.5))
                    + (seconds < 0 ? 0 : Math.Exp(-seconds / 0.04) * double.SinPi(200 * seconds))))];
        return new Trace(new ChannelId("XX", station, "", channel), start, rateHz, samples, IsCounts: false);
    }

    private Tool Replay(Trace[] traces, params string[] flags)
    {
        WaveformWriter.Write(_folder.PathOf("in.mseed3"), traces, _ => { });
        string stations = _folder.Write("stations.csv", "station,x_m,y_m,z_m\nA,0,0,0\nB,9,9,9\n");
        return Tool.Run(
            ["replay", _folder.PathOf("in.mseed3"), "--stations", stations, "--vp", "4000", "--db", Db, .. flags]);
    }

    [Fact]
    public void Times_and_energies_hold_across_gaps_repeats_and_a_shifted_grid()
    {
        DateTime[] starts = [Start, Start.AddSeconds(10.0004), Start.AddDays(40).AddSeconds(20)];
        Tool call = Replay(
            [Pulse("A", "Z", Start, 1e-5), .. starts.Select(start => Pulse("A", "Z", start, 1e-5))], "--gain", "1");
        Assert.True(call.ExitCode == 0, call.Errors);
        var detections = Tool.Rows("detections", "--db", Db);
        Assert.Equal(3, detections.Count);
        foreach ((Dictionary<string, string> row, DateTime start) in detections.Zip(starts))
        {
            Assert.InRange((row.Time("time") - start).TotalSeconds, 2.999, 3.0015);
            Assert.InRange(row.Number("energy_m2_per_s"), 0.9e-12, 1.1e-12);
            Assert.Equal("locked", row["time_quality"]);
        }
    }

    [Fact]
    public void Unknown_units_give_no_energy_and_what_is_left_out_is_named()
    {
        Tool call = Replay([
            Pulse("A", "Z", Start, 1e9),
            Pulse("A", "LHZ", Start, 1, 100),
            Pulse("B", "Z", Start, 1, 20),
            Pulse("C", "Z", Start, 1),
        ]);
        Assert.Equal("", Assert.Single(Tool.Rows("detections", "--db", Db))["energy_m2_per_s"]);
        Assert.All(
            ["XX.A..LHZ at 100 Hz", "XX.B..Z at 20 Hz", "table: 'C'"], named => Assert.Contains(named, call.Errors));
    }

    [Fact]
    public void A_recording_too_fast_for_a_node_keeps_its_time_and_energy()
    {
        Tool call = Replay([Pulse("A", "Z", Start, 1e-5, rateHz: 12_000)], "--gain", "1");
        Assert.Contains("averaged down to 4000 Hz", call.Errors);
        var row = Assert.Single(Tool.Rows("detections", "--db", Db));
        Assert.Equal(3, (row.Time("time") - Start).TotalSeconds, 0.0005);
        Assert.InRange(row.Number("energy_m2_per_s"), 0.95e-12, 1.05e-12);
    }

    [Fact]
    public void A_clipped_channel_in_floats_is_flagged_and_its_neighbours_are_not()
    {
        Trace loud = Pulse("A", "Z", Start, 1e-4);
        Trace clipped = loud with { Samples = [.. loud.Samples.Select(value => Math.Clamp(value, -1.1e-5, 1.1e-5))] };
        Replay([clipped, Pulse("A", "N", Start, 1e-5), Pulse("A", "E", Start, 0)], "--gain", "1");
        var rows = Tool.Rows("detections", "--db", Db).ToDictionary(row => row["channel"]);
        Assert.Equal((2, "true", "false"), (rows.Count, rows["Z"]["clipped"], rows["N"]["clipped"]));
        Assert.InRange(rows["N"].Number("energy_m2_per_s"), 0.9e-12, 1.1e-12);
    }

    [Fact]
    public void A_dead_component_does_not_silence_its_station()
    {
        Replay([Pulse("A", "Z", Start, 1e-5), Pulse("A", "E", Start, 0)], "--gain", "1");
        Assert.InRange(Assert.Single(Tool.Rows("detections", "--db", Db)).Number("energy_m2_per_s"), 0.9e-12, 1.1e-12);
    }

    [Fact]
    public void A_folder_given_as_the_archive_is_refused_before_the_work()
    {
        Directory.CreateDirectory(Db);
        Assert.Equal($"error: {Db}: this is a folder.", Replay([Pulse("A", "Z", Start, 1)]).Errors.Trim());
    }

    [Fact]
    public void A_gain_that_no_recorder_has_is_refused() =>
        Assert.Equal(2, Replay([Pulse("A", "Z", Start, 1)], "--gain", "1e308").ExitCode);

    [Fact]
    public void An_archive_that_exists_is_left_alone()
    {
        File.WriteAllText(Db, "ours");
        Assert.Equal((1, "ours"), (Replay([Pulse("A", "Z", Start, 1)]).ExitCode, File.ReadAllText(Db)));
    }
}
