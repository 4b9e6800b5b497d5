using System.Numerics.Tensors;
using SeamWatch.Analysis.Multiplets;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Processing.Multiplets;

/// <summary>Members' waveforms on one channel, aligned, each with a peak of about 1, and their mean.</summary>
/// <param name="Channels">All those that could be shown, the fullest first.</param>
/// <param name="FirstSeconds">The time of the first sample, counted from the P onset.</param>
internal sealed record MultipletStack(
    string Channel, IReadOnlyList<string> Channels, double RateHz, double FirstSeconds,
        IReadOnlyList<StackedTrace> Traces, float[] Mean);

internal sealed record StackedTrace(long Event, DateTime Time, float[] Samples);

/// <summary>Leśniak's histogram for one channel, and the threshold that his method takes from it.</summary>
internal sealed record ChannelHistogram(string Channel, int Events, ThresholdHistogram Histogram, double Threshold);

/// <summary>
/// What a person looks at to judge a multiplet. Each is worked out on demand, from a bounded number of events.
/// </summary>
internal static class MultipletViews
{
    private const int MostTraces = 50;
    private const int MostHistogramEvents = 300;

    /// <summary>Of the latest members. Null if none has a usable record on the channel.</summary>
    /// <param name="channel">As station.channel; null for the one that most members have, and have clearest.</param>
    public static MultipletStack? Stack(this Archive archive, long multiplet, string? channel = null)
    {
        var records = new EventRecords(archive);
        ILookup<string, (ListedEvent Member, EventRecord Record)> byChannel = archive.MembersOf(multiplet)
            .TakeLast(MostTraces)
            .SelectMany(member => records.Of(member.Id).Records, (member, record) => (Member: member, Record: record))
            .ToLookup(item => item.Record.Channel);
        string[] channels = [.. byChannel
            .OrderByDescending(items => (items.Count(), items.Min(item => item.Record.PeakOverNoise)))
                .Select(items => items.Key)];
        channel ??= channels.FirstOrDefault();
        if (channel is null || !byChannel.Contains(channel))
        {
            return null;
        }

        EventRecord clearest = byChannel[channel].MaxBy(item => item.Record.PeakOverNoise).Record;
        int length = clearest.To - clearest.From;
        List<StackedTrace> traces = [];
        float[] mean = new float[length];
        foreach ((ListedEvent member, EventRecord record) in byChannel[channel])
        {
            var fit = Correlation.Between(clearest, record);
            double first = (clearest.TimeAt(clearest.From) + fit.Shift - record.Start).TotalSeconds * record.RateHz;
            float[] samples = Resampling.Read(record.Samples, first, record.RateHz / clearest.RateHz, length);
            traces.Add(new StackedTrace(member.Id, member.Time, samples));
            TensorPrimitives.MultiplyAdd(samples, 1f / byChannel[channel].Count(), mean, mean);
        }

        return new MultipletStack(
            channel, channels, clearest.RateHz, (clearest.From - clearest.Onset) / clearest.RateHz, traces, mean);
    }

    /// <summary>Over the latest events on a channel. Null if it has fewer than two.</summary>
    public static ChannelHistogram? Histogram(this Archive archive, string channel)
    {
        var records = new EventRecords(archive, channel);
        List<ScreenedEvent> events = archive.Query(
            $"SELECT event FROM multiplet_spectra WHERE channel = ?1 ORDER BY time DESC LIMIT {MostHistogramEvents}",
            row => row.Integer(0), channel).ToList().ConvertAll(records.Of);
        return ChannelSet.Of(events).Find(set => set.Channel == channel) is { } set
            && PaperMethod.Dendrogram.Of(set) is var tree
            ? new ChannelHistogram(channel, set.Events.Length, tree.Histogram, tree.Threshold)
            : null;
    }
}
