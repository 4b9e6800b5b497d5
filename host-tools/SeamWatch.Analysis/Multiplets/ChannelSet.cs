namespace SeamWatch.Analysis.Multiplets;

/// <summary>The records that a set of events has on one channel.</summary>
/// <param name="Events">For each record, the index of its event.</param>
internal sealed record ChannelSet(string Channel, int[] Events, EventRecord[] Records)
{
    /// <summary>The channels that two or more events have.</summary>
    public static List<ChannelSet> Of(IReadOnlyList<ScreenedEvent> events) =>
    [
        .. events.SelectMany((screened, index) => screened.Records.Select(record => (Event: index, Record: record)))
            .GroupBy(item => item.Record.Channel)
            .Where(items => items.Count() > 1)
            .OrderBy(items => items.Key, StringComparer.Ordinal)
            .Select(items => new ChannelSet(
                items.Key, [.. items.Select(item => item.Event)], [.. items.Select(item => item.Record)])),
    ];
}
