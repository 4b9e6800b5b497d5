using SeamWatch.Simulation;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Tests.Collection;

public sealed class WaveformChoiceTests
{
    [Theory]
    [InlineData(false, 10, 40)]
    [InlineData(true, 200, 200)]
    public void Among_many_small_pulses_few_are_fetched_and_the_tremor_always(bool all, int fewest, int most)
    {
        using var rig = new Rig(all ? 1_000_000 : 50_000) { AllWaveforms = all };
        rig.Site = rig.Site with { Waveforms = new() { PerStationHour = 5 } };
        RigNode node = rig.Add(1, rateHz: 1000);
        var random = new Random(1);
        for (int pulse = 1; pulse <= 200; pulse++)
        {
            node.Ground.Shake(2 * pulse, pulse == 190 ? 500_000 : random.Next(500, 2000));
        }

        rig.Run(403);
        rig.Drain();

        Assert.InRange(rig.Count("waveforms"), fewest, most);
        Assert.Equal(200, rig.Count("waveforms") + rig.Collector.Counters.WaveformsPassedOver);
        Assert.Single(rig.Archive.WaveformsAt("S1", Rig.Start.AddSeconds(380)));
    }

    [Fact]
    public void A_tremor_that_most_stations_hear_is_fetched_though_it_is_not_among_their_strongest()
    {
        using var rig = new Rig(250_000);
        rig.Site = rig.Site with { Waveforms = new() { PerStationHour = 1 } };
        for (int id = 1; id <= 5; id++)
        {
            RigNode node = rig.Add(id);
            node.Ground.Shake(4 * id, 50_000);
            node.Ground.Shake(24 + (4 * id), 5000);
            node.Ground.Shake(50 + (0.1 * id), 1000);
        }

        rig.Run(55);
        rig.Drain();

        Assert.Equal((10, 5), (rig.Count("waveforms"), rig.Collector.Counters.WaveformsPassedOver));
        Assert.Single(rig.Archive.WaveformsAt("S3", Rig.Start.AddSeconds(50.3)));
    }

    [Fact]
    public void A_pulse_longer_than_the_sample_ring_is_fetched_from_before_its_onset()
    {
        using var rig = new Rig();
        RigNode node = rig.Add(1);
        for (double at = 5; at < 12; at += 0.06)
        {
            node.Ground.Shake(at, 20_000);
        }

        rig.Run(18);
        rig.Drain();

        Waveform waveform = rig.Archive.WaveformsAt("S1", Rig.Start.AddSeconds(5)).Single();
        Assert.InRange((waveform.Start - Rig.Start).TotalSeconds, 4.4, 4.6);
        double seconds = rig.Detected[0].DurationMicroseconds / 1e6;
        Assert.True(seconds * 500 > node.Virtual.Node.Chain.RingFrames);
        Assert.True(waveform.End > Rig.Start.AddSeconds(5 + seconds + 2));
    }

    [Fact]
    public void A_surface_station_gives_a_long_record()
    {
        using var rig = new Rig();
        rig.Add(1, channels: 3).Ground.Shake(5, 20_000);
        rig.Site = rig.Site with { Stations = [rig.Site.Stations[0] with { Surface = true }] };
        rig.Run(25);
        rig.Drain();

        List<Waveform> waveforms = rig.Archive.WaveformsAt("S1", Rig.Start.AddSeconds(5));
        Assert.Equal(3, waveforms.Count);
        Assert.All(waveforms, waveform => Assert.InRange((waveform.End - Rig.Start).TotalSeconds, 13, 14));
    }

    [Fact]
    public void A_gap_ends_a_waveform_and_is_left_out_of_the_live_time()
    {
        using var rig = new Rig();
        RigNode node = rig.Add(1);
        node.Ground.Shake(5, 20_000);
        rig.Run(6);
        node.Virtual.Skip(250);
        rig.Run(60);
        rig.Drain();

        List<Waveform> pieces = [.. rig.Archive.WaveformsIn("S1", new TimeRange(Rig.Start, rig.Now))];
        Assert.Equal(5.998, (pieces[0].End - Rig.Start).TotalSeconds, 1e-4);
        Assert.Equal(6.5, (pieces[1].Start - Rig.Start).TotalSeconds, 1e-4);
        Assert.Equal(
            59.5, rig.Archive.Query("SELECT live_s FROM sums ORDER BY start_time", row => row.Real(0)).First(), 0.002);
    }

    [Fact]
    public void A_waveform_that_was_wanted_when_the_collector_stopped_is_fetched_by_the_next()
    {
        using var rig = new Rig();
        rig.Add(1).Ground.Shake(5, 20_000);
        rig.Run(6.5);
        Assert.Equal((1, 0), (rig.Count("detections"), rig.Count("waveforms")));

        rig.Collector = null;
        rig.Run(10);
        Assert.Equal(1, rig.Count("waveforms"));

        rig.Collector = null;
        rig.Run(10);
        Assert.Equal(0, rig.Collector.Counters.Waveforms);
    }

    [Fact]
    public void After_an_outage_and_a_power_cut_the_waveforms_still_in_flash_are_fetched_and_the_rest_counted()
    {
        using var rig = new Rig();
        RigNode node = rig.Add(1, flash: new FlashModel(30));
        node.Virtual.Node.Recorder.SparesFlash = false;
        for (int pulse = 1; pulse <= 20; pulse++)
        {
            node.Ground.Shake(5 * pulse, 5000 + (1000 * (7 * pulse % 10)));
        }

        rig.Surface.Off = true;
        rig.Run(101.5);
        node.Virtual.PowerOn();
        rig.Run(10);
        rig.Surface.Off = false;
        rig.Drain();

        // Each takes two sectors, and the last was being recorded when the power failed.
        bool[] fetched = [.. Enumerable.Range(1, 20).Select(
            pulse => rig.Archive.WaveformsAt("S1", Rig.Start.AddSeconds(5 * pulse)).Count == 1)];
        Assert.Equal(new bool[6], fetched[..6]);
        Assert.All(fetched[9..19], Assert.True);
        Assert.Equal(20, rig.Count("waveforms") + rig.Collector.Counters.WaveformsMissed);
    }

    [Fact]
    public void Waveforms_outlive_their_retention_time_and_detections_do_not_go_with_them()
    {
        using var rig = new Rig { Step = TimeSpan.FromMilliseconds(500) };
        rig.Site = rig.Site with { Waveforms = new() { KeepDays = 100 / 86_400.0 } };
        RigNode node = rig.Add(1, rateHz: 100);
        node.Ground.Shake(20, 20_000);
        node.Ground.Shake(250, 20_000);
        rig.Run(330);

        Assert.Equal((2, 2), (rig.Count("detections"), rig.Collector.Counters.Waveforms));
        Assert.Empty(rig.Archive.WaveformsAt("S1", Rig.Start.AddSeconds(20)));
        Assert.Single(rig.Archive.WaveformsAt("S1", Rig.Start.AddSeconds(250)));
    }

    [Fact]
    public void A_node_that_triggers_all_the_time_keeps_within_its_flash_wear()
    {
        using var rig = new Rig { Step = TimeSpan.FromSeconds(10) };
        RigNode node = rig.Add(1, rateHz: 100, flash: new FlashModel(102, 1024));
        for (int at = 10; at < 7200; at += 10)
        {
            node.Ground.Shake(at, 5000);
        }

        rig.Surface.Off = true;
        rig.Run(7200);

        // Unchecked, two hours of samples would take 2,200 sectors. The allowance is the flash once, and once again.
        int recordSectors = (node.Virtual.Node.Outbox.Backlog / node.Virtual.Node.Outbox.SlotsPerSector) + 9;
        Assert.InRange(node.Virtual.Flash.EraseCounts.Sum(), 190, 200 + recordSectors);
    }
}
