using SeamWatch.Protocol;
using SeamWatch.Simulation;
using SeamWatch.Surface.Collection;
using SeamWatch.Surface.Processing;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Tests.Collection;

public sealed class CollectorTests
{
    [Fact]
    public void A_pulse_reaches_the_archive_with_its_time_and_energy()
    {
        using var rig = new Rig();
        rig.Add(7, oscillator: new Oscillator(500, 0, 0) { SwingPpm = 0, WalkPpm = 0 }).Ground.Shake(3, 100_000);
        rig.Run(6);

        (DateTime time, string station, string quality, double energy) = rig.Archive.Query(
            "SELECT time, station, time_quality, energy_m2_per_s FROM detections",
            row => (row.Time(0), row.Text(1), row.Text(2), row.Real(3))).Single();
        Assert.Equal(("S7", "locked"), (station, quality));
        Assert.InRange((time - Rig.Start).TotalSeconds, 2.998, 3.004);

        // The integral of (A sin(wt) exp(-t/T))² is close to A²T/4.
        Assert.InRange(energy / (Math.Pow(100_000 / Rig.Gain, 2) * 25 / 500 / 4), 0.9, 1.1);
        Assert.True(rig.Nodes[0].Virtual.Drained);
    }

    [Theory]
    [InlineData(500, 3)]
    [InlineData(62.5, 1)]
    [InlineData(5000, 1)]
    public void A_waveform_comes_whole_and_exact_on_every_channel(double rateHz, int channels)
    {
        using var rig = new Rig();
        RigNode node = rig.Add(1, channels, rateHz);
        node.Ground.Shake(2000 / rateHz, 9_000_000);
        rig.Run(4000 / rateHz);
        rig.Drain();

        List<Waveform> waveforms = rig.Archive.WaveformsAt("S1", Rig.Start.AddSeconds(2000 / rateHz));
        Assert.Equal(channels, waveforms.Count);
        foreach ((int channel, Waveform waveform) in waveforms.Index())
        {
            double first = (waveform.Start - Rig.Start).TotalSeconds * rateHz;
            Assert.Equal(Math.Round(first), first, 0.01);
            Assert.InRange(first, 1740, 1750);
            Assert.InRange(first + waveform.Counts.Length, 3100, 3600);
            Assert.Equal(
                waveform.Counts.Select((_, index) => node.Ground.Sample(channel, (long)Math.Round(first) + index)),
                waveform.Counts);
        }
    }

    [Fact]
    public void A_sum_less_its_tremor_leaves_exactly_the_small_pulses()
    {
        using var rig = new Rig();
        RigNode node = rig.Add(1, oscillator: new Oscillator(500, 50, 1));
        for (double seconds = 2; seconds < 185; seconds += 1.999)
        {
            node.Ground.Shake(seconds, Math.Abs(seconds - 90) < 1 ? 7_000_000 : 500);
        }

        rig.Run(190);
        rig.Drain();

        var sums = rig.Archive.Query(
            "SELECT start_time, end_time, live_s, pulses, energy_counts2_s FROM sums ORDER BY start_time",
            row => (Start: row.Time(0), End: row.Time(1), Live: row.Real(2), Pulses: row.Integer(3),
                Energy: row.Real(4))).ToList();
        Assert.Equal([0, 60, 120, 180], sums.Select(sum => (sum.Start - Rig.Start).TotalSeconds));
        Assert.Equal([60, 60, 60], sums.Take(3).Select(sum => Math.Round(sum.Live, 2)));
        foreach (var sum in sums)
        {
            double[] energies =
                [.. rig.Stored().Where(row => row.Time >= sum.Start && row.Time < sum.End).Select(
                    row => row.Energy).Order()];
            Assert.Equal(energies.Length, sum.Pulses);
            Assert.Equal(1, (sum.Energy - energies[^1]) / energies[..^1].Sum(), 1e-8);
        }

        Assert.True(rig.Stored().Max(row => row.Energy) > 1e8 * rig.Stored().Min(row => row.Energy));
    }

    [Fact]
    public void A_detection_takes_four_frames()
    {
        using var rig = new Rig();
        rig.Add(1).Ground.Shake(3, 5000);
        int frames = 0;
        rig.Bus.Carried += (frame, _) => frames += FrameId.KindOf(frame.Id) == MessageKind.Detection ? 1 : 0;
        rig.Run(20);

        Assert.Equal((1, 4), (rig.Count("detections"), frames));
    }

    [Fact]
    public void A_node_without_gps_is_kept_as_unsynchronised_and_then_takes_the_collectors_time()
    {
        using var rig = new Rig();
        RigNode node = rig.Add(1);
        node.Virtual.Gps.HasFix = false;
        node.Virtual.PowerOn();
        node.Ground.Shake(5, 5000);
        node.Ground.Shake(70, 5000);
        rig.Surface.Off = true;
        rig.Run(10);
        rig.Surface.Off = false;
        rig.Run(70);
        rig.Drain();

        var rows = rig.Archive.Query(
            "SELECT time_quality, time FROM detections ORDER BY id", row => (row.Text(0), row.Time(1))).ToList();
        Assert.Equal(["unsynchronised", "coarse"], rows.Select(row => row.Item1));
        Assert.Equal(70, (rows[1].Item2 - Rig.Start).TotalSeconds, 0.5);
        Assert.Equal(
            2, rig.Count("sums JOIN detections USING (energy_counts2_s) WHERE time >= start_time AND time < end_time"));
    }

    [Fact]
    public void A_sum_from_after_a_power_cut_does_not_reach_back_over_earlier_pulses()
    {
        using var rig = new Rig();
        RigNode node = rig.Add(1);
        node.Ground.Shake(5, 500_000);
        node.Ground.Shake(40, 5000);
        rig.Run(20);
        node.Virtual.PowerOn();
        rig.Run(45);

        Assert.Equal(2, rig.Count("detections"));
        Assert.Equal(
            [(1L, 1L)],
            rig.Archive.Query(
                """
                SELECT pulses, count(*) FROM sums JOIN detections ON time >= start_time AND time < end_time
                GROUP BY start_time
                """,
                row => (row.Integer(0), row.Integer(1))));
    }

    [Fact]
    public void A_run_that_overhangs_its_minute_by_a_sample_at_each_end_gives_one_sum()
    {
        var node = new VirtualNode(VirtualNode.SettingsFor(1, 1, 100), Rig.Start.AddMilliseconds(-1));
        List<SumRecord> sums = [];
        node.Node.Outbox.Recorded = (kind, message) => sums.AddRange(
            new[] { NodeRecord.Decode(kind, message) }.OfType<SumRecord>());
        node.SampleUpTo(6002, new Ground(1, 100, 0).Fill);
        node.Finish();

        SumRecord sum = Assert.Single(sums);
        Assert.Equal((Rig.Start.Ticks, 60, SumRecord.WhollyLive), (sum.Ticks, sum.Seconds, sum.LiveShare));
    }

    [Fact]
    public void A_record_whose_number_is_taken_by_another_is_kept_too()
    {
        using var rig = new Rig();
        var writer = new RecordWriter(rig.Archive, new ChannelBook(rig.Archive, rig.Site, rig.Now));
        DetectionRecord At(int second) =>
            new() { Node = 1, Stream = 5, Sequence = 9, Ticks = Rig.Start.AddSeconds(second).Ticks };

        Assert.Equal([true, true, false, false], ((int[])[1, 2, 2, 1]).Select(second => writer.Store(At(second))));
    }

    [Fact]
    public void Late_data_gives_the_same_events_and_sums_as_data_on_time()
    {
        static List<string> Results(bool late)
        {
            using var rig = new Rig(250_000) { Step = TimeSpan.FromMilliseconds(250) };
            var source = new Analysis.Point3(330, 140, -760);
            for (int id = 1; id <= 6; id++)
            {
                RigNode node = rig.Add(id);
                double travel =
                    (rig.Site.Stations[^1].PositionAt(Rig.Start) - source).Length / rig.Site.Rock.VpMetresPerSecond;
                Array.ForEach([10, 59.98], origin => node.Ground.Shake(origin + travel, 200_000));
            }

            rig.Nodes[0].Port.Off = rig.Nodes[2].Port.Off = rig.Nodes[5].Port.Off = late;
            rig.Run(65, () => Processor.CatchUp(rig.Archive, rig.Site));
            rig.Nodes.ForEach(node => node.Port.Off = false);
            rig.Drain(eachStep: () => Processor.CatchUp(rig.Archive, rig.Site));
            Assert.Equal(2, rig.Count("events WHERE stations = 6 AND x_m IS NOT NULL"));
            return
            [
                .. rig.Archive.Query(
                    """
                    SELECT concat_ws(' ', time, kind, stations, x_m, y_m, z_m, energy_j, flag) FROM events
                    UNION ALL SELECT concat_ws(' ', station, start_time, energy_m2_per_s) FROM sums ORDER BY 1
                    """,
                    row => row.Text(0)),
            ];
        }

        Assert.Equal(Results(late: false), Results(late: true));
    }

    [Fact]
    public void Picks_arrive_within_three_seconds_while_waveforms_fill_the_bus()
    {
        using var rig = new Rig(125_000);
        for (int id = 1; id <= 16; id++)
        {
            Ground ground = rig.Add(id, channels: 2).Ground;
            Array.ForEach([5, 9, 13], seconds => ground.Shake(seconds, 1_000_000));
        }

        Queue<int> detected = new(new int[30]);
        rig.Run(18, () =>
        {
            detected.Enqueue(rig.Detected.Count);
            Assert.True(rig.Count("detections") >= detected.Dequeue());
        });
        Assert.Equal(96, rig.Count("detections"));
        Assert.True(rig.Collector.WaveformsWaiting > 0 && rig.Collector.Counters.Waveforms > 0);
    }

    [Fact]
    public void A_live_tremor_overtakes_the_backlog_of_a_whole_bus()
    {
        using var rig = new Rig();
        for (int id = 1; id <= 8; id++)
        {
            RigNode node = rig.Add(id, flash: new FlashModel(100));
            for (int old = 0; old < 1000; old++)
            {
                node.Virtual.Node.Outbox.Append(
                    new DetectionRecord { Ticks = Rig.Start.AddSeconds(-1 - old).Ticks }, 1);
            }

            node.Ground.Shake(20, 100_000);
        }

        rig.Run(23);

        Assert.Equal(8, rig.Count("detections WHERE snr > 0"));
        long[] caughtUp =
            [.. rig.Archive.Query("SELECT count(*) FROM detections GROUP BY node", row => row.Integer(0))];
        Assert.All(caughtUp, records => Assert.InRange(records, 100, 200));
    }
}
