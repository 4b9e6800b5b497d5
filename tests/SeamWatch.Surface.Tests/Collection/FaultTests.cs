using SeamWatch.Protocol;
using SeamWatch.Simulation;
using SeamWatch.Surface.Collection;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Tests.Collection;

/// <summary>Whatever goes wrong, every detection ends in the archive exactly once, or in a shed counter.</summary>
public sealed class FaultTests
{
    [Theory]
    [InlineData(0.3, 0, 0, 0)]
    [InlineData(0, 0.3, 0, 0)]
    [InlineData(0, 0, 0.3, 0)]
    [InlineData(0, 0, 0, 0.1)]
    [InlineData(0.3, 0.1, 0.1, 0.05)]
    public void Frames_are_dropped_repeated_reordered_and_corrupted(
        double drop, double repeat, double reorder, double corrupt)
    {
        using Rig rig = Busy(nodes: 3, seconds: 100);
        rig.Site = rig.Site with { Waveforms = new() { PerStationHour = 2 } };
        rig.Bus.Faults = new BusFaults(drop, repeat, reorder, corrupt);
        rig.Run(100);
        rig.Drain(3000);

        AssertAllStoredOnce(rig);
        Assert.Equal(corrupt > 0, rig.Collector.Counters.BadMessages > 0);
        Assert.DoesNotContain(rig.Reports, report => report.Contains("two nodes"));
        foreach ((int index, RigNode node) in rig.Nodes.Index())
        {
            List<Waveform> waveforms = [.. rig.Archive.WaveformsIn($"S{index + 1}", new TimeRange(Rig.Start, rig.Now))];
            Assert.NotEmpty(waveforms);
            Assert.All(waveforms, waveform => Assert.Equal(
                waveform.Counts.Select((_, at) =>
                    node.Ground.Sample(0, (long)Math.Round((waveform.Start - Rig.Start).TotalSeconds * 500) + at)),
                waveform.Counts));
        }
    }

    [Fact]
    public void Controllers_go_bus_off_and_come_back()
    {
        using Rig rig = Busy(nodes: 3, seconds: 120);
        var random = new Random(1);
        BusPort[] ports = [rig.Surface, .. rig.Nodes.Select(node => node.Port)];
        rig.Bus.Carried += (_, _) => ports[random.Next(4)].Off |= random.Next(40) == 0;
        void Recover() => ports[random.Next(4)].Off &= random.Next(10) != 0;
        rig.Run(120, Recover);
        rig.Drain(3000, Recover);

        AssertAllStoredOnce(rig);
        Assert.True(rig.Collector.Counters.Repeats > 0);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_babbling_node_takes_the_whole_bus_and_is_reported(bool repeatsItself)
    {
        using Rig rig = Busy(nodes: 2, seconds: 60);
        var random = new Random(2);
        rig.Bus.Attach(
            frame =>
            {
                frame.Id = FrameId.Of(0, MessageKind.Detection + random.Next(4), repeatsItself ? 0 : random.Next(), 1);
                frame.Length = 8;
                random.NextBytes(frame.Data.AsSpan(0, repeatsItself ? 0 : 8));
                return rig.Seconds is > 10 and < 40;
            },
            (_, _) => { });
        rig.Run(60);
        rig.Drain();

        AssertAllStoredOnce(rig);
        Assert.Contains(rig.Archive.NodeAlerts(Rig.Start), alert => alert is { Node: 1, Kind: AlertKind.Babbling });
    }

    [Fact]
    public void Foreign_traffic_is_counted_and_changes_nothing()
    {
        using Rig rig = Busy(nodes: 2, seconds: 60);
        var random = new Random(3);
        rig.Bus.Attach(
            frame =>
            {
                (frame.Id, frame.Length) = (random.Next(4 << 26), random.Next(9));
                random.NextBytes(frame.Data);
                return random.Next(20) != 0;
            },
            (_, _) => { });
        rig.Run(60);
        rig.Drain();

        AssertAllStoredOnce(rig);
        Assert.Contains(rig.Archive.NodeAlerts(Rig.Start), alert => alert.Kind == AlertKind.Foreign);
    }

    [Fact]
    public void A_node_loses_power_in_the_middle_of_its_writes()
    {
        using var rig = new Rig();
        RigNode node = rig.Add(1, flash: new FlashModel(60, 512));
        Shake(node, 900, new Random(4));
        var random = new Random(5);
        int cuts = 0;
        node.Virtual.Flash.CutPowerAfter(0);
        rig.Run(900, () =>
        {
            if (!node.Virtual.Powered)
            {
                node.Virtual.PowerOn();
                node.Virtual.Flash.CutPowerAfter(random.Next(8000));
                cuts++;
            }
        });
        node.Virtual.Flash.RestorePower();
        rig.Drain();

        // A record whose last byte was torn can be whole all the same, and then arrives without having been reported.
        Assert.InRange(cuts, 30, 1000);
        Assert.Empty(rig.Sent().Except(rig.Stored()));
        Assert.InRange(rig.Stored().Count, rig.Detected.Count, rig.Detected.Count + 2);
        Assert.Equal(1, rig.Count("(SELECT DISTINCT stream FROM detections)"));
        Assert.InRange(rig.Detected.Count, 200, 1000);
    }

    [Fact]
    public void The_collector_is_cut_inside_the_write_of_every_record_and_again_before_its_acknowledgement()
    {
        using Rig rig = Busy(nodes: 1, seconds: 60);
        rig.Archive.Execute(
            """
            CREATE TEMP TABLE gate AS SELECT 0 AS cuts;
            CREATE TEMP TRIGGER cut AFTER INSERT ON main.detections
            WHEN (SELECT count(*) FROM detections) > (SELECT cuts FROM gate)
            BEGIN SELECT RAISE(FAIL, 'cut'); END
            """);
        long stored = 0;
        void Cut()
        {
            if (rig.Collector.StorageFault is not null)
            {
                rig.Archive.Execute("UPDATE gate SET cuts = cuts + 1");
                rig.Collector = null;
            }
            else if (rig.Count("detections") > stored)
            {
                stored = rig.Count("detections");
                rig.Collector = null;
            }
        }

        rig.Run(60, Cut);
        rig.Drain(3000, Cut);

        AssertAllStoredOnce(rig);
        Assert.Equal(rig.Detected.Count, rig.Archive.Integer("SELECT cuts FROM gate"));
    }

    [Fact]
    public void A_full_disk_is_reported_and_nothing_is_acknowledged_until_there_is_room()
    {
        using Rig rig = Busy(nodes: 3, seconds: 120);
        rig.Run(5);
        rig.Archive.Integer($"PRAGMA max_page_count = {rig.Archive.Integer("PRAGMA page_count")}");
        rig.Run(100);

        Assert.Contains(rig.Reports, report => report.Contains("disk is full"));
        Assert.InRange(
            rig.Nodes.Sum(node => node.Virtual.Node.Outbox.Backlog),
            rig.Detected.Count - rig.Count("detections"),
            1000);
        Assert.True(rig.Detected.Count > rig.Count("detections") + 50);

        rig.Archive.Integer("PRAGMA max_page_count = 1000000");
        rig.Run(15);
        rig.Drain();
        AssertAllStoredOnce(rig);
        Assert.Null(rig.Collector.StorageFault);
    }

    [Fact]
    public void After_a_long_outage_what_is_missing_is_what_was_counted_as_shed_and_the_sums_hold_it_all()
    {
        using var rig = new Rig { Step = TimeSpan.FromMilliseconds(500) };
        RigNode node = rig.Add(1, flash: new FlashModel(32, 512));
        Shake(node, 1200, new Random(6));
        rig.Surface.Off = true;
        rig.Run(1200);
        node.Virtual.Finish();
        node.Virtual.PowerOn();
        rig.Surface.Off = false;
        rig.Drain();

        int shed = rig.Archive.NodeHealths().Single().Status.Counters[(int)NodeCounter.ShedPulses];
        Assert.InRange(shed, 200, 700);
        Assert.Empty(rig.Stored().Except(rig.Sent()));
        Assert.Equal(rig.Detected.Count, rig.Count("detections") + shed);
        Assert.Equal(rig.Detected.Count, rig.Archive.Integer("SELECT sum(pulses) FROM sums"));
        Assert.Equal(rig.Detected.Count(pulse => pulse.SnrQ4 >= 256 * 16), rig.Count("detections WHERE snr >= 256"));
        Assert.Contains(rig.Archive.NodeAlerts(Rig.Start), alert => alert.Kind == AlertKind.Shedding);
    }

    [Fact]
    public void A_replaced_node_starts_its_own_sequence_and_is_no_twin()
    {
        using Rig rig = Busy(nodes: 1, seconds: 30);
        rig.Run(30);
        rig.Drain();
        rig.Nodes[0].Virtual.PowerOff();
        Shake(rig.Add(1), 30, new Random(7));
        rig.Run(70);
        rig.Drain();

        AssertAllStoredOnce(rig);
        Assert.Equal(2, rig.Count("(SELECT DISTINCT stream FROM detections)"));
        Assert.Empty(rig.Reports);
        Assert.Equal(rig.Nodes[1].Virtual.Serial, rig.Archive.NodeHealths().Single().Status.Serial);
    }

    [Fact]
    public void Two_nodes_with_one_id_are_reported_and_both_kept()
    {
        using Rig rig = Busy(nodes: 1, seconds: 70);
        Shake(rig.Add(1), 70, new Random(8));
        rig.Run(70);
        rig.Drain();

        AssertAllStoredOnce(rig);
        Assert.Contains("two nodes answer to id 1", Assert.Single(rig.Reports));
        Assert.Equal([true, true], rig.Archive.NodeHealths().Select(health => health.Duplicate));
    }

    private static Rig Busy(int nodes, int seconds)
    {
        var rig = new Rig();
        var random = new Random(nodes);
        for (int id = 1; id <= nodes; id++)
        {
            Shake(rig.Add(id), seconds, random);
        }

        return rig;
    }

    private static void Shake(RigNode node, int seconds, Random random)
    {
        for (double at = 2; at < seconds - 1; at += 1.2 + random.NextDouble())
        {
            node.Ground.Shake(at, 300 / (1.001 - random.NextDouble()));
        }
    }

    private static void AssertAllStoredOnce(Rig rig)
    {
        Assert.InRange(rig.Detected.Count, 0.9 * rig.Nodes.Sum(node => node.Ground.Count), 10_000);
        Assert.Equal(rig.Sent(), rig.Stored());
        Assert.Equal(rig.Detected.Count, rig.Archive.Integer("SELECT sum(pulses) FROM sums"));
    }
}
