using System.Buffers.Binary;
using SeamWatch.Protocol;
using SeamWatch.Surface.Bus;

namespace SeamWatch.Surface.Collection;

/// <summary>One command to one node, sent again until it is answered or the node is given up for silent.</summary>
internal sealed class Request
{
    /// <summary>With a third of the frames lost each way, one try in four is answered.</summary>
    private const int MostSilentTries = 12;

    /// <summary>Even a node that does answer is given up, if its frames never make a message.</summary>
    private const int MostTries = 60;

    private readonly TimeSpan _patience;
    private readonly int _tag;
    private readonly int _check;
    private DateTime _lastEvent;
    private int _silentTries;
    private int _tries;

    public Request(int node, int tag, NodeCommand command, int bitsPerSecond)
    {
        int id = FrameId.Of(Priority.ToNode, MessageKind.Command, tag, node);
        var fields = new BitCursor(new byte[NodeCommand.Bytes]);
        command.Write(fields, id);
        Node = node;
        Frames =
            [BusFrame.Of(id, fields.Bytes.AsSpan(0, 8)), BusFrame.Of(id + FrameId.NextPart, fields.Bytes.AsSpan(8))];
        _tag = tag & 0xFF;
        _check = MessageCheck.Of(fields.Bytes, NodeCommand.Bytes);

        // Time for the node to work, and for another node's segment to clear the bus.
        _patience = TimeSpan.FromSeconds(0.6) + (64 * BusCapacity.FrameTime(bitsPerSecond));
    }

    public int Node { get; }

    public BusFrame[] Frames { get; }

    public bool IsFirstTry => _tries <= 1;

    public bool GivenUp { get; private set; }

    /// <summary>Queues the command if it has not been sent yet, or has gone unanswered for too long.</summary>
    public void Poll(PacedFrames output, DateTime now)
    {
        if (GivenUp || (_tries > 0 && (now - _lastEvent).Duration() < _patience))
        {
            return;
        }

        _lastEvent = now;
        GivenUp = ++_silentTries > MostSilentTries || ++_tries > MostTries;
        if (!GivenUp)
        {
            output.Add(Frames);
        }
    }

    /// <summary>Takes note of any frame from the node: part of the answer is a reason to go on waiting.</summary>
    public void OnFrame(CanFrame frame, DateTime now)
    {
        MessageKind kind = FrameId.KindOf(frame.Id);
        if (kind == MessageKind.Status || (kind > MessageKind.Status && FrameId.TagOf(frame.Id) == _tag))
        {
            _lastEvent = now;
            _silentTries = 0;
        }
    }

    public bool IsAnsweredBy(Message message) =>
        message.Kind is MessageKind.Reply or MessageKind.Segment && message.Node == Node
        && BinaryPrimitives.ReadInt32LittleEndian(message.Bytes.AsSpan(1)) == _check;
}
