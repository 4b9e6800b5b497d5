using SeamWatch.Protocol;
using SeamWatch.Surface.Collection;
using SeamWatch.Surface.Sites;

namespace SeamWatch.Surface.Tests.Collection;

/// <summary>The ground shakes alike at 5 s and at 25 s, and something about the gain changes in between.</summary>
public sealed class GainTests : IDisposable
{
    private readonly Rig _rig = new();

    public void Dispose() => _rig.Dispose();

    [Fact]
    public void An_edited_gain_leaves_old_data_its_old_calibration_even_if_that_comes_late()
    {
        AddNode();
        _rig.Surface.Off = true;
        _rig.Run(15);
        Restart(Rig.StationFor(1, 1, 2 * Rig.Gain));
        _rig.Run(15);
        _rig.Surface.Off = false;
        _rig.Drain();

        Assert.Equal([Rig.Gain, 2 * Rig.Gain], Column("counts_per_m_per_s"));
        Assert.Equal(15.1, (_rig.Archive.Gains(1, 0)[1].From - Rig.Start).TotalSeconds, 0.01);
        Assert.Contains("Earlier data keeps 100000000 counts", Assert.Single(_rig.Reports));
    }

    [Fact]
    public void An_old_recording_read_with_another_gain_leaves_stored_data_alone()
    {
        AddNode();
        _rig.Run(30);
        _rig.Drain();
        Restart(Rig.StationFor(1, 1, 2 * Rig.Gain));
        _rig.Collector.Poll(Rig.Start.AddDays(-1));

        Assert.Equal([Rig.Gain, Rig.Gain], Column("counts_per_m_per_s"));
    }

    [Fact]
    public void A_dated_gain_change_corrects_what_is_stored_since_its_date()
    {
        AddNode();
        _rig.Run(30);
        _rig.Drain();
        _rig.Archive.Execute("DELETE FROM pending");
        Station station = Rig.StationFor(1, 1);
        GainChange change = new() { From = Rig.Start.AddSeconds(15), CountsPerMetrePerSecond = 2 * Rig.Gain };
        Restart(station with { Channels = [station.Channels[0] with { GainChanges = [change] }] });
        _rig.Drain();

        Assert.Equal(4, Column("energy_m2_per_s")[0] / Column("energy_m2_per_s")[1], 0.05);
        Assert.Equal([Rig.Gain, 2 * Rig.Gain],
            _rig.Archive.Query("SELECT counts_per_m_per_s FROM waveforms ORDER BY start_time", row => row.Real(0)));
        Assert.InRange(
            _rig.Archive.Query("SELECT from_time FROM pending", row => row.Time(0)).Single(), change.From, _rig.Now);
    }

    [Fact]
    public void A_change_of_amplifier_gain_leaves_ground_motion_as_it_was()
    {
        RigNode node = AddNode();
        _rig.Run(15);
        node.Virtual.Node.Change(SettingKey.AmplifierGain, 8);
        _rig.Run(15);
        _rig.Drain();

        Assert.Equal([Rig.Gain, 8 * Rig.Gain], Column("counts_per_m_per_s"));
        Assert.Equal(1, Column("energy_m2_per_s")[0] / Column("energy_m2_per_s")[1], 0.02);
        Assert.Equal(Column("energy_m2_per_s"),
            _rig.Archive.Query("SELECT energy_m2_per_s FROM sums ORDER BY start_time", row => row.Real(0)));
    }

    [Fact]
    public void A_node_that_the_site_lacks_is_kept_and_takes_its_name_and_gain_once_it_is_listed()
    {
        AddNode(listed: false);
        _rig.Run(30);
        _rig.Drain();
        Assert.Equal(2, _rig.Count("detections WHERE station = 'node-1' AND energy_m2_per_s IS NULL"));
        Assert.Contains("not in the site file", Assert.Single(_rig.Reports));

        Restart(Rig.StationFor(1, 1));
        _rig.Drain();

        Assert.Equal(2, _rig.Count("detections WHERE station = 'S1' AND channel = 'C0'"));
        Assert.Equal(1, Column("energy_m2_per_s")[0] / (Math.Pow(10_000 / Rig.Gain, 2) * 25 / 500 / 4), 0.1);
        Assert.Equal(1, _rig.Count("sums WHERE station = 'S1' AND energy_m2_per_s > 0"));
    }

    private RigNode AddNode(bool listed = true)
    {
        RigNode node = _rig.Add(1, listed: listed);
        node.Ground.Shake(5, 10_000);
        node.Ground.Shake(25, 10_000);
        return node;
    }

    private void Restart(Station station)
    {
        _rig.Site = _rig.Site with { Stations = [station] };
        _rig.Collector = null;
    }

    private List<double> Column(string name) =>
        [.. _rig.Archive.Query($"SELECT {name} FROM detections ORDER BY time", row => row.Real(0))];
}
