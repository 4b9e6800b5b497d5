using SeamWatch.Protocol;
using SeamWatch.Surface.Collection;

namespace SeamWatch.Surface.Field;

/// <summary>
/// A field engineer's commands, one at a time, each sent again until it is answered. It stores nothing, and so
/// acknowledges no record: what a command changes reaches the archive through the node's own outbox.
/// </summary>
/// <param name="random">Gives tags and the names of runs, which must differ from those of the last call.</param>
internal sealed class NodeClient(FieldPort port, int bitsPerSecond, Random random)
{
    private const int FewestRollCalls = 3;
    private const int MostRollCalls = 12;

    private static readonly TimeSpan AskAgainAfter = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan LongestWork = TimeSpan.FromMinutes(3);

    private readonly MessageAssembler _assembler = new(new CollectorCounters());
    private readonly PacedFrames _output = new();
    private readonly CanFrame _frame = new();
    private readonly CanFrame _second = new();
    private int _tag = random.Next(256);

    /// <summary>
    /// Asks one node, or every node, for its status. Listens on until the bus is quiet, to hear a twin too.
    /// </summary>
    public List<HeardNode> RollCall(int node = FrameId.EveryNode)
    {
        Request call = NewRequest(node, new NodeCommand { Operation = Operation.Status, Value = random.Next() });
        var roll = new Roll();
        for (int round = 1; round <= MostRollCalls; round++)
        {
            _output.Add(call.Frames);
            ListenToStatuses(node, roll);
            if (roll.IsWhole && (node == FrameId.EveryNode ? round >= FewestRollCalls : !roll.IsEmpty))
            {
                break;
            }
        }

        return roll.Nodes();
    }

    /// <summary>The status of the one node with this id. A change must not go to two.</summary>
    /// <exception cref="IOException">No node answers, or several do.</exception>
    public NodeStatus StatusOf(int node) => RollCall(node) switch
    {
        [] => throw Silent(node),
        [var only] => only.Status,
        _ => throw new IOException($"Two nodes answer to id {node}. Unplug one, and give the other a new node_id."),
    };

    public Reply Get(int node, SettingKey key) =>
        Ask(node, new NodeCommand { Operation = Operation.Get, Key = (int)key });

    public Reply Set(int node, SettingKey key, int value) =>
        Ask(node, new NodeCommand { Operation = Operation.Set, Key = (int)key, Value = value });

    /// <summary>Has the node restart, if any of its stored settings is waiting for that.</summary>
    public Reply Apply(int node) => Ask(node, new NodeCommand { Operation = Operation.Apply });

    public CalibrationRun Calibrate(int node, int input)
    {
        int run = random.Next(1, int.MaxValue);
        Reply reply = Ask(node, new NodeCommand { Operation = Operation.Calibrate, Key = input, Value = run });
        return reply is { Outcome: Outcome.Done, PayloadLength: >= NodeRecord.Bytes }
            ? CalibrationRun.Of((CalibrationRecord)NodeRecord.Decode(MessageKind.Calibration, reply.Payload))
            : throw new IOException($"Node {node} will not calibrate input {input}. {reply.Reason()}");
    }

    /// <summary>Has the node record from this moment, and gives the moment by the node's clock.</summary>
    public DateTime Record(int node, TimeSpan length)
    {
        Reply reply =
            Ask(node, new NodeCommand { Operation = Operation.Record, SpanMs = (int)length.TotalMilliseconds });
        return reply.Outcome == Outcome.Done
            ? new DateTime(new BitCursor(reply.Payload).TakeTime(), DateTimeKind.Utc)
            : throw new IOException($"Node {node} will not record. {reply.Reason()}");
    }

    /// <summary>What the node holds of a stretch of time. What is still to come, it records first.</summary>
    public List<SampleRun> Download(int node, IEnumerable<int> inputs, TimeRange range)
    {
        var download = new WaveformDownload(inputs, range, command => NewRequest(node, command));
        while (!download.Finished)
        {
            download.Poll(_output, port.Now);
            if (TryHear(node, out Message? message))
            {
                download.OnFrame(_frame, port.Now);
            }

            if (message is not null)
            {
                download.OnMessage(message, port.Now);
            }
        }

        return download.Failure is null ? download.Runs : throw new IOException($"Node {node}: {download.Failure}");
    }

    private static IOException Silent(int node) =>
        new($"Node {node} does not answer. Check its id, its power, the bit rate and the bus's termination.");

    private Request NewRequest(int node, NodeCommand command) => new(node, _tag++, command, bitsPerSecond);

    private void ListenToStatuses(int node, Roll roll)
    {
        // A babbling node must not keep this listening for ever: all that 250 nodes have to say takes 3,500 frames.
        TimeSpan frameTime = BusCapacity.FrameTime(bitsPerSecond);
        TimeSpan quiet = TimeSpan.FromSeconds(0.5) + (32 * frameTime);
        DateTime latest = port.Now + quiet + ((node == FrameId.EveryNode ? 5000 : 500) * frameTime);
        for (DateTime until = port.Now + quiet; port.Now < until && port.Now < latest;)
        {
            if (TryHear(node, out Message? message) && FrameId.KindOf(_frame.Id) == MessageKind.Status)
            {
                roll.Add(_frame, message);
                until = port.Now + quiet;
            }
        }
    }

    /// <summary>Asks until the node is no longer working on it.</summary>
    private Reply Ask(int node, NodeCommand command)
    {
        for (DateTime began = port.Now; port.Now - began < LongestWork;)
        {
            Reply reply = AskOnce(node, command);
            if (reply.Outcome != Outcome.Pending)
            {
                return reply;
            }

            for (DateTime until = port.Now + AskAgainAfter; port.Now < until;)
            {
                TryHear(node, out _);
            }
        }

        throw new IOException(
            $"Node {node} has not finished in {LongestWork.TotalMinutes} minutes. Is its ADC running?");
    }

    private Reply AskOnce(int node, NodeCommand command)
    {
        Request request = NewRequest(node, command);
        while (!request.GivenUp)
        {
            request.Poll(_output, port.Now);
            if (TryHear(node, out Message? message))
            {
                request.OnFrame(_frame, port.Now);
            }

            if (message is { Kind: MessageKind.Reply }
                && request.IsAnsweredBy(message)
                && message.AsReply() is { } reply)
            {
                return reply;
            }
        }

        throw Silent(node);
    }

    /// <summary>Sends what is due, and takes one frame.</summary>
    /// <returns>Whether a frame came from the node; it is then in <see cref="_frame"/>.</returns>
    private bool TryHear(int node, out Message? message)
    {
        if (_output.TryTake(_frame, port.Now) && _output.TryTake(_second, port.Now))
        {
            port.Send(_frame, _second);
        }

        bool heard = port.TryReceive(_frame) && MessageAssembler.IsFromNode(_frame)
            && (node == FrameId.EveryNode || node == FrameId.NodeOf(_frame.Id));
        message = heard ? _assembler.Add(_frame) : null;
        return heard;
    }
}
