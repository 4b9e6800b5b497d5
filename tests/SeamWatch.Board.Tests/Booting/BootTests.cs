using System.Reflection;
using SeamWatch.Board.StandIns;
using SeamWatch.Protocol;
using SeamWatch.Surface.Collection;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Board.Tests.Booting;

/// <summary>
/// Each board's own Main, on the chip models. It is one class, since the stand-ins serve one at a time.
/// </summary>
public sealed class BootTests
{
    public static TheoryData<string> Boards => ["Esp32", "Stm32"];

    public static TheoryData<string, string> DeviceTests
    {
        get
        {
            var tests = new TheoryData<string, string>();
            foreach (MethodInfo test in typeof(Hardware).Assembly.GetTypes().SelectMany(type => type.GetMethods())
                .Where(method => method.CustomAttributes.Any(mark => mark.AttributeType.Name == "TestMethodAttribute")))
            {
                tests.Add(test.DeclaringType.FullName, test.Name);
            }

            return tests;
        }
    }

    [Theory]
    [MemberData(nameof(Boards))]
    public void A_blow_becomes_a_stored_detection_with_its_time_and_energy(string board)
    {
        using var bench = Bench.Of(board);
        bench.Ground.BlowSeconds.Add(16.2345);

        bench.RunUntil(24);

        Assert.Equal(["SeamWatch node 7 has started."], bench.Console);
        AssertStored(bench, 16.2345);
        AssertWaveformOnTime(bench, 16.2345);
        Assert.Equal(board == "Esp32" ? 3 : 1, bench.Surface.Archive.Integer("SELECT count(*) FROM detections"));
        Assert.All(
            bench.WatchdogEdgeSeconds.Prepend(0).Zip(bench.WatchdogEdgeSeconds.Append(24)),
            fed => Assert.InRange(fed.Second - fed.First, 0, fed.First == 0 ? 10 : 0.6));
    }

    [Theory]
    [MemberData(nameof(Boards))]
    public void A_stall_that_loses_samples_is_reported_and_shifts_no_time(string board)
    {
        using var bench = Bench.Of(board);
        bench.At(14, () => bench.Clock.Advance(3));
        bench.Ground.BlowSeconds.Add(19.5);
        bench.At(22, () => bench.Surface.Ask(new NodeCommand { Operation = Operation.Status }));

        bench.RunUntil(27);

        AssertStored(bench, 19.5);
        AssertWaveformOnTime(bench, 19.5);
        Assert.InRange(Counter(bench, NodeCounter.LostSamples), 1500, 2000);
    }

    [Theory]
    [MemberData(nameof(Boards))]
    public void A_detection_outlasts_a_cut_cable_a_power_cut_and_the_loss_of_node_json(string board)
    {
        using var bench = Bench.Of(board);
        bench.Surface.IsConnected = false;
        bench.Ground.BlowSeconds.Add(15);
        bench.RunUntil(18);
        Assert.Equal(0, bench.Surface.Archive.Integer("SELECT count(*) FROM detections"));

        (bench.Surface.IsConnected, bench.NodeJson) = (true, null);
        bench.RunUntil(30);

        AssertStored(bench, 15);
    }

    [Theory]
    [MemberData(nameof(Boards))]
    public void A_calibration_drives_the_coil_finds_the_geophone_and_makes_no_detection(string board)
    {
        using var bench = Bench.Of(board);
        bench.At(8, () => bench.Surface.Ask(new NodeCommand { Operation = Operation.Calibrate, Key = 0, Value = 1 }));

        bench.RunUntil(22);

        (string verdict, double naturalHz, double damping) = Assert.Single(bench.Surface.Archive.Query(
            "SELECT verdict, natural_hz, damping FROM calibrations", row => (row.Text(0), row.Real(1), row.Real(2))));
        Assert.Equal("good", verdict);
        Assert.Equal(1, naturalHz / Ground.NaturalHz, 0.02);
        Assert.Equal(1, damping / Ground.Damping, 0.02);
        Assert.False(bench.Ground.CoilDrive[^1].High);
        Assert.Equal(0, bench.Surface.Archive.Integer("SELECT count(*) FROM detections"));
    }

    [Theory]
    [MemberData(nameof(Boards))]
    public void The_gain_is_switched_from_the_surface_and_energies_do_not_change(string board)
    {
        using var bench = Bench.Of(board);
        bench.Ground.BlowSeconds.AddRange([14, 24]);
        bench.At(17, () => Set(bench, SettingKey.AmplifierGain, 16));
        bench.At(18, () => Set(bench, SettingKey.AmplifierGain, 4));

        bench.RunUntil(27);

        Assert.Equal([false, true], bench.Ground.HighGain.Select(edge => edge.High));
        AssertStored(bench, 14, 24);
    }

    [Theory]
    [MemberData(nameof(Boards))]
    public void Settings_from_the_bus_outlast_restarts_until_a_new_node_json_unless_the_board_cannot_run_them(
        string board)
    {
        using var bench = Bench.Of(board);
        bench.At(5, () => Set(bench, SettingKey.SampleRateMilliHz, 300_000));
        bench.At(6, () => Set(bench, SettingKey.Channels, 4));
        bench.At(7, () => Set(bench, SettingKey.NodeId, 9));
        bench.At(8, () => bench.Surface.Ask(new NodeCommand { Operation = Operation.Apply }));
        bench.RunUntil(16);
        Assert.Equal(1, bench.Reboots);

        bench.NodeJson += "\n";
        bench.RunUntil(20);

        Assert.Equal([7, 9, 7], bench.Console.Select(line => line["SeamWatch node ".Length] - '0'));
    }

    [Theory]
    [MemberData(nameof(Boards))]
    public void Without_samples_the_node_still_answers_but_the_watchdog_goes_hungry(string board)
    {
        using var bench = Bench.Of(board);
        bench.At(5, bench.CutAdcPower);
        bench.At(12, () => bench.Surface.Ask(new NodeCommand { Operation = Operation.Status }));

        bench.RunUntil(14);

        Assert.InRange(bench.WatchdogEdgeSeconds[^1], 4.5, 5.5);
        Assert.InRange(
            (Assert.Single(bench.Surface.Archive.NodeHealths()).LastHeard - Bench.StartUtc).TotalSeconds, 12, 14);
        Assert.Contains("ADC", bench.Console[^1]);
    }

    [Fact]
    public void The_ESP32_closes_its_sums_and_restarts_before_its_uptime_wraps()
    {
        using var bench = Bench.Of("Esp32");
        bench.At(9, () => bench.SetUptime(TimeSpan.FromDays(488)));
        bench.At(10, () => Assert.Equal(0, bench.Reboots));
        bench.At(11, () => bench.SetUptime(TimeSpan.FromDays(490)));
        bench.RunUntil(18);

        Assert.Equal(1, bench.Reboots);
        Assert.Equal(3, bench.Surface.Archive.Integer("SELECT count(*) FROM sums"));
    }

    [Fact]
    public void A_can_controller_that_browns_out_is_set_up_again_and_nothing_is_lost()
    {
        using var bench = Bench.Of("Esp32");
        bench.Ground.BlowSeconds.Add(14);
        bench.At(13, () => bench.Surface.IsConnected = false);
        bench.At(16, bench.Can.Reset);
        bench.At(17, () => bench.Surface.IsConnected = true);
        bench.At(24, () => bench.Surface.Ask(new NodeCommand { Operation = Operation.Status }));

        bench.RunUntil(30);

        AssertStored(bench, 14);
        Assert.Equal(1, Counter(bench, NodeCounter.BusOffs));
    }

    [Fact]
    public void Sending_on_chip_through_a_blocked_bus_loses_neither_samples_nor_detections()
    {
        using var bench = new Stm32Bench { SendsOnChip = true };
        bench.Ground.BlowSeconds.Add(13);
        bench.At(12, () => bench.Surface.IsConnected = false);
        bench.At(17, () => bench.Surface.IsConnected = true);
        bench.At(24, () => bench.Surface.Ask(new NodeCommand { Operation = Operation.Status }));

        bench.RunUntil(30);

        AssertStored(bench, 13);
        Assert.InRange(bench.OnChipStalls, 1, 5);
        Assert.Equal(0, Counter(bench, NodeCounter.LostSamples));
    }

    [Theory]
    [InlineData(null, "There is no node.json")]
    [InlineData("", "node.json: it is not one JSON object")]
    [InlineData("\uFEFF{\"node_id\": 7, \"chanels\": 1}", "node.json: 'chanels' is not a setting")]
    [InlineData("{\"node_id\": 7, \"channels\": 3}", "node.json: channels must be at most 1")]
    public void Bad_settings_stop_the_board_with_their_cause(string? json, string cause)
    {
        using var bench = Bench.Of("Stm32");
        bench.NodeJson = json;

        bench.RunUntil(5);

        Assert.StartsWith(cause, Assert.Single(bench.Console));
        Assert.Empty(bench.WatchdogEdgeSeconds);
    }

    [Theory]
    [MemberData(nameof(DeviceTests))]
    public void An_on_device_test_passes_on_the_stand_ins(string className, string test)
    {
        using var bench = Bench.Of("Esp32");
        Hardware.Current = bench;
        Type type = typeof(Hardware).Assembly.GetType(className);

        // The launcher makes no instance of a test class, so a test must be static.
        type.GetMethod(test).CreateDelegate<Action>()();
    }

    private static void Set(Bench bench, SettingKey key, int value) =>
        bench.Surface.Ask(new NodeCommand { Operation = Operation.Set, Key = (int)key, Value = value });

    private static int Counter(Bench bench, NodeCounter counter) =>
        Assert.Single(bench.Surface.Archive.NodeHealths()).Status.Counters[(int)counter];

    /// <summary>
    /// The first swing's end, which owes nothing to the picker, shows the time of the samples themselves.
    /// </summary>
    private static void AssertWaveformOnTime(Bench bench, double blowSeconds)
    {
        DateTime crossing = Bench.StartUtc.AddSeconds(blowSeconds + (0.5 / Ground.BlowHz));
        Waveform waveform = Assert.Single(bench.Surface.Archive.WaveformsAt("G", crossing));
        double sample = waveform.SampleAt(crossing);
        (double before, double after) = (waveform.Counts[(int)sample], waveform.Counts[(int)sample + 1]);

        double errorSeconds = ((int)sample + (before / (before - after)) - sample) / waveform.SampleRateHz;
        Assert.Equal(0, errorSeconds, 50e-6);
    }

    /// <summary>To within a sample, which is the picker's share; a block's shift would be 32.</summary>
    private static void AssertStored(Bench bench, params double[] blowSeconds)
    {
        var stored = bench.Surface.Archive.Query(
            "SELECT time, time_quality, energy_m2_per_s FROM detections WHERE input = 0 ORDER BY time",
            row => (Seconds: (row.Time(0) - Bench.StartUtc).TotalSeconds, Quality: row.Text(1), Energy: row.Real(2)))
            .ToList();

        Assert.Equal(blowSeconds.Length, stored.Count);
        Assert.All(stored.Zip(blowSeconds), pair =>
        {
            Assert.Equal(pair.Second, pair.First.Seconds, 0.002);
            Assert.Contains(pair.First.Quality, (string[])["locked", "holdover"]);
            Assert.Equal(1, pair.First.Energy / Ground.BlowCountsSquaredSeconds, 0.05);
        });
    }
}
