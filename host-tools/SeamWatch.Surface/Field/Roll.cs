using SeamWatch.Protocol;
using SeamWatch.Surface.Collection;

namespace SeamWatch.Surface.Field;

/// <summary>A node's status, and whether another node answered to the same id.</summary>
internal sealed record HeardNode(int Node, NodeStatus Status, bool Duplicate);

/// <summary>The answers to a roll call, over all of its rounds.</summary>
internal sealed class Roll
{
    /// <summary>Fewer frames than this under one identifier are more likely corrupt ones than a node's.</summary>
    private const int TellingFrames = 3;

    private readonly SortedDictionary<(int Node, int Serial), NodeStatus> _statuses = [];

    // Both by the identifier of a status's first frame.
    private readonly Dictionary<int, int> _frames = [];
    private readonly HashSet<int> _whole = [];

    public bool IsEmpty => _statuses.Count == 0;

    /// <summary>No node has been heard only in part.</summary>
    public bool IsWhole => _frames.All(status => status.Value < TellingFrames || _whole.Contains(status.Key));

    /// <param name="message">The status that the frame completes, if it does.</param>
    public void Add(CanFrame frame, Message? message)
    {
        int firstId = frame.Id - (FrameId.PartOf(frame.Id) * FrameId.NextPart);
        _frames[firstId] = _frames.GetValueOrDefault(firstId) + 1;
        if (message?.AsStatus() is { } status)
        {
            _statuses[(message.Node, status.Serial)] = status;
            _whole.Add(firstId);
        }
    }

    public List<HeardNode> Nodes() =>
    [
        .. _statuses.Select(entry =>
            new HeardNode(entry.Key.Node, entry.Value, _statuses.Keys.Count(key => key.Node == entry.Key.Node) > 1)),
    ];
}
