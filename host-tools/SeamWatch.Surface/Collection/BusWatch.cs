using SeamWatch.Protocol;

namespace SeamWatch.Surface.Collection;

/// <summary>Notices trouble on a bus, and says so at most once in ten minutes for each node and kind.</summary>
internal sealed class BusWatch(int bitsPerSecond, Action<string> report)
{
    /// <summary>Stands for the bus itself, where a node's id is wanted.</summary>
    public const int NoNode = 0;

    private const int MostUnstored = 1024;

    private static readonly TimeSpan Window = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan Reminder = TimeSpan.FromMinutes(10);

    private readonly Dictionary<(int Node, AlertKind Kind), DateTime> _raised = [];
    private readonly Seen[] _nodes = new Seen[FrameId.HighestNode + 1];
    private DateTime _windowStart;

    /// <summary>Alerts for the next commit to take.</summary>
    public List<NodeAlert> Unstored { get; } = [];

    public void OnFrame(int node) => _nodes[node].Frames++;

    /// <summary>These frames made something that was new.</summary>
    public void OnUse(Message message) => _nodes[message.Node].UsedFrames += message.Frames;

    /// <summary>A replaced node changes its stream once. Two nodes with one id take turns.</summary>
    public void OnRecord(int node, int stream, DateTime now)
    {
        ref Seen seen = ref _nodes[node];
        if (stream == seen.Stream)
        {
            return;
        }

        if (stream == seen.FormerStream && now - seen.StreamChanged < NodeHealth.SilentAfter)
        {
            OnTwins(node, now);
        }

        (seen.FormerStream, seen.Stream, seen.StreamChanged) = (seen.Stream, stream, now);
    }

    public void OnTwins(int node, DateTime now)
    {
        _nodes[node].TwinsHeard = now;
        Raise(node, AlertKind.Duplicate, now,
            $"two nodes answer to id {node}, and their data is being mixed. Give one another id.");
    }

    public bool HasTwins(int node, DateTime now) =>
        (now - _nodes[node].TwinsHeard).Duration() < NodeHealth.SilentAfter;

    public void OnStatus(int node, NodeStatus status, DateTime now)
    {
        long shed =
            (long)status.Counters[(int)NodeCounter.ShedPulses] + status.Counters[(int)NodeCounter.RefusedRecords];
        if (shed > _nodes[node].Shed)
        {
            Raise(node, AlertKind.Shedding, now,
                $"node {node} has shed {shed} records in all, because its flash was full.");
        }

        _nodes[node].Shed = shed;
        if (status.Overloaded)
        {
            Raise(node, AlertKind.Overloaded, now, $"node {node} is falling behind its ADC, or losing samples.");
        }
    }

    public void OnUnlisted(int node, int input, DateTime now) => Raise(
        node, AlertKind.Unlisted, now,
        $"input {input} of node {node} is not in the site file. "
        + $"Its data is kept under '{ChannelBook.UnlistedNames(node, input).Station}'.");

    public void Poll(DateTime now)
    {
        TimeSpan elapsed = (now - _windowStart).Duration();
        if (elapsed < Window)
        {
            return;
        }

        double capacity = elapsed / BusCapacity.FrameTime(bitsPerSecond);
        for (int node = 0; node < _nodes.Length; node++)
        {
            ref Seen seen = ref _nodes[node];
            if (seen.Frames > capacity / 4 && seen.UsedFrames < seen.Frames / 20)
            {
                string share = $"{Math.Min(100, 100 * seen.Frames / capacity):F0}% of the bus";
                Raise(node, node == NoNode ? AlertKind.Foreign : AlertKind.Babbling, now, node == NoNode
                    ? $"frames of other equipment take {share}."
                    : $"node {node} takes {share} with frames that bring nothing new.");
            }

            seen.Frames = seen.UsedFrames = 0;
        }

        _windowStart = now;
    }

    private void Raise(int node, AlertKind kind, DateTime now, string text)
    {
        TimeSpan reminder = kind == AlertKind.Unlisted ? TimeSpan.FromDays(1) : Reminder;
        if (_raised.TryGetValue((node, kind), out DateTime last) && (now - last).Duration() < reminder)
        {
            return;
        }

        _raised[(node, kind)] = now;
        report(text);
        if (Unstored.Count < MostUnstored)
        {
            Unstored.Add(new NodeAlert(now, node, kind, text));
        }
    }

    private struct Seen
    {
        public long Frames;
        public long UsedFrames;
        public long Shed;
        public int? Stream;
        public int? FormerStream;
        public DateTime StreamChanged;
        public DateTime TwinsHeard;
    }
}
