using System.Net;
using System.Net.Sockets;
using SeamWatch.Protocol;
using SeamWatch.Surface.Bus;

namespace SeamWatch.Surface.Tests.Bus;

/// <summary>Each adapter against python-can or can-utils.</summary>
public sealed class AdapterPeerTests : IDisposable
{
    /// <summary>Answers each frame with the next id and the bytes reversed, after a frame that is not ours.</summary>
    private const string Mirror = """
        print("ready", flush=True)
        while True:
            got = bus.recv()
            if got is not None:
                bus.send(can.Message(arbitration_id=0x2A5, is_extended_id=False, data=b"\x01"))
                bus.send(can.Message(arbitration_id=got.arbitration_id + 1, is_extended_id=True, data=got.data[::-1]))
        """;

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    private static RunningPeer StartMirror(string open)
    {
        var peer = new RunningPeer(Needs.Python, "-c", $"import can\n{open}\n{Mirror}");
        peer.ReadLine();
        return peer;
    }

    private static RunningPeer SlcanMirror(string port) =>
        StartMirror($"bus = can.Bus(interface='slcan', channel='{port}', bitrate=50000, sleep_after_open=0)");

    private static void Exchange(BusLink link)
    {
        RunningPeer.WaitUntil(() => link.Connected, "the link connected");
        var frame = new CanFrame();
        for (int length = 1; length <= 8; length++)
        {
            byte[] data = [.. Enumerable.Range(0, length).Select(index => (byte)(index * 35))];
            BusFrame.Of(0x1ABCDE00 + length, data).CopyTo(frame);
            Assert.True(link.TrySend(frame));
            Assert.True(link.TryReceive(frame, RunningPeer.Patience));
            Assert.Equal(BusFrame.Of(0x1ABCDE01 + length, [.. data.Reverse()]), BusFrame.Of(frame));
        }
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    [FactNeeds(Needs.PythonCan)]
    public void Slcan_talks_with_python_can_and_comes_back_after_being_unplugged()
    {
        using BusLink link = BusLink.Open(BusAddress.Parse($"slcan:{_folder.PathOf("host")}"), _ => { });
        Assert.Contains("cannot open", Assert.Throws<IOException>(link.RequireConnection).Message);
        for (int plugged = 1; plugged <= 2; plugged++)
        {
            using (var cable = new NullModem(_folder))
            using (SlcanMirror(cable.AdapterEnd))
            {
                Exchange(link);
            }

            RunningPeer.WaitUntil(() => !link.Connected, "the loss was noticed");
            Assert.Equal((plugged, 8 * plugged), (link.Counters.Disconnections, link.Counters.Foreign));
        }
    }

    [FactNeeds(Needs.PythonCan)]
    public void Python_can_takes_our_stand_in_for_an_slcan_adapter()
    {
        using var cable = new NullModem(_folder);
        using RunningPeer mirror = SlcanMirror(cable.HostEnd);
        using BusLink link = BusLink.StandIn(BusAddress.Parse($"slcan:{cable.AdapterEnd}"), _ => { });
        Exchange(link);
    }

    [FactNeeds(Needs.PythonCan)]
    public void Python_can_takes_our_stand_in_for_a_socketcand_server()
    {
        int port = FreePort();
        using BusLink link = BusLink.StandIn(BusAddress.Parse($"socketcand:127.0.0.1:{port}/can0"), _ => { });
        using RunningPeer mirror =
            StartMirror($"bus = can.Bus(interface='socketcand', host='127.0.0.1', port={port}, channel='can0')");
        Exchange(link);
    }

    [Fact]
    public void The_socketcand_client_follows_the_documented_dialogue_and_reconnects()
    {
        using var server = new TcpListener(IPAddress.Loopback, 0);
        server.Start();
        using BusLink link = BusLink.Open(BusAddress.Parse($"socketcand:{server.LocalEndpoint}/can7"), _ => { });
        var frame = new CanFrame();
        for (int visit = 0; visit < 2; visit++)
        {
            using var client = new NetworkStream(server.AcceptSocket(), ownsSocket: true) { ReadTimeout = 60_000 };
            Converse(client, "< hi >", "< open can7 >");
            Converse(client, "< ok >", "< rawmode >");
            Converse(client, "< ok >< frame 000002A5 12.000345 01FF >", "< echo >");
            Assert.True(link.TryReceive(frame, RunningPeer.Patience));
            Assert.True(link.TrySend(frame));
            Converse(client, "< echo >", "< send 000002A5 2 01 FF >");
        }

        static void Converse(Stream client, string said, string expected)
        {
            client.Write(System.Text.Encoding.ASCII.GetBytes(said));
            byte[] answer = new byte[expected.Length];
            client.ReadExactly(answer);
            Assert.Equal(expected, System.Text.Encoding.ASCII.GetString(answer));
        }
    }

    /// <summary>
    /// A Unix socket stands in for the kernel's, which build machines lack; the structs are python-can's.
    /// </summary>
    [FactNeeds(Needs.PythonCan)]
    public void SocketCan_frames_are_laid_out_as_python_can_lays_them_out()
    {
        string path = _folder.PathOf("can0");
        using RunningPeer mirror = StartMirror($"""
            import socket
            from can.interfaces.socketcan.socketcan import build_can_frame, dissect_can_frame
            server = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
            server.bind('{path}')
            server.listen()
            class bus:
                peer = None
                def recv():
                    bus.peer = bus.peer or server.accept()[0]
                    can_id, _, _, data = dissect_can_frame(bus.peer.recv(16))
                    return can.Message(arbitration_id=can_id ^ socket.CAN_EFF_FLAG, data=data)
                def send(message):
                    bus.peer.send(build_can_frame(message))
            """);
        var socket = new Socket(AddressFamily.Unix, SocketType.Seqpacket, ProtocolType.Unspecified);
        socket.Connect(new UnixDomainSocketEndPoint(path));
        using var link = new BusLink(
            BusAddress.Parse("socketcan:can0"), (counters, _) => new SocketCanAdapter(socket, counters), _ => { });
        Exchange(link);
        Assert.Equal(8, link.Counters.Foreign);
    }

    [FactNeeds(Needs.CanUtils)]
    public void A_log_survives_a_trip_through_can_utils()
    {
        var start = new DateTime(2026, 3, 1, 6, 0, 0, DateTimeKind.Utc);
        BusFrame[] frames =
            [BusFrame.Of(5, []), BusFrame.Of(0x1FFFFFFF, [0, 1, 2, 3, 4, 5, 6, 255]), BusFrame.Of(0x800, [9])];
        File.WriteAllLines(
            _folder.PathOf("ours.log"),
            frames.Select((frame, index) => Candump.Format(frame, start.AddSeconds(index * 0.25), "can0")));
        Peer.Run(Needs.CanUtils, "-I", _folder.PathOf("ours.log"), "-O", _folder.PathOf("bus.asc"), "can0");
        Peer.Run("/usr/bin/asc2log", "-I", _folder.PathOf("bus.asc"), "-O", _folder.PathOf("theirs.log"));
        using FileStream theirs = File.OpenRead(_folder.PathOf("theirs.log"));
        var read = Candump.Read(theirs, new BusCounters()).ToList();
        Assert.Equal(frames, read.Select(line => line.Frame));
        Assert.Equal(TimeSpan.FromSeconds(0.5), read[2].Time - read[0].Time);
    }
}
