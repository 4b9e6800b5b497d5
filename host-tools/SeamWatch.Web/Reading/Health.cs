using SeamWatch.Surface.Collection;

namespace SeamWatch.Web.Reading;

internal enum Level
{
    Good,
    Warning,
    Fault,
}

/// <param name="Code">For programs; it never changes.</param>
/// <param name="Text">For people.</param>
internal sealed record Problem(Level Level, string Code, string Text);

/// <summary>
/// Whether the figures can be relied on now. The page, the API, Prometheus and MQTT all tell this one verdict.
/// </summary>
internal sealed class Health
{
    private static readonly TimeSpan StalledAfter = TimeSpan.FromMinutes(1);

    /// <summary>Data from further in the future would hide for as long that none is arriving.</summary>
    private static readonly TimeSpan ClockSlack = TimeSpan.FromMinutes(5);

    public Health(Mine mine)
    {
        Nodes = NodeState.All(mine);
        DataEnd = mine.Sums?.To ?? mine.Data?.To;
        DateTime? marked = mine.Archive.Query(
            "SELECT marked_at FROM pending ORDER BY id LIMIT 1", row => row.TimeOrNull(0)).FirstOrDefault();
        ProcessingDelay = mine.Now > marked ? mine.Now - marked.Value : TimeSpan.Zero;
        Problem? staleness = Staleness(mine);
        IsStale = staleness is not null;
        Problems = [.. new[] { staleness, Stall(), Silence(mine), NodeFaults() }.OfType<Problem>()];
    }

    public List<NodeState> Nodes { get; }

    /// <summary>Of the site as a whole. Each node has its own.</summary>
    public List<Problem> Problems { get; }

    public DateTime? DataEnd { get; }

    /// <summary>How long the oldest data that is not yet processed has waited.</summary>
    public TimeSpan ProcessingDelay { get; }

    public bool IsStale { get; }

    public bool IsStalled => ProcessingDelay > StalledAfter;

    /// <summary>
    /// No node is heard, which points at the collector, the adapter or the cable rather than at the nodes.
    /// </summary>
    public bool AllSilent => Nodes.TrueForAll(node => node.IsSilent);

    /// <summary>The nodes that fell silent by themselves: while others are heard, or were.</summary>
    public HashSet<int> SilentAlone =>
    [
        .. from node in Nodes
           let lastOfAll = Nodes.Max(other => other.Heard?.LastHeard)
           where node.IsSilent && lastOfAll is not null
               && !(AllSilent && lastOfAll - node.Heard?.LastHeard <= NodeHealth.SilentAfter)
           select node.Node,
    ];

    public Level Level =>
        Problems.Select(problem => problem.Level).Concat(Nodes.Select(node => node.Level)).DefaultIfEmpty().Max();

    private static string Names(IEnumerable<NodeState> nodes) => string.Join(", ", nodes.Select(node => node.Name));

    private Problem? Staleness(Mine mine)
    {
        if (DataEnd is not { } end || (mine.Sums is null && !AllSilent))
        {
            return AllSilent
                ? new Problem(Level.Fault, "no_data", "No data has arrived yet.")
                : new Problem(Level.Warning, "no_data", "Nodes answer, and their first sums are awaited.");
        }

        string when = $"{mine.Clock.Minute(end)} ({mine.Clock.Offset(end)})", age = Units.Duration(mine.Now - end);
        if (mine.Sums is null)
        {
            return new Problem(
                Level.Warning, "not_live", $"Not live: the archive holds only a catalogue, which ends {when}.");
        }

        if (end - mine.Now > ClockSlack)
        {
            return new Problem(
                Level.Fault, "data_ahead",
                $"The newest data is dated {when}, {age} ahead of the server’s clock. "
                + "One clock is wrong, so the figures may not be current.");
        }

        return mine.Now - end > Nodes.Select(node => node.LateAfter).DefaultIfEmpty(NodeState.UsuallyLateAfter).Min()
            ? new Problem(Level.Fault, "stale", $"Stale data: nothing new for {age}. Figures are as of {when}.")
            : null;
    }

    private Problem? Stall() => IsStalled
        ? new Problem(
            Level.Fault, "stalled",
            $"Processing has stalled: data has waited {Units.Duration(ProcessingDelay)}. "
            + "Events, E, γ, hazard and alarms are out of date.")
        : null;

    private Problem? Silence(Mine mine)
    {
        List<NodeState> silent = Nodes.FindAll(node => node.IsSilent);
        return silent switch
        {
            [] => null,
            _ when AllSilent => new Problem(
                mine.Sums is null && mine.Data is not null ? Level.Warning : Level.Fault, "all_silent",
                "Every node is silent. Unless this is a recording, check the collector and the bus."),
            _ => new Problem(Level.Fault, "silent", $"{Units.Count(silent.Count, "silent node")}: {Names(silent)}."),
        };
    }

    private Problem? NodeFaults() =>
        Nodes.FindAll(node => node is { IsSilent: false, Level: Level.Fault }) is { Count: > 0 } faulty
        ? new Problem(Level.Fault, "node_fault", faulty is [var only]
            ? $"Fault at {only.Name}. {only.Problems[0].Text}."
            : $"Faults at {Names(faulty)}.")
        : null;
}
