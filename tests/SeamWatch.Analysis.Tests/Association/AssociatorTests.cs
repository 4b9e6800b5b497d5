using SeamWatch.Analysis.Association;
using SeamWatch.Analysis.Location;

namespace SeamWatch.Analysis.Tests.Association;

public class AssociatorTests
{
    private const double Vp = 4000, Vs = 2300;
    private const int Far = 8, AtFace = 5;

    private static readonly Point3 Roof = new(300, 600, -450);

    private static readonly Listener[] Listeners =
    [
        new(new(0, 0, -600)), new(new(900, 50, -420)), new(new(850, 1000, -700)), new(new(-80, 950, -380)),
        new(new(400, 480, 0)), new(new(500, -300, -820)), new(new(1200, 500, -550)), new(new(-350, 400, -900)),
        new(new(430, 400, -600), true), new(new(470, 400, -600), true), new(new(520, 400, -600), true),
        new(new(440, 600, -600), true), new(new(500, 600, -600), true),
    ];

    [Fact]
    public void Two_sources_at_once_are_told_apart()
    {
        List<Trigger> first = Wave(Roof, 10), second = Wave(new Point3(900, 200, -700), 10.05);
        List<TriggerGroup> groups = Group([.. first, .. second]);

        Assert.Equal(2, groups.Count);
        Assert.Contains(groups, group => Times(group.Triggers).SequenceEqual(Times(first)));
        Assert.Contains(groups, group => Times(group.Triggers).SequenceEqual(Times(second)));
    }

    [Theory]
    [InlineData(Vs)]
    [InlineData(null)]
    public void Triggers_on_S_are_not_a_second_event(double? vs)
    {
        TriggerGroup group = Assert.Single(Group([.. Wave(Roof, 10), .. Wave(Roof, 10, Vs)], vs));

        Assert.Equal(Times(Wave(Roof, 10)),
            Times(group.Picks.Where(pick => pick.Phase == Phase.P).Select(pick => pick.Onset.First)));
    }

    [Fact]
    public void A_repeat_from_the_same_place_is_not_taken_for_S() =>
        Assert.Equal(2, Group([.. Wave(Roof, 10), .. Wave(Roof, 10.13)], vs: null).Count);

    [Fact]
    public void Where_a_station_misses_P_its_S_is_picked_as_S()
    {
        TriggerGroup group = Assert.Single(Group([.. Wave(Roof, 10).Skip(1), Wave(Roof, 10, Vs)[0]]));

        Assert.DoesNotContain(group.Picks, pick => pick is { Onset.Station: 0, Phase: Phase.P });
    }

    [Fact]
    public void Three_channels_give_one_pick_from_the_first_sharp_one()
    {
        List<Trigger> vertical = Wave(Roof, 10);
        TriggerGroup group = Assert.Single(Group(
        [
            .. vertical,
            .. vertical.Select(each => each with { Channel = 1, TimeSeconds = each.TimeSeconds + 0.003 }),
            .. vertical.Select(
                each => each with { Channel = 2, TimeSeconds = each.TimeSeconds - 0.004, ErrorSeconds = 0.005 }),
        ]));

        Assert.Equal(Times(vertical), Times(group.Picks.Select(pick => pick.Onset.First)));
    }

    [Fact]
    public void A_node_with_poor_time_joins_its_event_but_gives_no_pick()
    {
        List<Trigger> triggers = Wave(Roof, 10);
        triggers[3] = triggers[3] with { TimeSeconds = 9.4, ErrorSeconds = 0.5, Timed = false };
        TriggerGroup group = Assert.Single(Group(triggers));

        Assert.Equal(Far - 1, group.Picks.Count);
        Assert.DoesNotContain(group.Picks, pick => pick.Onset.Station == 3);
    }

    [Fact]
    public void A_large_tremors_coda_is_its_own_but_a_larger_tremor_in_it_is_not()
    {
        var random = new Random(1);
        List<Trigger> burst = [.. Wave(Roof, 10).Select(each => each with { DurationSeconds = 3, Peak = 1e4 })];
        List<Trigger> coda =
            [.. Enumerable.Range(0, 60).Select(n => At(n % Far, 13.5 + (5 * random.NextDouble())) with { Peak = 500 })];
        List<Trigger> larger =
            [.. Wave(new Point3(900, 200, -700), 16).Select(each => each with { DurationSeconds = 3, Peak = 1e5 })];

        Assert.Single(Group([.. burst, .. coda]));
        Assert.Equal(2, Group([.. burst, .. coda, .. larger]).Count);
    }

    [Fact]
    public void Onsets_with_no_moveout_are_electrical()
    {
        TriggerGroup group = Assert.Single(
            Group([.. Enumerable.Range(0, Far + AtFace).Select(station => At(station, 10 + (station % 3 * 0.001)))]));

        Assert.Equal(EventKind.Electrical, group.Kind);
    }

    [Fact]
    public void A_tremor_that_is_equally_far_from_some_stations_is_not_electrical()
    {
        Listener[] cross =
        [
            new(new(500, 0, 0)), new(new(-500, 0, 0)), new(new(0, 500, 0)), new(new(0, -500, 0)), new(default),
            new(new(900, 900, 0)),
        ];
        IEnumerable<Trigger> triggers =
            cross.Select((each, station) => At(station, each.Position.DistanceTo(new(0, 0, -400)) / Vp));

        Assert.Equal(
            EventKind.Tremor, Assert.Single(Associator.Group(triggers, new Network(cross, new(Vp), new()))).Kind);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(AtFace)]
    public void What_only_the_faces_geophones_hear_is_ae(int heard)
    {
        TriggerGroup group = Assert.Single(Group(Wave(new Point3(400, 520, -600), 10, 1800, Far, heard)));

        Assert.Equal(EventKind.Ae, group.Kind);
    }

    [Fact]
    public void A_tremor_takes_its_triggers_on_the_faces_geophones_and_leaves_a_crack_in_its_coda()
    {
        List<Trigger> tremor =
        [
            .. Wave(Roof, 10, count: Far + AtFace)
                .Select(each => each with { DurationSeconds = 0.5, FrequencyHz = 40 }),
        ];
        List<Trigger> crack =
        [
            .. Wave(new Point3(400, 520, -600), 11, 1800, Far, AtFace).Select(each => each with { FrequencyHz = 250 }),
        ];

        Assert.Equal(
            [(EventKind.Tremor, Far + AtFace), (EventKind.Ae, AtFace)],
            Group([.. tremor, .. crack]).Select(group => (group.Kind, group.Onsets.Count)));
    }

    [Fact]
    public void A_rumble_that_does_not_end_is_machinery_even_if_it_locates()
    {
        List<Trigger> start =
            [.. Wave(Roof, 10).Select(each => each with { DurationSeconds = 10, CrestFactor = 3.5, CutShort = true })];

        Assert.Equal(EventKind.Machinery, Assert.Single(Group(start)).Kind);
        Assert.Equal(EventKind.Machinery, Assert.Single(Group(start[..1])).Kind);
        Assert.Equal(
            EventKind.Tremor, Assert.Single(Group([.. start.Select(each => each with { CrestFactor = 9 })])).Kind);
    }

    [Theory]
    [InlineData(2, "Ae")]
    [InlineData(3, "Tremor")]
    public void A_weak_event_is_kept_whole_and_is_a_tremor_once_three_stations_confirm_it(int heard, string kind)
    {
        TriggerGroup group = Assert.Single(Group(Wave(Roof, 10, count: heard)));

        Assert.Equal((kind, heard, false), (group.Kind.ToString(), group.Picks.Count, group.Explained));
    }

    [Fact]
    public void Noise_is_all_kept_in_any_order_and_makes_next_to_no_sources()
    {
        var random = new Random(7);
        Trigger[] noise =
        [
            .. Enumerable.Range(0, 120)
                .Select(index => At(random.Next(Far), 16 * random.NextDouble()) with { Index = index }),
        ];
        List<TriggerGroup> groups = Group([.. noise]);
        random.Shuffle(noise);

        Assert.Equal(
            Enumerable.Range(0, 120), groups.SelectMany(group => group.Triggers).Select(each => each.Index).Order());
        Assert.Equal(
            groups.Select(group => Times(group.Triggers)), Group([.. noise]).Select(group => Times(group.Triggers)));
        Assert.InRange(groups.Count(group => group.Explained), 0, 1);
    }

    [Theory]
    [InlineData(40, false)]
    [InlineData(8000, true)]
    public void Overlapping_events_are_found_on_networks_of_any_size(double widthMetres, bool flat)
    {
        AssociationTrials.Outcome outcome =
            new AssociationTrials { WidthMetres = widthMetres, Flat = flat, SecondWithin = 1 }.Run(20);

        Assert.InRange(outcome.Found, 0.95, 1);
        Assert.InRange(outcome.Extra, 0, 0.05);
    }

    private static Trigger At(int station, double seconds) => new(0, station, 0, seconds, 0.001)
    {
        DurationSeconds = 0.02,
    };

    private static List<Trigger> Wave(
        Point3 source, double origin, double speed = Vp, int first = 0, int count = Far) =>
        [.. Enumerable.Range(first, count)
            .Select(station => At(station, origin + (Listeners[station].Position.DistanceTo(source) / speed)))];

    private static List<TriggerGroup> Group(List<Trigger> triggers, double? vs = Vs) =>
        Associator.Group(triggers, new Network(Listeners, new VelocityModel(Vp, vs), new LocatorSettings()));

    private static double[] Times(IEnumerable<Trigger> triggers) =>
        [.. triggers.Select(trigger => trigger.TimeSeconds).Order()];
}
