using SeamWatch.Analysis;
using SeamWatch.Analysis.Association;
using SeamWatch.Analysis.Location;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;
using static SeamWatch.Surface.Tests.Processing.EventRig;

namespace SeamWatch.Surface.Tests.Processing;

public sealed class EventStageTests : IDisposable
{
    private readonly EventRig _rig = new();

    public void Dispose() => _rig.Dispose();

    [Fact]
    public void A_tremor_gets_its_place_origin_time_energy_and_magnitude()
    {
        TimeRange touched = _rig.Add(Tremor(Roof, 10));
        ListedEvent found = Assert.Single(_rig.Events());

        Assert.Equal((EventKind.Tremor, 8, ""), (found.Kind, found.Stations, found.Flag));
        Assert.InRange(found.Position!.Value.DistanceTo(Roof), 0, 0.1);
        Assert.Equal(Start.AddSeconds(10), found.Time, TimeSpan.FromMicroseconds(10));
        Assert.Equal(1, found.EnergyJoules!.Value / 1e5, 0.15);
        Assert.Equal((5 - 1.8) / 1.9, found.Magnitude!.Value, 0.04);
        Assert.Equal(found.Time, touched.From);
    }

    [Fact]
    public void Pulses_from_a_node_with_no_date_stay_out_of_the_event_that_they_seem_to_fall_in()
    {
        _rig.Add([.. Tremor(Roof, 10).Select(pulse =>
            pulse.Station == "T3" ? pulse with { Quality = "unsynchronised", ErrorSeconds = 700, Flux = 1 } : pulse)]);

        ListedEvent tremor = Assert.Single(_rig.Events(), found => found.Position is not null);
        Assert.Equal((7, ""), (tremor.Stations, tremor.Flag));
        Assert.Equal(1, tremor.EnergyJoules!.Value / 1e5, 0.15);
        Assert.Equal(8, _rig.Archive.Integer("SELECT count(*) FROM event_detections"));
    }

    /// <summary>The second row has so many pulses that no lull comes, and the cuts move as data arrives.</summary>
    [Theory]
    [InlineData(4, 20)]
    [InlineData(2, 150)]
    public void Data_that_comes_late_and_out_of_order_gives_the_same_events(double minutes, double cracksPerMinute)
    {
        List<MadePulse> pulses = Shift(seed: 1, minutes, tremors: 2, cracksPerMinute, strays: 5);
        _rig.Add(pulses);
        using var late = new EventRig();
        MadePulse[][] parcels =
        [
            .. pulses.GroupBy(pulse => (pulse.Station[^1] % 2, (int)(pulse.Seconds / 17)))
                .Select(parcel => parcel.ToArray()),
        ];
        new Random(2).Shuffle(parcels);
        foreach (MadePulse[] parcel in parcels)
        {
            late.Add(parcel);
        }

        Assert.Equal(Contents(_rig), Contents(late));
        Assert.Equal(2 * minutes, late.Events().Count(each => each is { Kind: EventKind.Tremor, Position: not null }));
        Assert.Equal(pulses.Count, late.Archive.Integer("SELECT count(*) FROM event_detections"));
    }

    [Fact]
    public void In_a_minute_with_no_lull_a_large_tremor_is_not_cut_from_its_coda()
    {
        IEnumerable<MadePulse> cracks = Enumerable.Range(0, 180).Where(second => second is < 80 or > 88)
            .Select(second => new MadePulse("G0", second));
        _rig.Add([.. cracks, .. Tremor(Roof, 80).Select(pulse => pulse with { DurationSeconds = 8 }),
            .. Tremor(Roof, 89).Take(3)]);

        Assert.Single(_rig.Events(), each => each.Kind == EventKind.Tremor);
    }

    [Fact]
    public void Working_it_all_out_again_changes_nothing_not_even_the_ids()
    {
        _rig.Add(Shift(seed: 3, minutes: 25, tremors: 0.2, cracks: 10, strays: 1));
        List<ListedEvent> before = _rig.Events();
        _rig.Reprocess();

        Assert.Equal(before, _rig.Events());
    }

    [Fact]
    public void An_event_keeps_its_id_as_its_picks_come_in()
    {
        List<MadePulse> tremor = Tremor(Roof, 10);
        _rig.Add(tremor[..2]);
        ListedEvent weak = Assert.Single(_rig.Events());
        _rig.Add(tremor[2..]);
        ListedEvent whole = Assert.Single(_rig.Events());

        Assert.Equal((EventKind.Ae, "unlocated"), (weak.Kind, weak.Flag));
        Assert.Equal((weak.Id, EventKind.Tremor), (whole.Id, whole.Kind));
    }

    [Fact]
    public void A_change_touches_only_its_own_stretch()
    {
        _rig.Add([.. Tremor(Roof, 10), .. Tremor(Roof, 50)]);
        TimeRange touched = _rig.Add([new MadePulse("G0", 30)]);

        Assert.Equal(new TimeRange(Start.AddSeconds(30), Start.AddSeconds(30)), touched);
    }

    [Fact]
    public void Station_corrections_and_moves_are_those_of_the_datas_time()
    {
        _rig.Site = _rig.Site with
        {
            Stations =
            [
                .. _rig.Site.Stations.Select(station => station.Name switch
                {
                    "T1" => station with { PDelaySeconds = 0.004 },
                    "T2" => station with { Moves = [new Move { From = Start.AddDays(1), XMetres = 0, YMetres = 0,
                        ZMetres = 0 }] },
                    _ => station,
                }),
            ],
        };
        _rig.Add(
            [.. Tremor(Roof, 10)
                .Select(pulse => pulse.Station == "T1" ? pulse with { Seconds = pulse.Seconds + 0.004 } : pulse)]);

        Assert.InRange(Assert.Single(_rig.Events()).Position!.Value.DistanceTo(Roof), 0, 0.1);
    }

    [Fact]
    public void The_depth_is_held_to_the_seam_on_request()
    {
        _rig.Site = _rig.Site with { Rock = _rig.Site.Rock with { SeamZMetres = -460, HoldToSeam = true } };
        _rig.Add(Tremor(Roof, 10));
        ListedEvent found = Assert.Single(_rig.Events());

        Assert.Equal((-460, "depth_held"), (found.Position!.Value.Z, found.Flag));
    }

    [Fact]
    public void With_every_clock_poor_a_tremor_still_counts_with_a_lower_bound()
    {
        _rig.Add(
            [.. Tremor(Roof, 10).Select((pulse, n) =>
                pulse with { Quality = "coarse", ErrorSeconds = 0.5, Seconds = pulse.Seconds + (n % 3 * 0.3) })]);
        ListedEvent found = Assert.Single(_rig.Events());

        Assert.Equal((EventKind.Tremor, "unlocated+poor_time+energy_lower_bound"), (found.Kind, found.Flag));
        Assert.InRange(found.EnergyJoules!.Value, 1e4, 1e5);
    }

    [Fact]
    public void Odd_data_is_flagged_and_imported_events_are_left_alone()
    {
        _rig.Archive.Execute(
            "INSERT INTO events (time, kind, imported_id) VALUES (?1, 'tremor', 'x')", Start.AddSeconds(10));
        _rig.Add([.. Tremor(Roof, 10).Select(pulse => pulse with { Flux = double.NaN, ErrorSeconds = 0 }),
            new MadePulse("node-99", 20)]);

        Assert.Equal(["", "no_gain", "unlocated+unknown_station"], _rig.Events().Select(each => each.Flag).Order());
    }

    [Fact]
    public void One_three_component_station_locates_from_its_waveforms_and_its_S_trigger_joins_the_event()
    {
        Channel[] channels =
        [
            new() { Name = "Z", Input = 0 }, new() { Name = "N", Input = 1, DipDegrees = 0 },
            new() { Name = "E", Input = 2, DipDegrees = 0, AzimuthDegrees = 90 },
        ];
        _rig.Site = _rig.Site with { Longwalls = [], Stations = [_rig.Site.Stations[0] with { Channels = channels }] };
        Point3 ray = new(300, -400, -250), across = new(0.8, 0.6, 0);
        double lag = (ray.Length / Vs) - (ray.Length / Vp);
        _rig.Add([new MadePulse("T0", 10, 0.03), new MadePulse("T0", 10 + lag, 0.05)]);
        Assert.Equal(2, _rig.Events().Count);

        double Wavelet(double seconds) =>
            seconds < 0 ? 0 : 1e5 * Math.Exp(-80 * seconds) * Math.Sin(Math.Tau * 80 * seconds);
        foreach (Channel channel in channels)
        {
            int[] counts =
            [
                .. Enumerable.Range(-200, 1000).Select(n => 500 + (int)channel.Axis.Dot(
                    (ray * (Wavelet(n / 2000.0) / ray.Length)) + (across * (3 * Wavelet((n / 2000.0) - lag))))),
            ];
            _rig.Archive.StoreWaveform(new Waveform("T0", channel.Name, Start.AddSeconds(9.9), 2000, 1e8, counts));
        }

        _rig.Reprocess();
        ListedEvent found = Assert.Single(_rig.Events());

        Assert.Equal((EventKind.Tremor, "mirror+one_station"), (found.Kind, found.Flag));
        Assert.InRange(found.Position!.Value.DistanceTo(new Point3(0, 0, -600) + ray), 0, 10);
        Assert.Equal([(Phase.P, Picker.Node), (Phase.S, Picker.Host)],
            _rig.Archive.PicksOf(found.Id).Select(pick => (pick.Phase, pick.Picker)));
    }

    /// <summary>Each event with its detections and picks, but without its id.</summary>
    private static List<string> Contents(EventRig rig) =>
    [
        .. rig.Events().Select(each => string.Join(
            ' ',
            [
                each with { Id = 0 }, .. rig.Archive.PicksOf(each.Id),
                .. rig.Archive.Query(
                    "SELECT station || time FROM event_detections JOIN detections ON id = detection "
                    + "WHERE event = ?1 ORDER BY 1",
                    row => row.Text(0), each.Id),
            ])),
    ];
}
