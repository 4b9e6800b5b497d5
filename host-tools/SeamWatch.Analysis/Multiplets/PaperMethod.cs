namespace SeamWatch.Analysis.Multiplets;

/// <summary>
/// Multiplets from envelopes alone, as in A. Leśniak, "Identification of similar seismic events recorded in underground
/// mines", Przegląd Górniczy. Its distances are relative to the set, so it finds groups even where none repeat.
/// </summary>
internal static class PaperMethod
{
    /// <summary>One channel's dendrogram, and the threshold that it suggests.</summary>
    internal sealed record Dendrogram(ChannelSet Set, float[][] Rows, List<Merge> Merges, ThresholdHistogram Histogram)
    {
        public double Threshold { get; } =
            Patterns.Of(Rows, Merges, Histogram.Maximum).Overlap ? Histogram.FirstLocalMaximum : Histogram.Maximum;

        public static Dendrogram Of(ChannelSet set)
        {
            float[][] rows = EnvelopeFeatures.Of(set.Records);
            List<Merge> merges = SingleLinkage.Of(rows);
            return new Dendrogram(set, rows, merges, ThresholdHistogram.Of(merges));
        }
    }

    /// <param name="threshold">Null for the largest of the channels' own.</param>
    /// <param name="dissent">How many channels may keep apart two events that more channels put together.</param>
    /// <returns>The indices of each multiplet's events.</returns>
    public static List<int[]> Group(IReadOnlyList<ScreenedEvent> events, double? threshold = null, int dissent = 0)
    {
        List<Dendrogram> channels = ChannelSet.Of(events).ConvertAll(Dendrogram.Of);
        threshold ??= channels.Max(channel => (double?)channel.Threshold);
        return Intersect(events.Count, dissent, channels.ConvertAll(channel => (
            channel.Set.Events,
            Patterns.Of(channel.Rows, channel.Merges, threshold!.Value).Groups
                .ConvertAll(group => Array.ConvertAll(group, row => channel.Set.Events[row])))));
    }

    /// <summary>The sixth step. A channel that either of two events lacks has no say about them.</summary>
    public static List<int[]> Intersect(int eventCount, int dissent, List<(int[] Present, List<int[]> Groups)> channels)
    {
        // On each channel, 0 is absent, and an event in no group has a negative label of its own.
        int[][] labels = [.. Enumerable.Range(0, eventCount).Select(_ => new int[channels.Count])];
        foreach ((int channel, (int[] present, List<int[]> groups)) in channels.Index())
        {
            Array.ForEach(present, item => labels[item][channel] = -1 - item);
            groups.ForEach(group => Array.ForEach(group, item => labels[item][channel] = 1 + group[0]));
        }

        var sets = new DisjointSets(eventCount);
        foreach (int[] group in channels.SelectMany(channel => channel.Groups))
        {
            for (int first = 0; first < group.Length; first++)
            {
                foreach (int second in group.AsSpan(0, first))
                {
                    (int a, int b) = (sets.Find(group[first]), sets.Find(second));
                    if (a != b && Agree(labels[a], labels[b], dissent))
                    {
                        // A set answers for all its members' channels, so one that lacks a channel bridges nothing.
                        sets.Join(a, b);
                        labels[sets.Find(a)] = [.. labels[a].Zip(labels[b], (own, other) => own != 0 ? own : other)];
                    }
                }
            }
        }

        return sets.Groups();
    }

    private static bool Agree(int[] first, int[] second, int dissent)
    {
        int together = 0, apart = 0;
        for (int channel = 0; channel < first.Length; channel++)
        {
            if (first[channel] != 0 && second[channel] != 0)
            {
                together += first[channel] == second[channel] ? 1 : 0;
                apart += first[channel] == second[channel] ? 0 : 1;
            }
        }

        return apart <= dissent && apart < together;
    }
}
