using SeamWatch.Analysis.Multiplets;

namespace SeamWatch.Analysis.Tests.Multiplets;

public sealed class RecordScreenTests
{
    private static readonly double[] Good = Bursts.Event(1, noise: 0.01);

    public static TheoryData<string, double[]> Flawed => new()
    {
        { "weak", new double[500] },
        { "weak", [.. Enumerable.Range(0, 2000).Select(index => Math.Sin(index * 0.3))] },
        { "clipped", Array.ConvertAll(Good, sample => Math.Clamp(sample, -0.5, 0.5)) },
        { "cut_start", Good[310..] },
        { "cut_end", Good[..(Array.IndexOf(Good, Good.Max()) + 5)] },
        { "too_short", Good[300..320] },
        { "not_finite", [.. Good, double.NaN] },
    };

    [Theory]
    [MemberData(nameof(Flawed), DisableDiscoveryEnumeration = true)]
    public void A_flawed_record_is_refused_with_its_reason(string reason, double[] samples) =>
        Assert.Equal(reason, Screen(samples).Reason);

    [Theory]
    [InlineData(1e-12, 0, 0)]
    [InlineData(1e7, 3e9, 0)]
    [InlineData(1, 0, 30)]
    public void The_onset_is_found_at_any_gain_and_offset_and_under_a_swell(double gain, double offset, double swell)
    {
        EventRecord record =
            Screen([.. Good.Select((sample, index) => offset + (gain * sample) + (swell * Math.Sin(index / 150.0)))])
            .Records.Single();
        Assert.InRange((record.TimeAt(record.Onset) - DateTime.UnixEpoch).TotalSeconds * 500, 290, 315);
    }

    [Fact]
    public void A_glitch_is_not_the_event()
    {
        double[] samples = [.. Good];
        samples[900] = -50;
        EventRecord record = Screen(samples).Records.Single();
        Assert.InRange((record.TimeAt(record.Onset) - DateTime.UnixEpoch).TotalSeconds * 500, 290, 315);
    }

    [Fact]
    public void A_rounded_crest_of_few_counts_is_not_clipping() => Assert.False(RawSamples.IsClipped(
        [.. Enumerable.Range(0, 900).Select(index => Math.Round(40 * Math.Sin(index / 30.0)))]));

    [Fact]
    public void The_envelope_of_a_slowly_swelling_tone_is_its_amplitude()
    {
        static double Amplitude(int index) => Math.Exp(-Math.Pow((index - 200) / 50.0, 2));
        float[] envelope = Spectra.Envelope(
            [.. Enumerable.Range(0, 400).Select(index => (float)(Amplitude(index) * Math.Cos(index)))]);
        Assert.All(envelope.Index(), item => Assert.Equal(Amplitude(item.Index), item.Item, 1e-4));
    }

    [Fact]
    public void No_record_of_any_length_breaks_the_screen_the_grouping_or_the_delay()
    {
        var random = new Random(5);
        List<RawRecord> records = [.. Enumerable.Range(0, 150).Select(index =>
        {
            double scale = Math.Pow(10, random.Next(-200, 200)), density = Math.Pow(random.NextDouble(), 3);
            double[] samples = [.. Enumerable.Range(0, random.Next(32, 150))
                .Select(_ => random.NextDouble() < density ? scale * Math.Pow(random.NextDouble() - 0.5, 7) : 0)];
            return Bursts.Record(samples, rateHz: random.Next(4) == 0 ? 50 : 500) with
            {
                Onset = index % 3 == 0 ? DateTime.UnixEpoch.AddSeconds(random.NextDouble() / 4) : null,
            };
        })];
        ScreenedEvent[] events = [.. records.Select(record => RecordScreen.Screen([record]))];
        Assert.All(events.SelectMany(item => item.Records), record => Assert.True(double.IsFinite(record.Complexity)));
        Assert.All(
            CoherentMethod.Group(events).Concat(PaperMethod.Group(events)), group => Assert.True(group.Length > 1));
        Assert.All(records.Zip(records.Skip(1)), pair => Assert.InRange(
            Delay.Between(RawSamples.Normalised(pair.First.Samples),
                RawSamples.Normalised(pair.Second.Samples))?.Coherence ?? 0, 0, 1));
    }

    private static ScreenedEvent Screen(double[] samples) => RecordScreen.Screen([Bursts.Record(samples)]);
}
