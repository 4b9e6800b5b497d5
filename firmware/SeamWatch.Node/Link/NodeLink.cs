using SeamWatch.Node.Timing;
using SeamWatch.Protocol;

namespace SeamWatch.Node.Link;

/// <summary>
/// The node's end of the bus: takes acknowledgements and commands, and chooses the next frame to send.
/// </summary>
internal sealed class NodeLink
{
    public readonly RecordSender Records;

    /// <summary>When the board is to restart; the wait lets the answer leave first.</summary>
    public long RestartAtMs = long.MaxValue;

    private const int RestartDelayMs = 1000;
    private const int LongestRecordingMs = 600_000;
    private const long TicksPerMs = Calendar.TicksPerSecond / 1000;

    private readonly SeismicNode _node;
    private readonly CommandInbox _inbox = new();
    private readonly SettingsDesk _settings;
    private readonly CalibrationDesk _calibrations;
    private readonly StatusReporter _status;
    private readonly SegmentBuilder _segments;
    private readonly Reply _reply = new();
    private readonly Transfer _answer = new(Reply.MaxBytes);

    // The checks of the commands whose answers are still in their buffers. A repeated command gets the same frames
    // again, so that on a bad line the surface can piece the answer together from several tries.
    private int _statusEcho;
    private int _segmentEcho;

    private int _segmentTag;
    private bool _segmentPending;

    public NodeLink(SeismicNode node, IFlash flash, int serial)
    {
        _node = node;
        Records = new RecordSender(node.Outbox, node.Id);
        _settings = new SettingsDesk(node, flash);
        _calibrations = new CalibrationDesk(node, _settings);
        _status = new StatusReporter(node, serial);
        _segments = new SegmentBuilder(node.Outbox.Pool, node.Chain.Layout);
    }

    public void Receive(CanFrame frame, long uptimeMs)
    {
        int to = FrameId.NodeOf(frame.Id);
        if ((to != _node.Id && to != FrameId.EveryNode) || FrameId.PriorityOf(frame.Id) != Priority.ToNode)
        {
            return;
        }

        bool understood = FrameId.IsOurs(frame) && FrameId.KindOf(frame.Id) switch
        {
            MessageKind.Ack => Records.OnAck(frame, uptimeMs),
            MessageKind.Command => _inbox.Add(frame),
            _ => false,
        };
        if (!understood)
        {
            _node.Status.Counters[(int)NodeCounter.BadFrames]++;
        }
    }

    public bool TryNextFrame(CanFrame frame, long uptimeMs)
    {
        Transfer transfer = Records.Transfer.Remaining > 0 ? Records.Transfer
            : _answer.Remaining > 0 ? _answer
            : Records.TryLoad(uptimeMs) ? Records.Transfer
            : _status.Transfer.Remaining > 0 ? _status.Transfer
            : _segments.Transfer;
        if (transfer.Remaining == 0)
        {
            return false;
        }

        transfer.TakeFrame(frame);
        return true;
    }

    /// <summary>Does one slice of the work that can wait for the detector.</summary>
    public bool Poll(long uptimeMs) => _calibrations.Poll() || _settings.Poll(uptimeMs) || StepSegment();

    /// <summary>Carries out a command or sends the status, which an overloaded node must do too.</summary>
    public bool PollUrgent(long uptimeMs)
    {
        if (_inbox.Waiting)
        {
            _inbox.Waiting = false;
            CarryOut(_inbox.Command, uptimeMs);
            return true;
        }

        if (uptimeMs < _status.DueMs)
        {
            return false;
        }

        SendStatus(uptimeMs, 0);
        return true;
    }

    private void CarryOut(NodeCommand command, long uptimeMs)
    {
        Reply reply = NewReply(_inbox.Check);
        switch (command.Operation)
        {
            case Operation.Status:
                SendStatus(uptimeMs, _inbox.Check);
                return;
            case Operation.Time:
                _node.Clock.SetCoarse(command.Ticks, _node.Chain.SampleCount);
                return;
            case Operation.Calibrate or Operation.Waveform when command.Key >= _node.Chain.Layout.Channels:
                reply.Refuse("The node has no such input.");
                break;
            case Operation.Waveform:
                StartSegment(command);
                return;
            case Operation.Record:
                StartRecording(command, reply);
                break;
            case Operation.Calibrate:
                _calibrations.Ask(command.Key, command.Value, reply);
                break;
            case Operation.Get:
                _settings.Get(command.Key, reply);
                break;
            case Operation.Set:
                _settings.Set(command.Key, command.Value, reply);
                break;
            case Operation.Apply:
                reply.Outcome = Apply(uptimeMs);
                break;
            default:
                reply.Refuse("This firmware has no such command.");
                break;
        }

        SendReply(_inbox.Tag);
    }

    private Outcome Apply(long uptimeMs)
    {
        if (!_settings.RestartPending)
        {
            return Outcome.Nothing;
        }

        // A node that started while the mass was still swinging would take that for a tremor.
        if (_node.Calibrator.Busy)
        {
            return Outcome.Pending;
        }

        if (RestartAtMs > uptimeMs + RestartDelayMs)
        {
            RestartAtMs = uptimeMs + RestartDelayMs;
        }

        return Outcome.Done;
    }

    private void SendStatus(long uptimeMs, int echo)
    {
        if (echo != 0 && echo == _statusEcho)
        {
            _status.Transfer.Repeat();
        }
        else
        {
            _statusEcho = echo;
            _status.Send(uptimeMs, _settings.RestartPending);
        }
    }

    private static long SpanTicks(NodeCommand command) =>
        (command.SpanMs < LongestRecordingMs ? command.SpanMs : LongestRecordingMs) * TicksPerMs;

    private void StartRecording(NodeCommand command, Reply reply)
    {
        long nowTicks = _node.NowTicks;
        _node.Recorder.Want(_node.Chain.SampleCount, (_node.Clock.ToSample(nowTicks + SpanTicks(command)) >> 16) + 1);
        var payload = new BitCursor(reply.Payload);
        payload.PutTime(nowTicks);
        reply.PayloadLength = payload.BitsPut / 8;
    }

    private void StartSegment(NodeCommand command)
    {
        if (_inbox.Check == _segmentEcho)
        {
            _segments.Transfer.Repeat();
            return;
        }

        long toTicks = command.Ticks + SpanTicks(command);
        long fromSample = _node.Clock.ToSample(command.Ticks) >> 16;
        long toSample = (_node.Clock.ToSample(toTicks) >> 16) + 1;
        if (fromSample < _node.Chain.SampleCount + _node.Chain.RingFrames)
        {
            _node.Recorder.Want(fromSample, toSample);
        }

        _segmentEcho = _inbox.Check;
        _segmentTag = _inbox.Tag;
        int firstFrameId = FrameId.Of(Priority.Waveform, MessageKind.Segment, _segmentTag, _node.Id);
        _segments.Start(command.Key, command.Ticks, toTicks, _segmentEcho, firstFrameId);
        _segmentPending = _node.Recorder.IsRecordingBefore(toSample);
    }

    private bool StepSegment()
    {
        if (!_segments.Busy)
        {
            return false;
        }

        if (!_segments.Step())
        {
            NewReply(_segmentEcho).Outcome = _segmentPending ? Outcome.Pending : Outcome.Nothing;
            _segmentEcho = 0;
            SendReply(_segmentTag);
        }

        return true;
    }

    private Reply NewReply(int echo)
    {
        _reply.Echo = echo;
        _reply.Outcome = Outcome.Done;
        _reply.Value = _reply.PayloadLength = 0;
        return _reply;
    }

    private void SendReply(int tag)
    {
        _reply.Write(_answer.Begin());
        _answer.End(FrameId.Of(Priority.Reply, MessageKind.Reply, tag, _node.Id));
    }
}
