using SeamWatch.Protocol;

namespace SeamWatch.Simulation;

/// <summary>One CAN controller on a <see cref="VirtualBus"/>, with a single transmit buffer.</summary>
/// <param name="take">Fills the frame with the station's next, if it has one.</param>
/// <param name="receive">Takes a frame and the time at which it ended.</param>
internal sealed class BusPort(Func<CanFrame, bool> take, Action<CanFrame, DateTime> receive)
{
    /// <summary>The acceptance filter. By default it passes every frame.</summary>
    public int FilterMask { get; init; }

    public int FilterId { get; init; }

    /// <summary>
    /// Bus-off, or an unplugged cable: it neither sends nor hears, and the frame in its buffer is lost.
    /// </summary>
    public bool Off { get; set; }

    internal CanFrame Frame { get; } = new();

    internal bool Loaded { get; set; }

    /// <summary>It had nothing to send, and has heard nothing since.</summary>
    internal bool Idle { get; set; }

    internal void Load()
    {
        Loaded = !Off && (Loaded || (!Idle && take(Frame)));
        Idle = !Loaded;
    }

    internal void Hear(CanFrame frame, DateTime time)
    {
        Idle = false;
        receive(frame, time);
    }
}
