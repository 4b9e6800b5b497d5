using System.Net.Sockets;
using SeamWatch.Protocol;
using SeamWatch.Surface.Bus;

namespace SeamWatch.Surface.Field;

/// <summary>
/// A field command's way onto a bus: through `collect` if that holds it, or else through the adapter.
/// </summary>
internal abstract class FieldPort : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(20);

    public virtual DateTime Now => DateTime.UtcNow;

    public static FieldPort Open(BusAddress address) =>
        BusClaim.ConnectToHolder(address) is { } holder ? new Relayed(address, holder) : new Direct(address);

    public abstract void Send(CanFrame first, CanFrame second);

    /// <summary>Waits a moment at most.</summary>
    public abstract bool TryReceive(CanFrame frame);

    public abstract void Dispose();

    private sealed class Direct : FieldPort
    {
        private readonly BusClaim? _claim;
        private readonly BusLink _link;

        public Direct(BusAddress address)
        {
            // The other kinds of bus can be shared.
            _claim = address.Kind == BusKind.Slcan ? new BusClaim(address) : null;
            _link = BusLink.Open(address, _ => { });
            try
            {
                _link.RequireConnection();
            }
            catch
            {
                Dispose();
                throw;
            }
        }

        public override void Send(CanFrame first, CanFrame second)
        {
            _link.TrySend(first);
            _link.TrySend(second);
        }

        public override bool TryReceive(CanFrame frame) => _link.TryReceive(frame, Patience);

        public override void Dispose()
        {
            _link.Dispose();
            _claim?.Dispose();
        }
    }

    private sealed class Relayed(BusAddress address, Socket holder) : FieldPort
    {
        private readonly byte[] _incoming = new byte[CommandRelay.FrameBytes];
        private int _filled;

        public override void Send(CanFrame first, CanFrame second)
        {
            Span<byte> bytes = stackalloc byte[2 * CommandRelay.FrameBytes];
            CommandRelay.Encode(first, bytes);
            CommandRelay.Encode(second, bytes[CommandRelay.FrameBytes..]);
            RequireProgress(holder.Send(bytes, SocketFlags.None, out _));
        }

        public override bool TryReceive(CanFrame frame)
        {
            while (_filled < _incoming.Length)
            {
                if (!holder.Poll(Patience, SelectMode.SelectRead))
                {
                    return false;
                }

                _filled += RequireProgress(holder.Receive(_incoming.AsSpan(_filled), SocketFlags.None, out _));
            }

            _filled = 0;
            CommandRelay.Decode(_incoming).CopyTo(frame);
            return true;
        }

        public override void Dispose() => holder.Dispose();

        private int RequireProgress(int bytes) =>
            bytes > 0 ? bytes : throw new IOException($"{address}: the collect that held it has stopped. Try again.");
    }
}
