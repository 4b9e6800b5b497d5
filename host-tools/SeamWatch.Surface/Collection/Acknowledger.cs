using SeamWatch.Protocol;
using SeamWatch.Surface.Bus;

namespace SeamWatch.Surface.Collection;

/// <summary>
/// Acknowledges committed records, and shares the bus among the nodes that have a backlog. Left to arbitration, the
/// low ids would take all of it, and a waveform would never get through.
/// </summary>
internal sealed class Acknowledger(PacedFrames output, int bitsPerSecond)
{
    private const double BacklogShare = 0.7;

    private static readonly TimeSpan CaughtUpAfter = TimeSpan.FromSeconds(10);

    private readonly Dictionary<int, DateTime> _behind = [];
    private readonly CanFrame _frame = new();

    public void Acknowledge(List<(Message Message, NodeRecord Record)> committed, DateTime now)
    {
        foreach ((Message message, _) in committed)
        {
            if (FrameId.PriorityOf(message.FirstFrameId) == Priority.Backlog)
            {
                _behind[message.Node] = now;
            }
        }

        int nodesBehind = Math.Max(1, _behind.Values.Count(heard => (now - heard).Duration() < CaughtUpAfter));
        TimeSpan pace = nodesBehind * NodeRecord.Frames * BusCapacity.FrameTime(bitsPerSecond) / BacklogShare;
        int paceMs = (int)Math.Clamp(pace.TotalMilliseconds, 1, ushort.MaxValue);

        // By stream too, because each of two nodes with one id can prove only its own records.
        foreach (var sender in committed.GroupBy(
            entry => (entry.Message.Node, entry.Record.Stream), entry => entry.Message))
        {
            foreach (BusFrame[] burst in Acks(sender, paceMs).Chunk(2))
            {
                output.Add(burst);
            }
        }
    }

    private IEnumerable<BusFrame> Acks(IEnumerable<Message> messages, int paceMs)
    {
        // The latest under each tag, in the order of the tags as they wrap.
        List<Message> left = [.. messages.Reverse().DistinctBy(message => message.Tag)];
        int anyTag = left[0].Tag;
        left.Sort((a, b) => (sbyte)(a.Tag - anyTag) - (sbyte)(b.Tag - anyTag));
        for (int next = 0; next < left.Count;)
        {
            Message first = left[next];
            (int bitmap, int checks) = (0, 0);
            for (; next < left.Count && (byte)(left[next].Tag - first.Tag) < Ack.Span; next++)
            {
                bitmap |= 1 << (byte)(left[next].Tag - first.Tag);
                checks = unchecked(checks + left[next].Check);
            }

            Ack.Write(_frame, first.Node, first.Tag, bitmap, paceMs, checks);
            yield return BusFrame.Of(_frame);
        }
    }
}
