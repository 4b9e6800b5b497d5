using System.Net;
using System.Net.Sockets;
using System.Text;

namespace SeamWatch.Surface.Bus;

/// <summary>
/// One end of a socketcand connection: the client, or the server for a simulated bus to stand behind.
/// </summary>
internal sealed class SocketcandAdapter : Adapter
{
    private readonly Socket _socket;
    private readonly string _interface;
    private readonly bool _isServer;
    private readonly BusCounters _counters;
    private readonly LineSplitter _splitter;
    private readonly byte[] _buffer = new byte[4096];
    private readonly Lock _writing = new();
    private int _stepsAgreed;
    private int _unansweredEchoes;

    private SocketcandAdapter(Socket socket, BusAddress address, BusCounters counters, bool isServer)
    {
        (_socket, _interface, _counters, _isServer) = (socket, address.Device, counters, isServer);
        _splitter = new LineSplitter(Socketcand.Endings, counters, message => OnMessage(Socketcand.Words(message)));
        socket.NoDelay = true;
        socket.SendTimeout = (int)WritePatience.TotalMilliseconds;
    }

    /// <summary>The interface is opened, and then raw mode is set.</summary>
    private bool InRawMode => _stepsAgreed >= 2;

    public static SocketcandAdapter Connect(BusAddress address, BusCounters counters, CancellationToken stop)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(stop);
        patience.CancelAfter(WritePatience);
        try
        {
            socket.ConnectAsync(address.Host, address.TcpPort, patience.Token).AsTask().GetAwaiter().GetResult();
            return new SocketcandAdapter(socket, address, counters, isServer: false).Agree(patience.Token);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    /// <summary>Waits for one client.</summary>
    public static SocketcandAdapter Serve(BusAddress address, BusCounters counters, CancellationToken stop)
    {
        using var listener = new TcpListener(
            Dns.GetHostAddresses(address.Host).MinBy(host => host.AddressFamily)!, address.TcpPort);
        listener.Start();
        Socket socket = listener.AcceptSocketAsync(stop).AsTask().GetAwaiter().GetResult();
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(stop);
        patience.CancelAfter(WritePatience);
        try
        {
            var server = new SocketcandAdapter(socket, address, counters, isServer: true);
            server.Say("< hi >");
            server.Agree(patience.Token);

            // Some clients take the last reply and a frame behind it for one message.
            stop.WaitHandle.WaitOne(ReadPatience);
            return server;
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    public override void Read()
    {
        if (_socket.Poll(ReadPatience, SelectMode.SelectRead))
        {
            int count = _socket.Receive(_buffer);
            _unansweredEchoes = 0;
            if (count <= 0)
            {
                throw new IOException("the other end closed the connection.");
            }

            _splitter.Feed(_buffer.AsSpan(0, count));
        }
    }

    public override void Write(BusFrame frame) =>
        Say(_isServer ? Socketcand.FormatFrame(frame, DateTime.UtcNow) : Socketcand.FormatSend(frame));

    /// <summary>A cut network cable closes nothing, so only an unanswered echo reveals it.</summary>
    public override void Prod()
    {
        if (!_isServer)
        {
            Say(_unansweredEchoes++ < 3 ? "< echo >" : throw new IOException("the server has stopped answering."));
        }
    }

    public override void Dispose() => _socket.Dispose();

    private SocketcandAdapter Agree(CancellationToken patience)
    {
        while (!InRawMode)
        {
            patience.ThrowIfCancellationRequested();
            Read();
        }

        return this;
    }

    private void OnMessage(string[] words)
    {
        switch (_isServer, words)
        {
            case (false, ["hi"]):
                Say($"< open {_interface} >");
                break;
            case (false, ["ok"]) when !InRawMode:
                if (++_stepsAgreed == 1)
                {
                    Say("< rawmode >");
                }

                break;
            case (false, ["error", .. var cause]) when !InRawMode:
                throw new IOException($"the server refused {_interface}: {string.Join(' ', cause)}");
            case (true, ["open", var name]) when name != _interface:
                Say("< error could not open bus >");
                break;
            case (true, ["open", _] or ["rawmode"]):
                _stepsAgreed++;
                Say("< ok >");
                break;
            case (true, ["echo"]):
                Say("< echo >");
                break;
            default:
                Accept(Socketcand.Parse(words, _counters));
                break;
        }
    }

    private void Say(string message)
    {
        lock (_writing)
        {
            _socket.Send(Encoding.ASCII.GetBytes(message));
        }
    }
}
