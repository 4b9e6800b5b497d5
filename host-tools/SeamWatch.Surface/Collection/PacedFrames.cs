using SeamWatch.Protocol;
using SeamWatch.Surface.Bus;

namespace SeamWatch.Surface.Collection;

/// <summary>
/// Frames on their way to nodes. A node's controller holds two frames and is emptied now and then, so each node gets
/// one burst of at most two at a time, with a pause after it.
/// </summary>
internal sealed class PacedFrames
{
    public static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(50);

    /// <summary>More would be stale before they left. Whatever is dropped is asked for or acknowledged again.</summary>
    private const int MostBursts = 512;

    private readonly List<BusFrame[]> _bursts = [];
    private readonly DateTime[] _sentAt = new DateTime[FrameId.EveryNode + 1];
    private readonly Queue<BusFrame> _leaving = new();

    public bool IsEmpty => _bursts.Count == 0 && _leaving.Count == 0;

    /// <param name="burst">One or two frames for one node.</param>
    public void Add(params BusFrame[] burst)
    {
        if (_bursts.Count == MostBursts)
        {
            _bursts.RemoveAt(0);
        }

        _bursts.Add(burst);
    }

    public bool TryTake(CanFrame frame, DateTime now)
    {
        for (int index = 0; index < _bursts.Count && _leaving.Count == 0; index++)
        {
            int node = FrameId.NodeOf(_bursts[index][0].Id);
            if ((now - _sentAt[node]).Duration() >= Pause)
            {
                _sentAt[node] = now;
                Array.ForEach(_bursts[index], _leaving.Enqueue);
                _bursts.RemoveAt(index);
            }
        }

        if (!_leaving.TryDequeue(out BusFrame next))
        {
            return false;
        }

        next.CopyTo(frame);
        return true;
    }
}
