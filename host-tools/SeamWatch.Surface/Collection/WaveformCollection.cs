using SeamWatch.Protocol;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Collection;

/// <summary>
/// A collector's dealings with waveforms: from the pulses that it has stored to samples ready to commit.
/// </summary>
internal sealed class WaveformCollection
{
    /// <summary>Stands in until a node's first status.</summary>
    private const double UsualRateHz = 500;

    private readonly WaveformPolicy _policy;
    private readonly WaveformListener? _listener;
    private readonly BusWatch _watch;
    private readonly CollectorCounters _counters;
    private readonly Dictionary<int, double> _sampleRatesHz = [];
    private readonly List<PulseSummary> _unjudged;

    public WaveformCollection(
        Archive archive, Site site, CollectorOptions options, PacedFrames output, BusWatch watch,
        CollectorCounters counters)
    {
        (_watch, _counters) = (watch, counters);
        _policy = new WaveformPolicy(site, options.AllWaveforms, counters);
        Fetcher = new WaveformFetcher(output, options.BitsPerSecond, options.AllWaveforms, counters);
        _listener = options.ListenOnly ? new WaveformListener(Fetcher.Fetched) : null;

        // A replay's nodes are new, and hold nothing of an earlier run.
        _unjudged = options.AllWaveforms ? [] : archive.LatestPulsesWithoutWaveforms(options.BusName);
        archive.NodeHealths().ForEach(health => OnStatus(health.Node, health.Status));
    }

    public WaveformFetcher Fetcher { get; }

    public bool Idle => _policy.IsEmpty && Fetcher.Waiting == 0;

    public void OnStatus(int node, NodeStatus status) =>
        _sampleRatesHz[node] = Math.Clamp(status.SampleRateMilliHz / 1000.0, 50, 5000);

    public void OnStored(DetectionRecord detection) => _unjudged.Add(new PulseSummary(
        detection.Node, detection.Input, new DateTime(detection.Ticks, DateTimeKind.Utc),
        detection.DurationMicroseconds / 1e6, detection.SnrQ4 / 16.0, detection.Energy.CountsSquaredSeconds()));

    public void OnCommitted(ChannelBook channels, DateTime now)
    {
        foreach (PulseSummary pulse in _unjudged)
        {
            if (_listener is null && channels.StationOf(pulse.Node, pulse.Input) is { } station)
            {
                _policy.Add(station, pulse, _sampleRatesHz.GetValueOrDefault(pulse.Node, UsualRateHz), now);
            }
        }

        _unjudged.Clear();
    }

    public void OnAnswer(Message message, DateTime now)
    {
        if (message.Kind == MessageKind.Segment)
        {
            _listener?.Add(message);
        }

        Fetcher.OnMessage(message, now);
    }

    public void Poll(DateTime now)
    {
        while (_policy.Next(now) is { } wish)
        {
            // Twins would both answer, and there is no telling whose samples are whose.
            if (_watch.HasTwins(wish.Station.Node, now))
            {
                _counters.WaveformsMissed++;
            }
            else
            {
                Fetcher.Add(wish);
            }
        }

        Fetcher.Poll(now);
    }

    public void EndRecording() => _listener?.Finish();
}
