using System.Data.Common;
using SeamWatch.Protocol;
using SeamWatch.Surface.Bus;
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

    private static readonly TimeSpan RetentionInterval = TimeSpan.FromMinutes(1);

    private readonly Archive _archive;
    private readonly Site _site;
    private readonly CollectorOptions _options;
    private readonly MessageAssembler _assembler;
    private readonly PacedFrames _output = new();
    private readonly Acknowledger _acknowledger;
    private readonly WaveformCollection _waveforms;
    private readonly BusWatch _watch;
    private readonly List<(Message Message, NodeRecord Record)> _records = [];
    private readonly List<(Message Message, int Serial, DateTime Heard)> _statuses = [];
    private RecordWriter? _writer;
    private DateTime _now;
    private DateTime _committedAt;
    private DateTime _prunedAt;

    public Collector(Archive archive, Site site, CollectorOptions options)
    {
        (_archive, _site, _options) = (archive, site, options);
        _assembler = new MessageAssembler(Counters);
        _acknowledger = new Acknowledger(_output, options.BitsPerSecond);
        _watch = new BusWatch(options.BitsPerSecond, options.Report);
        _waveforms = new WaveformCollection(archive, site, options, _output, _watch, Counters);
    }

    public CollectorCounters Counters { get; } = new();

    /// <summary>Why the archive cannot be written to; null while it can.</summary>
    public string? StorageFault { get; private set; }

    /// <summary>Triggers whose waveforms are queued or on their way.</summary>
    public int WaveformsWaiting => _waveforms.Fetcher.Waiting;

    /// <summary>Nothing is left to commit, to send or to fetch.</summary>
    public bool Idle => Uncommitted == 0 && _output.IsEmpty && _waveforms.Idle;

    private List<SampleRun> Fetched => _waveforms.Fetcher.Fetched;

    private int Uncommitted => _records.Count + _statuses.Count + Fetched.Count + _watch.Unstored.Count;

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
        _waveforms.Fetcher.OnFrame(frame, now);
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

        _waveforms.Poll(now);
    }

    public bool TryNextFrame(CanFrame frame) => _output.TryTake(frame, _now);

    /// <summary>Sends a field command's two frames in turn with the collector's own.</summary>
    public void Relay(BusFrame[] command, DateTime now)
    {
        _waveforms.Fetcher.Yield(FrameId.NodeOf(command[0].Id), now);
        _output.Add(command);
    }

    /// <summary>At the end of a recording: stores the waveforms that might have gone on, and all else.</summary>
    public void Finish()
    {
        _waveforms.EndRecording();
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
            Counters.Waveforms += Fetched.Count;
            _watch.Unstored.Clear();
            _writer!.Channels.Edits.ForEach(_options.Report);
            _writer.Channels.Edits.Clear();
            added.ForEach(entry => OnStored(entry.Message, entry.Record));
            _waveforms.OnCommitted(_writer.Channels, _now);
        }
        else
        {
            // Nodes that send again because of this are not babbling.
            _records.ForEach(entry => _watch.OnUse(entry.Message));
            Counters.WaveformsMissed += Fetched.Count;
        }

        _records.Clear();
        _statuses.Clear();
        Fetched.Clear();
    }

    private void OnOtherFrame(CanFrame frame)
    {
        // A recording holds both directions, and a field engineer's own adapter may be on the bus.
        if (FrameId.IsOurs(frame) && FrameId.KindOf(frame.Id) is MessageKind.Ack or MessageKind.Command)
        {
            if (FrameId.KindOf(frame.Id) == MessageKind.Command)
            {
                _waveforms.Fetcher.Yield(FrameId.NodeOf(frame.Id), _now);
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
            _waveforms.OnAnswer(message, _now);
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
        _waveforms.OnStatus(message.Node, status);
        if (status.Quality <= TimeQuality.Coarse)
        {
            var time = new NodeCommand { Operation = Operation.Time, Ticks = _now.Ticks };
            _output.Add(new Request(message.Node, message.Tag, time, _options.BitsPerSecond).Frames);
        }
    }

    private void Store(List<(Message Message, NodeRecord Record)> added)
    {
        RecordWriter writer = _writer ??= new RecordWriter(_archive, new ChannelBook(_archive, _site, _now));
        added.AddRange(_records.Where(entry => writer.Store(entry.Record)));
        Fetched.ForEach(writer.Store);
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
            _waveforms.OnStored(detection);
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
