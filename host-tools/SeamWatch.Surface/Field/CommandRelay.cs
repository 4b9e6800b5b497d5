using System.Buffers;
using System.Buffers.Binary;
using System.Net.Sockets;
using SeamWatch.Protocol;
using SeamWatch.Surface.Bus;
using SeamWatch.Surface.Collection;

namespace SeamWatch.Surface.Field;

/// <summary>
/// Lets field commands use a bus that `collect` holds, through a local socket. It passes commands one way and answers
/// the other, as frames of twelve bytes: the identifier and the data, little-endian. It never waits for a client, and
/// passes on no acknowledgement, so no client can make a node drop a record.
/// </summary>
internal sealed class CommandRelay : IDisposable
{
    public const int FrameBytes = sizeof(int) + CanFrame.MaxLength;

    private const int MostClients = 16;
    private const int MostWaitingBytes = 1 << 20;

    private readonly BusClaim _claim;
    private readonly Socket _listener = new(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
    private readonly List<Socket> _clients = [];
    private readonly ArrayBufferWriter<byte> _answers = new();

    private CommandRelay(BusClaim claim) => _claim = claim;

    /// <exception cref="IOException">Another process has the bus.</exception>
    public static CommandRelay Listen(BusAddress address)
    {
        var relay = new CommandRelay(new BusClaim(address));
        try
        {
            relay.Bind();
            return relay;
        }
        catch (SocketException failure)
        {
            relay.Dispose();
            throw new IOException($"{relay._claim.SocketPath}: {failure.Message}", failure);
        }
    }

    public static void Encode(CanFrame frame, Span<byte> bytes)
    {
        BinaryPrimitives.WriteInt32LittleEndian(bytes, frame.Id);
        frame.Data.CopyTo(bytes[sizeof(int)..]);
    }

    public static BusFrame Decode(ReadOnlySpan<byte> bytes) =>
        BusFrame.Of(BinaryPrimitives.ReadInt32LittleEndian(bytes) & CanFrame.MaxId, bytes[sizeof(int)..FrameBytes]);

    /// <summary>Call it with each frame from the bus.</summary>
    public void Forward(CanFrame frame)
    {
        if (_clients.Count > 0 && FrameId.IsOurs(frame) && FrameId.KindOf(frame.Id) >= MessageKind.Status
            && _answers.WrittenCount < MostWaitingBytes)
        {
            Encode(frame, _answers.GetSpan(FrameBytes));
            _answers.Advance(FrameBytes);
        }
    }

    public void Poll(Collector collector, DateTime now)
    {
        if (_clients.Count < MostClients && _listener.Poll(0, SelectMode.SelectRead))
        {
            Socket client = _listener.Accept();
            client.Blocking = false;
            _clients.Add(client);
        }

        for (int index = _clients.Count - 1; index >= 0; index--)
        {
            if (!TryServe(_clients[index], collector, now))
            {
                _clients[index].Dispose();
                _clients.RemoveAt(index);
            }
        }

        _answers.ResetWrittenCount();
    }

    public void Dispose()
    {
        _clients.ForEach(client => client.Dispose());
        _listener.Dispose();
        _claim.Dispose();
    }

    private void Bind()
    {
        _listener.Bind(new UnixDomainSocketEndPoint(_claim.SocketPath));
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(
                _claim.SocketPath,
                UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupRead | UnixFileMode.GroupWrite);
        }

        _listener.Listen(MostClients);
    }

    /// <returns>False if the client has gone, has stopped reading, or sends what is no command.</returns>
    private bool TryServe(Socket client, Collector collector, DateTime now)
    {
        if (_answers.WrittenCount > 0
            && client.Send(_answers.WrittenSpan, SocketFlags.None, out _) != _answers.WrittenCount)
        {
            return false;
        }

        // A client writes a command's two frames at once, and a local socket keeps so small a write together.
        Span<byte> bytes = stackalloc byte[NodeCommand.Frames * FrameBytes];
        int received = client.Receive(bytes, SocketFlags.None, out SocketError error);
        if (error == SocketError.WouldBlock)
        {
            return true;
        }

        BusFrame[] command = [Decode(bytes), Decode(bytes[FrameBytes..])];
        if (received != bytes.Length || command.Any(frame => FrameId.KindOf(frame.Id) != MessageKind.Command))
        {
            return false;
        }

        collector.Relay(command, now);
        return true;
    }
}
