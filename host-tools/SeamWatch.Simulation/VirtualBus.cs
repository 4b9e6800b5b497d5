using SeamWatch.Protocol;

namespace SeamWatch.Simulation;

/// <summary>
/// What befalls a frame between the wire and one receiver, as chances from 0 to 1. CAN itself repairs errors on the
/// wire; these are the faults of buffers, adapters and serial lines, which it cannot see.
/// </summary>
internal sealed record BusFaults(double Drop = 0, double Repeat = 0, double Reorder = 0, double Corrupt = 0);

/// <summary>
/// A CAN bus: the lowest identifier wins, and a frame takes the time of its bits, stuffing included. It works a frame
/// at a time, so a quiet stretch costs one look at each port.
/// </summary>
internal sealed class VirtualBus(int bitsPerSecond, DateTime start, int seed = 0)
{
    /// <summary>An error flag, its delimiter and the intermission.</summary>
    private const int ErrorFrameBits = 23;

    /// <summary>A frame that is reordered comes up to this many frame times late.</summary>
    private const int LatestFrames = 12;

    private readonly Random _random = new(seed);
    private readonly List<BusPort> _ports = [];
    private readonly PriorityQueue<(BusPort Port, CanFrame Frame), DateTime> _delayed = new();

    public BusFaults? Faults { get; set; }

    /// <summary>How far the bus has run. It passes the time asked for by less than a frame.</summary>
    public DateTime Now { get; private set; } = start;

    public long Frames { get; private set; }

    public TimeSpan BusyTime { get; private set; }

    /// <summary>Sees every frame as it is on the wire.</summary>
    public event Action<CanFrame, DateTime>? Carried;

    /// <summary>Attaches a station that hears every frame, such as a collector.</summary>
    public BusPort Attach(Func<CanFrame, bool> take, Action<CanFrame, DateTime> receive) =>
        Attach(new BusPort(take, receive));

    /// <summary>Attaches a node, with the filter that a board sets.</summary>
    public BusPort Attach(VirtualNode node) => Attach(
        new BusPort(node.TryNextFrame, (frame, _) => node.Receive(frame))
        {
            FilterMask = 7 << 26,
            FilterId = (int)Priority.ToNode << 26,
        });

    /// <summary>Carries frames until this time, or until no port has any.</summary>
    public void RunUntil(DateTime until)
    {
        foreach (BusPort port in _ports)
        {
            port.Idle = false;
        }

        while (Now < until)
        {
            if (Arbitrate() is { } winner)
            {
                Carry(winner);
            }
            else
            {
                Now = _delayed.TryPeek(out _, out DateTime due) && due < until ? Later(due, Now) : until;
            }

            while (_delayed.TryPeek(out (BusPort Port, CanFrame Frame) late, out DateTime due) && due <= Now)
            {
                _delayed.Dequeue();
                late.Port.Hear(late.Frame, Now);
            }
        }
    }

    private static DateTime Later(DateTime a, DateTime b) => a > b ? a : b;

    private BusPort Attach(BusPort port)
    {
        _ports.Add(port);
        return port;
    }

    private BusPort? Arbitrate()
    {
        BusPort? winner = null;
        bool tied = false;
        foreach (BusPort port in _ports)
        {
            if (port.Idle)
            {
                continue;
            }

            port.Load();
            if (port.Loaded && (winner is null || port.Frame.Id <= winner.Frame.Id))
            {
                tied = port.Frame.Id == winner?.Frame.Id;
                winner = tied && _random.Next(2) == 0 ? winner : port;
            }
        }

        // Two senders of one identifier destroy each other's frame, and try again until one has backed off.
        if (tied)
        {
            Occupy(CanWire.LongestBits + ErrorFrameBits);
        }

        return winner;
    }

    private void Carry(BusPort sender)
    {
        CanFrame frame = sender.Frame;
        sender.Loaded = false;
        Occupy(CanWire.BitsOf(frame));
        Frames++;
        Carried?.Invoke(frame, Now);
        foreach (BusPort port in _ports)
        {
            if ((frame.Id & port.FilterMask) != port.FilterId || port == sender || port.Off)
            {
                continue;
            }

            if (Faults is null)
            {
                port.Hear(frame, Now);
            }
            else
            {
                DeliverBadly(port, frame, Faults);
            }
        }
    }

    private void DeliverBadly(BusPort port, CanFrame frame, BusFaults faults)
    {
        for (int copies = Happens(faults.Drop) ? 0 : Happens(faults.Repeat) ? 2 : 1; copies > 0; copies--)
        {
            var copy = new CanFrame();
            copy.CopyFrom(frame);
            if (Happens(faults.Corrupt))
            {
                Corrupt(copy);
            }

            int lateFrames = Happens(faults.Reorder) ? _random.Next(1, LatestFrames + 1) : 0;
            if (lateFrames == 0)
            {
                port.Hear(copy, Now);
            }
            else
            {
                _delayed.Enqueue((port, copy), Now + TimeOf(lateFrames * CanWire.LongestBits));
            }
        }
    }

    /// <summary>Flips one to three bits of the identifier and the data.</summary>
    private void Corrupt(CanFrame frame)
    {
        const int IdBits = 29;
        for (int flips = _random.Next(1, 4); flips > 0; flips--)
        {
            int bit = _random.Next(-IdBits, 8 * frame.Length);
            if (bit < 0)
            {
                frame.Id ^= 1 << (bit + IdBits);
            }
            else
            {
                frame.Data[bit / 8] ^= (byte)(1 << (bit % 8));
            }
        }
    }

    private bool Happens(double chance) => chance > 0 && _random.NextDouble() < chance;

    private TimeSpan TimeOf(int bits) => TimeSpan.FromTicks(bits * TimeSpan.TicksPerSecond / bitsPerSecond);

    private void Occupy(int bits)
    {
        Now += TimeOf(bits);
        BusyTime += TimeOf(bits);
    }
}
