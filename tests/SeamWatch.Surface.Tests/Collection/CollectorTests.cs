using SeamWatch.Protocol;
using SeamWatch.Simulation;
using SeamWatch.Surface.Collection;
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
            row => (Start: row.Time(0), End: row.Time(1), Live: row.Real(2), Pulses: row.Integer(3), Energy: row.Real(4))).ToList();
        Assert.Equal([0, 60, 120, 180], sums.Select(sum => (sum.Start - Rig.Start).TotalSeconds));
        Assert.Equal([60, 60, 60], sums.Take(3).Select(sum => Math.Round(sum.Live, 2)));
        foreach (var sum in sums)
        {
            double[] energies =
                [.. rig.Stored().Where(row => row.Time >= sum.Start && row.Time < sum.End).Select(row => row.Energy).Order()];
            Assert.Equal(energies.Length, sum.Pulses);
            Assert.Equal(1, (sum.Energy - energies[^1]) / energies[..^1].Sum(), 1e-8);
        }

        Assert.True(rig.Stored().Max(row => row.Energy) > 1e8 * rig.Stored().Min(row => row.Energy));
    }
}
