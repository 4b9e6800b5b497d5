using SeamWatch.Protocol;

namespace SeamWatch.Surface.Collection;

/// <summary>
/// Works through the wanted waveforms, the strongest first and from a few nodes at a time. Their frames have the
/// lowest priority on the bus, so they take only the time that nothing else wants.
/// </summary>
/// <param name="inOrder">Fetch every one, the oldest first, before its node writes over it.</param>
internal sealed class WaveformFetcher(PacedFrames output, int bitsPerSecond, bool inOrder, CollectorCounters counters)
{
    private const int MostWishes = 1024;

    /// <summary>
    /// A node holds one segment, so the collector keeps off it while a field command is asking for one.
    /// </summary>
    private static readonly TimeSpan Courtesy = TimeSpan.FromSeconds(3);

    // One node pauses to pack each segment, so it takes several to fill a bus.
    private readonly int _mostAtOnce = Math.Clamp(bitsPerSecond / 25_000, 1, 16);
    private readonly List<WaveformWish> _wishes = [];
    private readonly Dictionary<int, WaveformDownload> _active = [];
    private readonly DateTime[] _yieldedAt = new DateTime[FrameId.EveryNode + 1];
    private readonly byte[] _tags = new byte[FrameId.EveryNode + 1];

    // For each node, where its last request stands among all requests.
    private readonly long[] _turns = new long[FrameId.EveryNode + 1];
    private long _turn;

    /// <summary>Runs that have been fetched, for the next commit to take.</summary>
    public List<SampleRun> Fetched { get; } = [];

    public int Waiting => _wishes.Count + _active.Count;

    public void Add(WaveformWish wish)
    {
        _wishes.Add(wish);
        if (_wishes.Count > MostWishes && !inOrder)
        {
            _wishes.RemoveAt(_wishes.Index().MinBy(entry => entry.Item.Snr).Index);
            counters.WaveformsMissed++;
        }
    }

    public void Yield(int node, DateTime now) => _yieldedAt[node] = now;

    public void OnFrame(CanFrame frame, DateTime now)
    {
        if (_active.TryGetValue(FrameId.NodeOf(frame.Id), out WaveformDownload? download))
        {
            download.OnFrame(frame, now);
        }
    }

    public void OnMessage(Message message, DateTime now)
    {
        if (_active.TryGetValue(message.Node, out WaveformDownload? download) && download.OnMessage(message, now))
        {
            Poll(now);
        }
    }

    public void Poll(DateTime now)
    {
        while (_active.Count < _mostAtOnce && NextWish() is int index and >= 0)
        {
            Start(_wishes[index]);
            _wishes.RemoveAt(index);
        }

        foreach ((int node, WaveformDownload download) in _active)
        {
            if (!HasYielded(node, now) && (download.Open is not null || !WouldLapAnother(node, now)))
            {
                download.Poll(output, now);
            }

            if (download.Finished)
            {
                Fetched.AddRange(download.Runs);
                counters.WaveformsMissed += download.Runs.Count == 0 ? 1 : 0;
                _active.Remove(node);
            }
        }
    }

    private bool HasYielded(int node, DateTime now) => (now - _yieldedAt[node]).Duration() < Courtesy;

    /// <summary>
    /// A frame that keeps losing arbitration blocks its node's controller, and the picks behind it. So no node is asked
    /// again while one that was asked before it is still trying to answer.
    /// </summary>
    private bool WouldLapAnother(int node, DateTime now) => _active.Any(other =>
        other.Value.Open is { IsFirstTry: true } && _turns[other.Key] < _turns[node] && !HasYielded(other.Key, now));

    private int NextWish()
    {
        int best = -1;
        for (int index = 0; index < _wishes.Count && !(inOrder && best >= 0); index++)
        {
            if ((best < 0 || _wishes[index].Snr > _wishes[best].Snr)
                && !_active.ContainsKey(_wishes[index].Station.Node))
            {
                best = index;
            }
        }

        return best;
    }

    private void Start(WaveformWish wish)
    {
        int node = wish.Station.Node;
        _turns[node] = _turn;
        _active[node] = new WaveformDownload(
            wish.Station.Channels.Select(channel => channel.Input), wish.Range,
            command =>
            {
                _turns[node] = ++_turn;
                return new Request(node, _tags[node]++, command, bitsPerSecond);
            });
    }
}
