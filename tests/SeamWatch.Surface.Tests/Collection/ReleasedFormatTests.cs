using System.IO.Compression;
using SeamWatch.Node.Link;
using SeamWatch.Node.Settings;
using SeamWatch.Protocol;
using SeamWatch.Simulation;
using SeamWatch.Surface.Bus;
using SeamWatch.Surface.Collection;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Tests.Collection;

/// <summary>
/// Every later release must read what the first one wrote, so neither tests/Released/1 nor these values may change.
/// The files come from a simulated node 9 with two inputs at 500 Hz, on the <see cref="Ground"/> that is rebuilt here.
/// </summary>
public sealed class ReleasedFormatTests : IDisposable
{
    private const int Node = 9, Stream = 15_099_047;

    private const string Detections = """
        SELECT concat_ws(' ', sequence, input, time - ?1, time_quality, time_error_s, duration_s, snr, polarity,
            frequency_hz, peak_counts, round(energy_counts2_s, 3), clipped, cut_short) FROM detections
        """;

    private const string Sums = """
        SELECT concat_ws(' ', sequence, input, (start_time - ?1) / 1e7, (end_time - ?1) / 1e7, time_quality,
            round(live_s, 3), pulses, noise_counts, round(energy_counts2_s, 3), clipped) FROM sums
        """;

    private const string Settings =
        "SELECT concat_ws(' ', sequence, time - ?1, time_quality, name, value) FROM node_settings";

    private readonly Rig _rig = new();
    private readonly Ground _ground = new(channels: 2, rateHz: 500, seed: 0);

    public ReleasedFormatTests()
    {
        _ground.Shake(3, 70_000);
        _ground.Shake(41, -50_000);
        _ground.Shake(44, 300);
    }

    public void Dispose() => _rig.Dispose();

    [Fact]
    public void The_logs_records_are_stored_with_their_values()
    {
        Replay();

        Assert.Equal(
            [
                "24 1 30007422 locked 0.0008 0.3584 2144.0 1 71.0 31360.0 15266901.656 0 0",
                "25 0 30007422 locked 0.0008 0.3584 4608.0 1 71.0 62736.0 61105590.239 0 0",
            ],
            Rows(Detections));
        Assert.Equal(
            ["28 0 0.0 20.0 locked 12.336 1 14.0 61105590.239 0", "29 1 0.0 20.0 locked 12.336 1 14.0 15266901.656 0"],
            Rows(Sums));
        Assert.Equal("26 101002500 locked filter_delay_us -250", Rows(Settings)[^1]);
        Assert.Equal(
            ["27 190000000 1 good 4.5 0.6 25.856 337.0 13 1 0 60 0.0 0.0"],
            Rows("""
                SELECT concat_ws(' ', sequence, time - ?1, input, verdict, natural_hz, damping,
                    sensitivity_v_per_m_per_s, resistance_ohm, noise_counts, offset_counts, hum_counts, hum_hz, misfit,
                    change) FROM calibrations
                """));
    }

    [Fact]
    public void Each_settings_number_keeps_its_name()
    {
        Replay();

        Assert.Equal(
            "node_id=9 channels=2 sample_rate_millihz=500000 can_bit_rate=125000 period_s=20 record_after_ms=0 "
            + "trigger_on_percent=350 trigger_off_percent=0 sta_samples=0 lta_samples=0 hold_samples=0 "
            + "longest_samples=0 high_pass_samples=0 cable_delay_ns=0 filter_delay_us=0 nmea_delay_ms=400 "
            + "not_before_date=20260228 gps_baud=9600 amplifier_gain=1 adc_full_scale_uv=2500000 calibration_ua=50 "
            + "sensor_mass_mg=11000 sensor_natural_millihz=4500 sensor_resistance_ohm=340 filter_delay_us=-250",
            string.Join(' ', _rig.Archive.SettingChanges(Node).Select(change => $"{change.Name}={change.Value}")));
    }

    [Fact]
    public void The_logs_status_replies_and_waveforms_are_read()
    {
        Replay();
        var assembler = new MessageAssembler(new CollectorCounters());
        Reply[] replies =
        [
            .. Log().Select(entry => entry.Frame).Where(frame => FrameId.KindOf(frame.Id) == MessageKind.Reply)
                .Select(frame => assembler.Add(frame)?.AsReply()).OfType<Reply>(),
        ];
        NodeStatus status = Assert.Single(_rig.Archive.NodeHealths()).Status;

        Assert.Equal(
            [
                (Outcome.Done, -250, ""), (Outcome.Refused, 0, "node_id must be from 1 to 250."),
                (Outcome.Pending, 0, ""),
            ],
            replies.Select(reply => (reply.Outcome, reply.Value, reply.Reason())));
        Assert.Equal(
            ("0.1.0", 9, TimeQuality.Locked, 2, 500_000, 26, true, 14, 2),
            (status.FirmwareText(), status.Serial, status.Quality, status.Channels, status.SampleRateMilliHz,
                status.UptimeSeconds, status.Calibrating, status.NoiseCounts[1],
                status.Counters[(int)NodeCounter.ClockSteps]));
        AssertWaveformsAreOfTheGround(3);
    }

    [Fact]
    public void The_logs_commands_are_read_by_a_node()
    {
        var inbox = new CommandInbox();
        List<string> commands = [];
        foreach ((CanFrame frame, _) in Log().Where(entry => FrameId.KindOf(entry.Frame.Id) == MessageKind.Command))
        {
            Assert.True(inbox.Add(frame));
            if (inbox is { Waiting: true, Command: var command })
            {
                long ticks = command.Ticks == 0 ? 0 : command.Ticks - Rig.Start.Ticks;
                commands.Add($"{command.Operation} {command.Key} {command.Value} {ticks} {command.SpanMs}");
                inbox.Waiting = false;
            }
        }

        Assert.Equal("Waveform 0 0 24887422 2919", commands[0]);
        Assert.Equal(["Set 21 -250 0 0", "Set 1 251 0 0", "Calibrate 1 1 0 0"], commands[^3..]);
    }

    [Fact]
    public void The_logs_acknowledgements_prove_its_records()
    {
        var assembler = new MessageAssembler(new CollectorCounters());
        Dictionary<int, int> checks = [];
        foreach ((CanFrame frame, _) in Log())
        {
            if (FrameId.KindOf(frame.Id) == MessageKind.Ack)
            {
                int[] tags =
                [
                    .. Enumerable.Range(0, Ack.Span).Where(bit => ((Ack.BitmapOf(frame) >> bit) & 1) != 0)
                        .Select(bit => FrameId.TagOf(frame.Id) + bit),
                ];
                Assert.True(Ack.Proves(frame, tags.Aggregate(0, (sum, tag) => unchecked(sum + checks[tag]))));
                Assert.All(tags, tag => Assert.True(checks.Remove(tag)));
            }
            else if (NodeRecord.IsRecord(FrameId.KindOf(frame.Id)) && assembler.Add(frame) is { } record)
            {
                checks[record.Tag] = record.Check;
            }
        }

        Assert.Empty(checks);
    }

    [Fact]
    public void The_flashs_newest_settings_are_loaded()
    {
        var settings = new NodeSettings();
        Assert.True(new SettingsStore(Flash()).Load(settings));

        SettingKey[] keys =
        [
            SettingKey.NodeId, SettingKey.Channels, SettingKey.CanBitRate, SettingKey.PeriodSeconds,
            SettingKey.TriggerOnPercent, SettingKey.FilterDelayMicroseconds, SettingKey.SensorMassMilligrams,
            SettingKey.LastNaturalMilliHz + 1, SettingKey.LastDampingPermille + 1,
        ];
        Assert.Equal([9, 2, 125_000, 20, 350, -250, 9500, 4500, 600], keys.Select(key => settings[key]));
    }

    [Fact]
    public void A_node_sends_what_the_flash_holds_unacknowledged_and_numbers_on_from_it()
    {
        _rig.Site = _rig.Site with { Stations = [Rig.StationFor(Node, channels: 2)] };
        _rig.Run(70);
        _rig.Add(Node, channels: 2, flash: Flash());
        _rig.Run(5);
        _rig.Drain();

        Assert.Equal(
            [
                "31 1 410009922 locked 0.0008 0.374784 1872.0 -1 71.0 22376.0 7789479.985 0 0",
                "32 0 410009922 locked 0.0008 0.374784 3456.0 -1 71.0 44800.0 31166639.899 0 0",
                "35 1 440004297 locked 0.001344 0.128 11.5 1 71.0 155.0 261.834 0 0",
                "36 0 440007500 locked 0.000768 0.128 21.75 1 71.0 279.0 1114.598 0 0",
            ],
            Rows(Detections));
        Assert.Equal(
            [
                "33 0 20.0 40.0 locked 20.0 0 14.0 0.0 0", "34 1 20.0 40.0 locked 20.0 0 13.0 0.0 0",
                "37 0 40.0 60.0 locked 20.0 2 14.0 31167754.497 0", "38 1 40.0 60.0 locked 20.0 2 13.0 7789741.819 0",
            ],
            Rows(Sums)[..4]);
        Assert.Equal("30 350002500 locked sensor_mass_mg 9500", Rows(Settings)[0]);
        Assert.StartsWith("39 ", Rows(Settings)[1], StringComparison.Ordinal);
        AssertWaveformsAreOfTheGround(41);
    }

    private static FlashModel Flash()
    {
        using var zip = new GZipStream(
            File.OpenRead(Repository.PathOf("tests/Released/1/flash.bin.gz")), CompressionMode.Decompress);
        var flash = new FlashModel(sectorCount: 32);
        byte[] image = new byte[flash.SectorCount * flash.SectorBytes];
        zip.ReadExactly(image);
        flash.Program(0, image, 0, image.Length);
        return flash;
    }

    private static IEnumerable<(CanFrame Frame, DateTime Time)> Log()
    {
        using FileStream log = File.OpenRead(Repository.PathOf("tests/Released/1/bus.log"));
        foreach ((BusFrame logged, DateTime time) in Candump.Read(log, new BusCounters()))
        {
            var frame = new CanFrame();
            logged.CopyTo(frame);
            yield return (frame, time);
        }
    }

    private void Replay()
    {
        var site = _rig.Site with { Stations = [Rig.StationFor(Node, channels: 2)] };
        var collector = new Collector(_rig.Archive, site, new CollectorOptions { ListenOnly = true });
        foreach ((CanFrame frame, DateTime time) in Log())
        {
            collector.Receive(frame, time);
        }

        collector.Finish();
        Assert.Equal((0, 0), (collector.Counters.BadMessages, collector.Counters.ForeignFrames));
    }

    /// <summary>The stream's records, with their times counted from the start of the run.</summary>
    private string[] Rows(string select) =>
    [
        .. _rig.Archive.Query(
            $"{select} WHERE node = ?2 AND stream = ?3 ORDER BY sequence", row => row.Text(0), Rig.Start, Node, Stream),
    ];

    private void AssertWaveformsAreOfTheGround(double seconds)
    {
        Waveform[] waveforms =
            [.. _rig.Archive.WaveformsAt("S9", Rig.Start.AddSeconds(seconds)).OrderBy(waveform => waveform.Channel)];
        Assert.Equal(2, waveforms.Length);
        foreach ((int input, Waveform waveform) in waveforms.Index())
        {
            int first = (int)Math.Round((waveform.Start - Rig.Start).TotalSeconds * 500);
            Assert.InRange(waveform.Counts.Length, 1000, 5000);
            Assert.Equal(
                Enumerable.Range(first, waveform.Counts.Length).Select(sample => _ground.Sample(input, sample)),
                waveform.Counts);
        }
    }
}
