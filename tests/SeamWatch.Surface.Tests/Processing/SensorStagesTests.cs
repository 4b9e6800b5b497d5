using SeamWatch.Analysis.Association;
using SeamWatch.Analysis.Sensors;
using SeamWatch.Analysis.Vibration;
using SeamWatch.Surface.Processing;
using SeamWatch.Surface.Processing.Events;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Tests.Processing;

public sealed class SensorStagesTests : IDisposable
{
    private const double RateHz = 1000, Gain = 1e8;

    private readonly EventRig _rig = new();
    private readonly List<MadePulse> _pulses = EventRig.Tremor(EventRig.Roof, 10);

    public SensorStagesTests() => _rig.Site = _rig.Site with { Longwalls = [] };

    private ListedEvent Tremor => _rig.Events()[0];

    public void Dispose() => _rig.Dispose();

    [Fact]
    public void Energy_outside_the_band_is_warned_of_then_corrected_and_never_twice()
    {
        _rig.Store(_pulses);
        _rig.Archive.Execute("UPDATE detections SET frequency_hz = 14");
        Process();
        double asSent = Tremor.EnergyJoules.Value;
        Assert.DoesNotContain("band", Tremor.Flag);

        Change(_ => true, station => station
            with
        { Channels = [station.Channels[0] with { Sensor = new() { NaturalHz = 28, Damping = 0.7 } }] });
        Process();
        Assert.Equal((asSent, true), (Tremor.EnergyJoules, Tremor.Flag.Contains("out_of_band")));

        (double[] ground, double[] sensed) = (Ringing(0.001, 14, decay: 15), Ringing(0.001, 14, decay: 15));
        new Sensor(28, 0.7).Sense(sensed, RateHz);
        _pulses.ForEach(pulse => Record(pulse, "Z", sensed));
        Process();
        Assert.InRange(Tremor.EnergyJoules.Value / asSent
            / (ground.Sum(each => each * each) / sensed.Sum(each => each * each)), 0.95, 1.05);
        Assert.Contains("band_corrected", Tremor.Flag);
        Assert.Equal(_pulses.Count, _rig.Archive.BandsOf(Tremor.Id).Count(band => band.OutsideShare > 0.9));

        (ListedEvent once, long? revision) =
            (Tremor, _rig.Archive.Integer("SELECT max(revision) FROM event_revisions"));
        Process();
        Assert.Equal((once, revision), (Tremor, _rig.Archive.Integer("SELECT max(revision) FROM event_revisions")));
    }

    [Fact]
    public void A_sensor_is_the_site_files_or_else_the_last_good_calibration_before_the_data()
    {
        foreach ((int hour, string verdict, double hertz) in new[] { (1, "good", 10.0), (2, "changed", 11),
            (3, "disturbed", 50) })
        {
            _rig.Archive.Execute(
                "INSERT INTO calibrations VALUES (1, 1, ?1, ?2, 0, ?3, ?4, 0.6, 28.8, 375, 1, 0, 0, NULL, 0.01, 0)",
                hour, EventRig.Start.AddHours(hour), verdict, hertz);
        }

        Station station = _rig.Site.Stations[0];
        Channel channel = station.Channels[0] with
        {
            SensorChanges =
                [new() { From = EventRig.Start.AddHours(4), Sensor = new() { NaturalHz = 4.5, Damping = 0.7 } }],
        };
        Assert.Equal(
            [null, 10, 11, 11, 4.5],
            Enumerable.Range(0, 5).Select(hour =>
                _rig.Archive.SensorOf(station, channel, EventRig.Start.AddHours(hour + 0.5))?.Sensor.NaturalHz));
    }

    [Fact]
    public void A_surface_station_has_a_row_for_each_tremor_which_follows_its_waveform_and_its_kind()
    {
        var sensor = new SensorConstants { NaturalHz = 4.5, Damping = 0.7 };
        Channel Level(string name, int input, double azimuth) =>
            new() { Name = name, Input = input, AzimuthDegrees = azimuth, DipDegrees = 0, Sensor = sensor };
        Change(station => station.Name == "T4", station =>
            station with { Surface = true, Channels = [.. station.Channels, Level("1", 1, 30), Level("2", 2, 120)] });
        _rig.Site = _rig.Site with
        {
            DamageClasses =
            [
                new() { Name = "I", VelocityMetresPerSecond = 0.004 },
                new() { Name = "II", VelocityMetresPerSecond = 0.004, DurationSeconds = 1.5 },
                new() { Name = "III", AccelerationMetresPerSecondSquared = 1 },
            ],
        };
        _rig.Store(_pulses);
        Process();
        Assert.Equal(ShakingDoubts.NoWaveform, Assert.Single(_rig.Archive.ShakingsOf(Tremor.Id)).Doubts);

        foreach ((string channel, double amplitude) in new[] { ("1", 0.003), ("2", 0.004) })
        {
            double[] sensed = Ringing(amplitude, 6, decay: 2.5);
            sensor.ToSensor().Sense(sensed, RateHz);
            Record(_pulses[4], channel, sensed);
        }

        // Only the end of the waveform is marked, as when it comes after its event has been worked out.
        VibrationStage.Update(
            _rig.Archive, _rig.Site, new TimeRange(EventRig.Start.AddSeconds(13), EventRig.Start.AddSeconds(14)));
        StationShaking shaking = Assert.Single(_rig.Archive.ShakingsOf(Tremor.Id));
        Assert.Equal((ShakingDoubts.None, "I"), (shaking.Doubts, shaking.DamageClass));
        Assert.InRange(shaking.Horizontal.PeakVelocity / (0.005 * Math.Exp(-2.5 / 24)), 0.97, 1.03);
        Assert.All([shaking.Strongest, shaking.Channels[1].Fit.Envelope], (Resonance each) =>
        {
            Assert.InRange(each.Amplitude, 0.0038, 0.0042);
            Assert.InRange(each.AlphaPerSecond, 2.4, 2.6);
            Assert.InRange(each.FrequencyHz.Value, 5.9, 6.1);
        });

        _rig.Archive.Execute("DELETE FROM waveforms");
        Process();
        Assert.Equal(shaking.Horizontal, _rig.Archive.ShakingsOf(Tremor.Id)[0].Horizontal);

        EventEditor.SetKind(_rig.Archive, _rig.Site, Tremor.Id, EventKind.Machinery);
        Processor.CatchUp(_rig.Archive, _rig.Site);
        Assert.Equal(
            0, _rig.Archive.Integer("SELECT (SELECT count(*) FROM shakings) + (SELECT count(*) FROM vibrations)"));
    }

    /// <summary>Five seconds of ground velocity, with the onset half a second in.</summary>
    private static double[] Ringing(double amplitude, double hertz, double decay)
    {
        double[] samples = new double[5000];
        samples.AddRinging(500, amplitude, RateHz / hertz, RateHz / decay);
        return samples;
    }

    private void Record(MadePulse pulse, string channel, double[] velocity) => _rig.Archive.StoreWaveform(new Waveform(
        pulse.Station, channel, EventRig.Start.AddSeconds(pulse.Seconds - 0.5), RateHz, Gain,
        [.. velocity.Zip(Records.Noise(velocity.Length, 10, seed: 1),
            (value, noise) => (int)Math.Round((value * Gain) + noise + 700))]));

    private void Change(Func<Station, bool> which, Func<Station, Station> change) =>
        _rig.Site = _rig.Site with
        { Stations = [.. _rig.Site.Stations.Select(station => which(station) ? change(station) : station)] };

    private void Process()
    {
        _rig.Archive.MarkChanged(new TimeRange(EventRig.Start, EventRig.Start.AddMinutes(1)));
        Processor.CatchUp(_rig.Archive, _rig.Site);
    }
}
