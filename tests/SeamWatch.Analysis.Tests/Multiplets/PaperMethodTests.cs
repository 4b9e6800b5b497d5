using SeamWatch.Analysis.Multiplets;

namespace SeamWatch.Analysis.Tests.Multiplets;

public sealed class PaperMethodTests
{
    [Fact]
    public void The_distance_between_rows_is_the_mean_of_the_papers_three()
    {
        float[][] envelopes = RandomRows(150, EnvelopeFeatures.Blocks);
        static double[] Three(float[] a, float[] b) =>
        [
            Math.Abs((a.Max() / a[0]) - (b.Max() / b[0])),
            Enumerable.Range(1, a.Length - 1).Sum(k => a[k] > a[k - 1] == b[k] > b[k - 1] ? 0 : 1.0 / k),
            Enumerable.Range(0, a.Length).Sum(k => Math.Abs((a[k] / a.Max()) - (b[k] / b.Max())) / (k + 1)),
        ];
        double[][] all = [.. from a in envelopes from b in envelopes select Three(a, b)];
        double[] largest = [.. Enumerable.Range(0, 3).Select(part => all.Max(three => three[part]))];

        float[][] rows = EnvelopeFeatures.Scaled(Array.ConvertAll(envelopes, EnvelopeFeatures.Row));
        Assert.All(Enumerable.Range(0, rows.Length), other => Assert.Equal(
            all[other].Zip(largest, (distance, range) => distance / range).Average(),
                CityBlock(rows[0], rows[other]), 1e-5));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(33)]
    [InlineData(1100)]
    public void The_dendrogram_is_that_of_plain_single_linkage(int count)
    {
        float[][] rows = RandomRows(count, 4);
        rows[^1] = rows[0];
        Dictionary<int, double> outside = Enumerable.Range(1, count - 1)
            .ToDictionary(row => row, row => CityBlock(rows[0], rows[row]));
        List<double> heights = [];
        while (outside.Count > 0)
        {
            (int nearest, double distance) = outside.MinBy(row => row.Value);
            heights.Add(distance);
            outside.Remove(nearest);
            foreach (int row in outside.Keys)
            {
                outside[row] = Math.Min(outside[row], CityBlock(rows[nearest], rows[row]));
            }
        }

        List<Merge> merges = SingleLinkage.Of(rows);
        Assert.Equal(heights.Order(), merges.Select(merge => (double)merge.Distance), (a, b) => Math.Abs(a - b) < 1e-5);
        Assert.All(
            merges, merge => Assert.Equal(CityBlock(rows[merge.First], rows[merge.Second]), merge.Distance, 1e-5));
    }

    [Fact]
    public void The_nearest_rows_are_those_of_a_plain_sort()
    {
        float[][] rows = RandomRows(70, 9);
        Assert.Equal(
            rows.Select(row => Enumerable.Range(0, rows.Length).OrderBy(other => CityBlock(row, rows[other])).Skip(1)
                .Take(5).ToArray()),
            FeatureTable.Nearest(rows, 5));
    }

    [Fact]
    public void The_histogram_has_its_maximum_and_its_first_local_maximum()
    {
        // Two pairs form at 1 and merge at 3; two more form at 6; all are one at 100.
        var histogram = ThresholdHistogram.Of(SingleLinkage.Of(OnALine(0, 1, 4, 5, 105, 111, 200, 206)));
        Assert.Equal([2, 2, 1, 1, 1, 3], histogram.Bins.Take(6).Select(bin => bin.Clusters));
        Assert.Equal((6, 1), (histogram.Maximum, histogram.FirstLocalMaximum));
    }

    [Fact]
    public void A_pattern_needs_two_links_and_those_left_may_form_another()
    {
        // 0 seeds with four links, and 19 joins within reach of 10. The doublet is no pattern.
        float[][] rows = OnALine(0, -10, -9, -8, 10, 19, 23, 26, 100, 101);
        Patterns patterns =
            Patterns.Of([.. rows[..6], .. rows[8..]], SingleLinkage.Of([.. rows[..6], .. rows[8..]]), 10);
        Assert.Equal([[0, 1, 2, 3, 4, 5]], patterns.Groups);
        Assert.False(patterns.Overlap);

        // With 23 and 26 there, three free rows are linked, and form a pattern of their own that touches the first.
        patterns = Patterns.Of(rows, SingleLinkage.Of(rows), 10);
        Assert.Equal([[0, 1, 2, 3, 4], [5, 6, 7]], patterns.Groups);
        Assert.True(patterns.Overlap);
    }

    [Theory]
    [InlineData(4, 7)]
    [InlineData(6, 6)]
    public void The_second_round_of_growth_has_half_the_reach(float gap, int members)
    {
        float[][] rows = OnALine(0, -10, -9, -8, 10, 19, 19 + gap);
        Assert.Equal(members, Patterns.Of(rows, SingleLinkage.Of(rows), 10).Groups.Single().Length);
    }

    [Theory]
    [InlineData(0, new[] { 0, 1, 3 })]
    [InlineData(1, new[] { 0, 1, 2, 3 })]
    public void Channels_are_intersected_and_a_missing_one_has_no_say(int dissent, int[] expected) => Assert.Equal(
        [expected],
        PaperMethod.Intersect(5, dissent,
            [([0, 1, 2, 3, 4], [[0, 1, 2, 3, 4]]), ([0, 1, 2, 3, 4], [[0, 1, 2, 3]]), ([0, 1, 2], [[0, 1]])]));

    [Fact]
    public void Clean_families_are_found_from_their_envelopes()
    {
        ScreenedEvent[] events = [.. Enumerable.Range(0, 16).Select(index =>
            RecordScreen.Screen(
                [Bursts.Record(Bursts.Event(index < 12 ? index / 4 : index, 200 + index, 1e-4, index))]))];
        Assert.Equal([[0, 1, 2, 3], [4, 5, 6, 7], [8, 9, 10, 11]], PaperMethod.Group(events));
    }

    private static float[][] OnALine(params float[] places) => Array.ConvertAll(places, place => new[] { place });

    private static float[][] RandomRows(int count, int width)
    {
        var random = new Random(count);
        return [.. Enumerable.Range(0, count)
            .Select(_ => Enumerable.Range(0, width).Select(_ => 0.05f + random.NextSingle()).ToArray())];
    }

    private static double CityBlock(float[] a, float[] b)
    {
        double sum = 0;
        for (int index = 0; index < a.Length; index++)
        {
            sum += Math.Abs(a[index] - b[index]);
        }

        return sum;
    }
}
