using SeamWatch.Node.Link;
using SeamWatch.Protocol;
using SeamWatch.Simulation;

namespace SeamWatch.Node.Tests.Link;

public class OutboxTests
{
    [Fact]
    public void Seventy_two_hours_of_records_outlast_a_power_cut()
    {
        var flash = new FlashModel(VirtualNode.FlashSectors);
        var rig = new OutboxRig(flash);
        var random = new Random(1);
        const int Pulses = 72 * 2000;
        const int Sums = 72 * 60 * 4;
        for (int name = 0; name < Pulses + Sums; name++)
        {
            if (name < Pulses)
            {
                rig.AddPulse(name, 3 / (1 - random.NextDouble()));
            }
            else
            {
                rig.AddSum(name);
            }
        }

        List<NodeRecord> delivered = [];
        new OutboxRig(flash).Deliver(delivered);

        Assert.Equal(Enumerable.Range(0, Pulses + Sums), delivered.Select(OutboxRig.NameOf).Order());
        Assert.Equal(Enumerable.Range(0, Pulses + Sums), delivered.Select(record => record.Sequence).Order());
    }

    [Fact]
    public void A_full_flash_sheds_waveforms_then_weak_pulses_and_no_sum()
    {
        var rig = new OutboxRig(new FlashModel(100, 512));
        for (int block = 0; block < 200; block++)
        {
            Assert.True(rig.Outbox.TryExtend(Outbox.WaveformLane, 0));
        }

        double[] snrs = [3, 3, 3, 3, 6, 6, 6, 50];
        for (int name = 0; name < 4000; name++)
        {
            if (name % 10 == 0)
            {
                rig.AddSum(name);
            }
            else
            {
                rig.AddPulse(name, snrs[name % snrs.Length]);
            }

            Assert.True(rig.Shed == 0 || rig.Outbox.Pool.Counts[Outbox.WaveformLane] == 1);
        }

        List<NodeRecord> delivered = [];
        rig.Deliver(delivered);

        int Kept(double snr) => delivered.OfType<DetectionRecord>().Count(pulse => pulse.SnrQ4 == 16 * snr);
        Assert.Equal(400, delivered.OfType<SumRecord>().Count());
        Assert.Equal(500, Kept(50));
        Assert.InRange(Kept(6), 300, 500);
        Assert.InRange(Kept(3), 0, 3 * rig.Outbox.SlotsPerSector);
        Assert.Equal(4000, delivered.Count + rig.Shed);
        Assert.Equal(96, rig.Outbox.ShedWaveforms);
    }

    [Fact]
    public void A_flash_full_of_sums_keeps_them_and_counts_what_it_refuses()
    {
        var rig = new OutboxRig(new FlashModel(30, 512));
        for (int name = 0; name < 1000; name++)
        {
            rig.AddSum(name);
        }

        List<NodeRecord> delivered = [];
        rig.Deliver(delivered);

        Assert.Equal(Enumerable.Range(0, 27 * rig.Outbox.SlotsPerSector), delivered.Select(OutboxRig.NameOf));
        Assert.Equal(1000 - delivered.Count, rig.Outbox.Pool.Newest.RefusedRecords);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(600)]
    public void A_power_cut_at_any_byte_loses_at_most_the_record_being_written(int recordsBefore)
    {
        var prepared = new FlashModel(28, 512);
        var filler = new OutboxRig(prepared);
        for (int name = 0; name < recordsBefore; name++)
        {
            Add(filler, name);
        }

        for (long cut = 0, finished = 0; finished == 0; cut++)
        {
            FlashModel flash = prepared.Clone();
            List<NodeRecord> delivered = [];
            int stored = recordsBefore;
            try
            {
                var rig = new OutboxRig(flash);
                flash.CutPowerAfter(cut);
                for (; stored < recordsBefore + 30; stored++)
                {
                    rig.Deliver(delivered, stored == recordsBefore + 20 ? 35 : 0);
                    Add(rig, stored);
                }

                finished = cut;
                Assert.True(recordsBefore == 0 || rig.Shed > filler.Shed);
            }
            catch (PowerCutException)
            {
            }

            flash.RestorePower();
            CheckRestart(flash, delivered, stored);
        }
    }

    [Fact]
    public void Wear_is_spread_over_all_sectors_through_restarts()
    {
        var flash = new FlashModel(40, 512);
        for (int start = 0; start < 100; start++)
        {
            var rig = new OutboxRig(flash);
            for (int name = 0; name < 100; name++)
            {
                rig.AddPulse(name, 5);
                rig.Deliver([]);
            }
        }

        // 10,000 records fill 715 sectors of 14, which is 19 turns for each of 38.
        Assert.All(flash.EraseCounts.Skip(2), erases => Assert.InRange(erases, 18, 20));
    }

    [Fact]
    public void What_has_been_acknowledged_is_not_sent_after_a_restart()
    {
        var flash = new FlashModel(30, 512);
        var rig = new OutboxRig(flash);
        Enumerable.Range(0, 20).ToList().ForEach(rig.AddSum);
        rig.Deliver([], 17);

        List<NodeRecord> delivered = [];
        new OutboxRig(flash).Deliver(delivered);

        Assert.Equal([17, 18, 19], delivered.Select(OutboxRig.NameOf));
    }

    [Fact]
    public void A_stale_or_altered_acknowledgement_releases_nothing()
    {
        var rig = new OutboxRig(new FlashModel(30, 512));
        var sender = new RecordSender(rig.Outbox, 1);
        var ack = new CanFrame();
        rig.AddSum(0);
        Assert.True(sender.TryLoad(0));
        int check = MessageCheck.Of(sender.Transfer.Fields.Bytes, NodeRecord.Bytes);

        for (int bit = 0; bit < 64; bit++)
        {
            Ack.Write(ack, 1, 0, 1, 10, check);
            ack.Data[bit / 8] ^= (byte)(1 << (bit % 8));
            Assert.False(sender.OnAck(ack, 0));
        }

        Ack.Write(ack, 1, 0, 1, 10, check + 1);
        Assert.False(sender.OnAck(ack, 0));
        Assert.Equal(1, rig.Outbox.Backlog);
        Ack.Write(ack, 1, 0, 1, 10, check);
        Assert.True(sender.OnAck(ack, 0));
        Assert.Equal(0, rig.Outbox.Backlog);
    }

    private static void Add(OutboxRig rig, int name)
    {
        if (name % 4 == 0)
        {
            rig.AddSum(name);
        }
        else
        {
            rig.AddPulse(name, name % 4 == 1 ? 20 : 3);
        }
    }

    private static void CheckRestart(FlashModel flash, List<NodeRecord> delivered, int stored)
    {
        const int AfterRestart = 9999;
        var rig = new OutboxRig(flash);
        rig.AddSum(AfterRestart);
        rig.Deliver(delivered);

        HashSet<int> names = [.. delivered.Select(OutboxRig.NameOf)];
        Assert.Single(delivered.Select(record => record.Stream).Distinct());
        Assert.Equal(names.Count, delivered.DistinctBy(record => record.Sequence).Count());
        Assert.True(
            names.Remove(AfterRestart) && names.IsSupersetOf(Enumerable.Range(0, stored).Where(name => name % 4 == 0)));

        // The record that was being written may be whole, torn, or not there at all.
        Assert.InRange(names.Count + rig.Shed + rig.Unreadable, stored, stored + 1);
        Assert.InRange(rig.Unreadable, 0, 1);
    }
}
