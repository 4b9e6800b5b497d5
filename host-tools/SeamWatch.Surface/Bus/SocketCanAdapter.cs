using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using SeamWatch.Protocol;

namespace SeamWatch.Surface.Bus;

/// <summary>A raw socket on a Linux CAN interface. Each datagram is the kernel's struct can_frame.</summary>
internal sealed class SocketCanAdapter(Socket socket, BusCounters counters) : Adapter
{
    private const int FrameBytes = 16, LengthAt = 4, DataAt = 8;
    private const uint ExtendedFlag = 0x8000_0000, RemoteFlag = 0x4000_0000, ErrorFlag = 0x2000_0000;
    private const int SolCanRaw = 101, ErrorFilterOption = 2, BusOffErrors = 0x40, ControllerErrors = 0x04;

    private readonly byte[] _buffer = new byte[FrameBytes];

    public static SocketCanAdapter Open(BusAddress address, BusCounters counters)
    {
        string indexFile = $"/sys/class/net/{address.Device}/ifindex";
        if (!File.Exists(indexFile))
        {
            throw new IOException($"there is no Linux network interface '{address.Device}'.");
        }

        var socket = new Socket(AddressFamily.ControllerAreaNetwork, SocketType.Raw, ProtocolType.Raw);
        try
        {
            socket.SendTimeout = (int)WritePatience.TotalMilliseconds;
            socket.SetRawSocketOption(
                SolCanRaw, ErrorFilterOption, BitConverter.GetBytes(BusOffErrors | ControllerErrors));
            socket.Bind(new CanEndPoint(int.Parse(File.ReadAllText(indexFile), CultureInfo.InvariantCulture)));
            return new SocketCanAdapter(socket, counters);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    public override void Read()
    {
        if (!socket.Poll(ReadPatience, SelectMode.SelectRead))
        {
            return;
        }

        int count = socket.Receive(_buffer);
        uint id = BitConverter.ToUInt32(_buffer);
        if (count != FrameBytes || _buffer[LengthAt] > CanFrame.MaxLength)
        {
            counters.Unreadable++;
        }
        else if ((id & ErrorFlag) != 0)
        {
            counters.Errors++;
        }
        else if ((id & (ExtendedFlag | RemoteFlag)) != ExtendedFlag)
        {
            counters.Foreign++;
        }
        else
        {
            Accept(BusFrame.Of((int)(id & CanFrame.MaxId), _buffer.AsSpan(DataAt, _buffer[LengthAt])));
        }
    }

    public override void Write(BusFrame frame)
    {
        Span<byte> bytes = stackalloc byte[FrameBytes];
        BitConverter.TryWriteBytes(bytes, (uint)frame.Id | ExtendedFlag);
        bytes[LengthAt] = (byte)frame.Length;
        System.Buffers.Binary.BinaryPrimitives.WriteUInt64LittleEndian(bytes[DataAt..], frame.Data);

        // The kernel does not block on a full transmit queue: it says "no buffer space", which means "wait".
        long start = Stopwatch.GetTimestamp();
        SocketError outcome;
        while (socket.Send(bytes, SocketFlags.None, out outcome) == 0
            && outcome == SocketError.NoBufferSpaceAvailable && Stopwatch.GetElapsedTime(start) < WritePatience)
        {
            Thread.Sleep(2);
        }

        if (outcome != SocketError.Success)
        {
            throw new IOException($"the interface takes no frames ({outcome}); it may be down or bus-off.");
        }
    }

    public override void Dispose() => socket.Dispose();

    /// <summary>The kernel's struct sockaddr_can.</summary>
    private sealed class CanEndPoint(int interfaceIndex) : EndPoint
    {
        public override AddressFamily AddressFamily => AddressFamily.ControllerAreaNetwork;

        public override SocketAddress Serialize()
        {
            var address = new SocketAddress(AddressFamily, 24);
            BitConverter.TryWriteBytes(address.Buffer.Span[4..], interfaceIndex);
            return address;
        }

        public override EndPoint Create(SocketAddress socketAddress) => this;
    }
}
