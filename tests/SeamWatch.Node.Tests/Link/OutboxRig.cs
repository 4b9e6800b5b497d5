using SeamWatch.Node.Link;
using SeamWatch.Protocol;
using SeamWatch.Simulation;

namespace SeamWatch.Node.Tests.Link;

/// <summary>
/// An outbox and its sender, with a perfect collector at the far end. Records are named by their time.
/// </summary>
internal sealed class OutboxRig
{
    private const long Epoch = 639_000_000_000_000_000;

    private readonly CanFrame _frame = new();
    private readonly RecordSender _sender;
    private long _nowMs;

    public OutboxRig(FlashModel flash)
    {
        Outbox = new Outbox(flash, 1, 42);
        _sender = new RecordSender(Outbox, 1);
    }

    public Outbox Outbox { get; }

    public int Shed => Outbox.Pool.Newest.ShedPulses;

    public int Unreadable => _sender.Unreadable;

    public static int NameOf(NodeRecord record) => (int)((record.Ticks - Epoch) / TimeSpan.TicksPerSecond);

    public void AddPulse(int name, double snr)
    {
        var pulse = new DetectionRecord { Ticks = Epoch + (name * TimeSpan.TicksPerSecond), SnrQ4 = (long)(16 * snr) };
        Outbox.Append(pulse, Outbox.LaneOf(pulse));
    }

    public void AddSum(int name) =>
        Outbox.Append(
            new SumRecord { Ticks = Epoch + (name * TimeSpan.TicksPerSecond), Seconds = 60 }, Outbox.KeptLane);

    /// <summary>Receives and acknowledges records, one at a time.</summary>
    public void Deliver(List<NodeRecord> into, int most = int.MaxValue)
    {
        for (; most > 0 && Outbox.Backlog > 0; _nowMs += 100)
        {
            if (_sender.TryLoad(_nowMs))
            {
                byte[] message = new byte[NodeRecord.Bytes];
                for (int part = 0; part < NodeRecord.Frames; part++)
                {
                    _sender.Transfer.TakeFrame(_frame);
                    _frame.Data.CopyTo(message, 8 * part);
                }

                into.Add(NodeRecord.Decode(FrameId.KindOf(_frame.Id), message));
                Ack.Write(_frame, 1, FrameId.TagOf(_frame.Id), 1, 1, MessageCheck.Of(message, message.Length));
                Assert.True(_sender.OnAck(_frame, _nowMs));
                most--;
            }
        }
    }
}
