using SeamWatch.Analysis.Multiplets;

namespace SeamWatch.Analysis.Tests.Multiplets;

public sealed class CoherentMethodTests
{
    [Fact]
    public void Families_and_doublets_are_found_and_strangers_stay_out() => Assert.Equal(
        [[0, 2, 5], [1, 6]], CoherentMethod.Group(Bursts.Events([1], [2], [1], [3], [4], [1], [2], [5])));

    [Fact]
    public void A_set_may_hold_no_multiplet() =>
        Assert.Empty(
            CoherentMethod.Group(Bursts.Events([.. Enumerable.Range(1, 30).Select(source => new[] { source })])));

    [Fact]
    public void One_multiplet_may_hold_a_set_too_large_for_every_pair_to_be_tried() =>
        Assert.Equal(
            170, CoherentMethod.Group(Bursts.Events([.. Enumerable.Repeat(new[] { 7 }, 170)])).Single().Length);

    [Fact]
    public void Missing_channels_do_not_count() => Assert.Equal(
        [[0, 1, 2, 3]], CoherentMethod.Group(Bursts.Events([1, 2, 3], [1, 2, 3], [1, 0, 0], [0, 2, 3])));

    [Fact]
    public void One_like_channel_among_unlike_ones_makes_no_link()
    {
        Assert.Empty(CoherentMethod.Group(Bursts.Events([1, 2, 3], [1, 12, 13])));
        Assert.Empty(CoherentMethod.Group(Bursts.Events([1, 2], [1, 12])));
        Assert.Single(CoherentMethod.Group(Bursts.Events([1, 2, 3], [1, 2, 13])));
    }

    [Fact]
    public void A_reversed_waveform_is_another_mechanism() => Assert.Empty(CoherentMethod.Group(
    [
        RecordScreen.Screen([Bursts.Record(Pulse(300, 1))]), RecordScreen.Screen([Bursts.Record(Pulse(320, -1))]),
    ]));

    [Theory]
    [InlineData(0, true)]
    [InlineData(25, false)]
    public void Plain_pulses_must_keep_their_moveout(int late, bool linked)
    {
        static ScreenedEvent Heard(params int[] onsets) =>
            RecordScreen.Screen(onsets.Select((onset, station) => Bursts.Record(Pulse(onset, 1), $"G{station}")));
        Assert.Equal(linked, Likeness.Between(Heard(300, 340, 380), Heard(400, 440 + late, 480 - late), 0.6).IsLink);
    }

    [Fact]
    public void Records_at_two_rates_are_compared() => Assert.Single(CoherentMethod.Group(
    [
        RecordScreen.Screen([Bursts.Record(Bursts.Event(1, noise: 0.01))]),
        RecordScreen.Screen([Bursts.Record(Bursts.Event(1, 900, 0.01, 1, length: 4000, stretch: 4), rateHz: 2000)]),
    ]));

    private static double[] Pulse(int onset, double sign)
    {
        var random = new Random(onset);
        return [.. Enumerable.Range(-onset, 800).Select(since =>
            (since > 0 ? sign * Math.Exp(-since / 5.0) * Math.Sin(since * 0.6) : 0) + (0.005 * random.NextDouble()))];
    }
}
