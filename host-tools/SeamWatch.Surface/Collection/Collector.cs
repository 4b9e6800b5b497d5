using System.Data.Common;
using SeamWatch.Protocol;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Collection;

/// <summary>
/// The surface end of one bus: joins frames into messages, commits them in batches, and only then acknowledges them.
/// It is handed frames and the time, and has no I/O but the archive.
/// </summary>
/// <remarks>
/// It keeps nothing that matters. If it is killed, or a commit fails, the nodes send again whatever was not
/// acknowledged, and the archive takes each record once.
/// </remarks>
internal sealed class Collector
{
    /// <summary>The longest that a record waits for its commit.</summary>
    public static readonly TimeSpan CommitInterval = TimeSpan.FromMilliseconds(200);

    private const int LargestBatch = 8192;
    private const double UsualRateHz = 500;

    private static readonly TimeSpan RetentionInterval = TimeSpan.FromMinutes(1);

    private readonly Archive _archive;
    private readonly Site _site;
    private readonly CollectorOptions _options;
    private readonly MessageAssembler _assembler;
    private readonly PacedFrames _output = new();
    private readonly Acknowledger _acknowledger;
    private readonly WaveformPolicy _policy;
    private readonly WaveformFetcher _fetcher;
    private readonly WaveformListener? _listener;
    private readonly BusWatch _watch;
    private readonly Dictionary<int, double> _sampleRatesHz = [];
    private readonly List<(Message Message, NodeRecord Record)> _records = [];
    private readonly List<(Message Message, int Serial, DateTime Heard)> _statuses = [];
    private readonly List<PulseSummary> _unfetched;
    private RecordWriter? _writer;
    private DateTime _now;
    private DateTime _committedAt;
    private DateTime _prunedAt;

    public Collector(Archive archive, Site site, CollectorOptions options)
    {
        (_archive, _site, _options) = (archive, site, options);
        _assembler = new MessageAssembler(Counters);
        _acknowledger = new Acknowledger(_output, options.BitsPerSecond);
        _policy = new WaveformPolicy(site, options.AllWaveforms, Counters);
        _fetcher = new WaveformFetcher(_output, options.BitsPerSecond, options.AllWaveforms, Counters);
        _listener = options.ListenOnly ? new WaveformListener(_fetcher.Fetched) : null;
        _watch = new BusWatch(options.BitsPerSecond, options.Report);

        // A replay's nodes are new, and hold nothing of an earlier run.
        _unfetched = options.AllWaveforms ? [] : archive.LatestPulsesWithoutWaveforms(options.BusName);
        foreach (NodeHealth health in archive.NodeHealths())
        {
            LearnRate(health.Node, health.Status);
        }
    }

    public CollectorCounters Counters { get; } = new();

    /// <summary>Why the archive cannot be written to; null while it can.</summary>
    public string? StorageFault { get; private set; }

    /// <summary>Triggers whose waveforms are queued or on their way.</summary>
    public int WaveformsWaiting => _fetcher.Waiting;

    /// <summary>Nothing is left to commit, to send or to fetch.</summary>
    public bool Idle => Uncommitted == 0 && _output.IsEmpty && _policy.IsEmpty && _fetcher.Waiting == 0;

    private int Uncommitted => _records.Count + _statuses.Count + _fetcher.Fetched.Count + _watch.Unstored.Count;

    public void Receive(CanFrame frame, DateTime now)
    {
        _now = now;
        Counters.Frames++;
        if (!MessageAssembler.IsFromNode(frame))
        {
            OnOtherFrame(frame);
            return;
        }

        _watch.OnFrame(FrameId.NodeOf(frame.Id));
        _fetcher.OnFrame(frame, now);
        if (_assembler.Add(frame) is { } message)
        {
            OnMessage(message);
        }
    }

    /// <summary>Call it every 50 ms or so.</summary>
    public void Poll(DateTime now)
    {
        _now = now;
        _watch.Poll(now);
        if ((Uncommitted > 0 || _writer is null) && (now - _committedAt).Duration() >= CommitInterval)
        {
            Commit();
        }

        while (_policy.Next(now) is { } wish)
        {
            // Twins would both answer, and there is no telling whose samples are whose.
            if (_watch.HasTwins(wish.Station.Node, now))
            {
                Counters.WaveformsMissed++;
            }
            else
            {
                _fetcher.Add(wish);
            }
        }

        _fetcher.Poll(now);
    }

    public bool TryNextFrame(CanFrame frame) => _output.TryTake(frame, _now);

    /// <summary>Sends a field command's two frames in turn with the collector's own.</summary>
    public void Relay(Bus.BusFrame[] command, DateTime now)
    {
        _fetcher.Yield(FrameId.NodeOf(command[0].Id), now);
        _output.Add(command);
    }

    /// <summary>At the end of a recording: stores the waveforms that might have gone on, and all else.</summary>
    public void Finish()
    {
        _listener?.Finish();
        Commit();
    }

    /// <summary>Stores what has come without waiting for the interval, as before a stop.</summary>
    public void Commit()
    {
        _committedAt = _now;
        List<(Message Message, NodeRecord Record)> added = [];
        if (TryWrite(() => Store(added)))
        {
            _acknowledger.Acknowledge(_records, _now);
            Counters.Repeats += _records.Count - added.Count;
            Counters.Waveforms += _fetcher.Fetched.Count;
            _watch.Unstored.Clear();
            _writer!.Channels.Edits.ForEach(_options.Report);
            _writer.Channels.Edits.Clear();
            _unfetched.ForEach(Consider);
            _unfetched.Clear();
            added.ForEach(entry => OnStored(entry.Message, entry.Record));
        }
        else
        {
            // Nodes that send again because of this are not babbling.
            _records.ForEach(entry => _watch.OnUse(entry.Message));
            Counters.WaveformsMissed += _fetcher.Fetched.Count;
        }

        _records.Clear();
        _statuses.Clear();
        _fetcher.Fetched.Clear();
    }

    private void OnOtherFrame(CanFrame frame)
    {
        // A recording holds both directions, and a field engineer's own adapter may be on the bus.
        if (FrameId.IsOurs(frame) && FrameId.KindOf(frame.Id) is MessageKind.Ack or MessageKind.Command)
        {
            if (FrameId.KindOf(frame.Id) == MessageKind.Command)
            {
                _fetcher.Yield(FrameId.NodeOf(frame.Id), _now);
            }

            return;
        }

        Counters.ForeignFrames++;
        _watch.OnFrame(BusWatch.NoNode);
    }

    private void OnMessage(Message message)
    {
        if (NodeRecord.IsRecord(message.Kind))
        {
            NodeRecord record = NodeRecord.Decode(message.Kind, message.Bytes);
            _records.Add((message, record));
            _watch.OnRecord(message.Node, record.Stream, _now);
        }
        else if (message.Kind == MessageKind.Status)
        {
            OnStatus(message);
        }
        else
        {
            if (message.Kind == MessageKind.Segment)
            {
                _listener?.Add(message);
            }

            _fetcher.OnMessage(message, _now);
            _watch.OnUse(message);
        }

        if (Uncommitted >= LargestBatch)
        {
            Commit();
        }
    }

    private void OnStatus(Message message)
    {
        if (message.AsStatus() is not { } status)
        {
            Counters.BadMessages++;
            return;
        }

        _statuses.Add((message, status.Serial, _now));
        _watch.OnStatus(message.Node, status, _now);
        LearnRate(message.Node, status);
        if (status.Quality <= TimeQuality.Coarse)
        {
            var time = new NodeCommand { Operation = Operation.Time, Ticks = _now.Ticks };
            _output.Add(new Request(message.Node, message.Tag, time, _options.BitsPerSecond).Frames);
        }
    }

    private void LearnRate(int node, NodeStatus status) =>
        _sampleRatesHz[node] = Math.Clamp(status.SampleRateMilliHz / 1000.0, 50, 5000);

    private void Store(List<(Message Message, NodeRecord Record)> added)
    {
        RecordWriter writer = _writer ??= new RecordWriter(_archive, new ChannelBook(_archive, _site, _now));
        added.AddRange(_records.Where(entry => writer.Store(entry.Record)));
        _fetcher.Fetched.ForEach(writer.Store);
        writer.MarkChanges();
        foreach ((Message message, int serial, DateTime heard) in _statuses)
        {
            _archive.StoreStatus(message, serial, _options.BusName, heard);
            if (_archive.HasTwin(message.Node, serial))
            {
                _watch.OnTwins(message.Node, heard);
            }
        }

        _watch.Unstored.ForEach(_archive.StoreAlert);
        if (_site.Waveforms.KeepDays is double days && (_now - _prunedAt).Duration() >= RetentionInterval)
        {
            _prunedAt = _archive.PruneWaveforms(TimeSpan.FromDays(days), _now) ? _now : default;
        }
    }

    private void OnStored(Message message, NodeRecord record)
    {
        _watch.OnUse(message);
        if (record is SumRecord sum)
        {
            Counters.Sums++;
            if (_writer!.Channels.StationOf(sum.Node, sum.Input) is null)
            {
                _watch.OnUnlisted(sum.Node, sum.Input, _now);
            }
        }
        else if (record is DetectionRecord detection)
        {
            Counters.Detections++;
            Consider(new PulseSummary(
                detection.Node, detection.Input, new DateTime(detection.Ticks, DateTimeKind.Utc),
                detection.DurationMicroseconds / 1e6, detection.SnrQ4 / 16.0, detection.Energy.CountsSquaredSeconds()));
        }
    }

    private void Consider(PulseSummary pulse)
    {
        if (!_options.ListenOnly && _writer!.Channels.StationOf(pulse.Node, pulse.Input) is { } station)
        {
            _policy.Add(station, pulse, _sampleRatesHz.GetValueOrDefault(pulse.Node, UsualRateHz), _now);
        }
    }

    private bool TryWrite(Action changes)
    {
        string? fault = null;
        try
        {
            _archive.Write(changes);
        }
        catch (Exception failure) when (failure is DbException or IOException)
        {
            // What the writer remembers of the archive has been rolled back with it.
            _writer = null;
            Counters.FailedCommits++;
            fault = failure.Message;
        }

        if (fault != StorageFault)
        {
            _options.Report(fault is null
                ? $"{_archive.Path} can be written to again."
                : $"{_archive.Path} cannot be written to, so the nodes are keeping their records. {fault}");
        }

        StorageFault = fault;
        return fault is null;
    }
}
