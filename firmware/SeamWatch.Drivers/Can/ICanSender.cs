using SeamWatch.Protocol;

namespace SeamWatch.Drivers.Can;

/// <summary>Puts frames on the bus in the order given.</summary>
internal interface ICanSender
{
    /// <summary>Whether <see cref="Send"/> may be called, once.</summary>
    bool HasRoom();

    void Send(CanFrame frame);
}
