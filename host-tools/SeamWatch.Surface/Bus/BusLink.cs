using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net.Sockets;
using SeamWatch.Protocol;

namespace SeamWatch.Surface.Bus;

/// <summary>
/// A live bus that never blocks its user and never gives up: two threads move frames between bounded queues and the
/// adapter, and open the adapter again whenever it is lost.
/// </summary>
internal sealed class BusLink : IDisposable
{
    /// <summary>Ten seconds of a saturated 1 Mbit/s bus, to ride out a slow commit.</summary>
    private const int InboxFrames = 65_536;

    /// <summary>Short, so that an acknowledgement does not go stale in the queue.</summary>
    private const int OutboxFrames = 256;

    private static readonly TimeSpan RetryAfter = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(10);

    private readonly BlockingCollection<BusFrame> _inbox = new(InboxFrames);
    private readonly BlockingCollection<BusFrame> _outbox = new(OutboxFrames);
    private readonly CancellationTokenSource _stop = new();
    private readonly Func<BusCounters, CancellationToken, Adapter> _connect;
    private readonly Action<string> _report;
    private readonly Thread _reader;
    private readonly Thread _writer;
    private volatile Adapter? _adapter;
    private volatile string? _fault;
    private volatile Exception? _writeFailure;

    /// <param name="report">Is told, on another thread, when the adapter comes or goes.</param>
    internal BusLink(BusAddress address, Func<BusCounters, CancellationToken, Adapter> connect, Action<string> report)
    {
        (Address, _connect, _report) = (address, connect, report);
        _reader = new Thread(KeepConnected) { IsBackground = true, Name = $"{address} reader" };
        _writer = new Thread(KeepWriting) { IsBackground = true, Name = $"{address} writer" };
        _reader.Start();
        _writer.Start();
    }

    public BusAddress Address { get; }

    public BusCounters Counters { get; } = new();

    public bool Connected => _adapter is not null;

    /// <summary>The host's end of the bus.</summary>
    public static BusLink Open(BusAddress address, Action<string> report) => new(address, address.Kind switch
    {
        BusKind.Slcan => (counters, _) => new SlcanAdapter(address, counters),
        BusKind.SocketCan => (counters, _) => SocketCanAdapter.Open(address, counters),
        BusKind.Socketcand => (counters, stop) => SocketcandAdapter.Connect(address, counters, stop),
        _ => throw new InvalidDataException($"{address} is a recording, and this needs a live bus."),
    }, report);

    /// <summary>The nodes' end: plays the adapter or the server that a host expects to find there.</summary>
    public static BusLink StandIn(BusAddress address, Action<string> report) => address.Kind switch
    {
        BusKind.Slcan => new(address, (counters, _) => new SlcanStandIn(address, counters), report),
        BusKind.Socketcand =>
            new(address, (counters, stop) => SocketcandAdapter.Serve(address, counters, stop), report),
        _ => Open(address, report),
    };

    /// <summary>For a short command, which should fail at once where a service would keep trying.</summary>
    /// <exception cref="IOException">The first attempt to open the adapter failed.</exception>
    public void RequireConnection()
    {
        SpinWait.SpinUntil(() => Connected || _fault is not null);
        if (!Connected)
        {
            throw new IOException($"{Address}: {_fault}");
        }
    }

    public bool TryReceive(CanFrame into, TimeSpan patience = default)
    {
        if (!_inbox.TryTake(out BusFrame frame, patience))
        {
            return false;
        }

        frame.CopyTo(into);
        return true;
    }

    /// <summary>False while the adapter is away or behind.</summary>
    public bool TrySend(CanFrame frame)
    {
        bool queued = Connected && _outbox.TryAdd(BusFrame.Of(frame));
        Counters.Refused += queued ? 0 : 1;
        return queued;
    }

    /// <summary>Gives the frames that are queued a moment to leave, then closes the adapter.</summary>
    public void Dispose()
    {
        _outbox.CompleteAdding();
        _writer.Join(RetryAfter);
        _stop.Cancel();
        _reader.Join();
        _writer.Join();
        _stop.Dispose();
        _inbox.Dispose();
        _outbox.Dispose();
    }

    private static bool IsLoss(Exception failure) => failure is IOException or SocketException or TimeoutException
        or UnauthorizedAccessException or InvalidOperationException or OperationCanceledException;

    private void KeepConnected()
    {
        do
        {
            try
            {
                using Adapter adapter = _connect(Counters, _stop.Token);
                adapter.Prod();
                _writeFailure = null;
                _adapter = adapter;
                _fault = null;
                _report($"{Address}: connected.");
                ReadUntilLost(adapter);
            }
            catch (Exception failure) when (IsLoss(failure))
            {
                OnLoss(failure is OperationCanceledException or TimeoutException
                    ? "it does not answer."
                    : failure.Message);
            }
        }
        while (!_stop.Token.WaitHandle.WaitOne(RetryAfter));
    }

    private void OnLoss(string cause)
    {
        Counters.Disconnections += Connected && !_stop.IsCancellationRequested ? 1 : 0;
        _adapter = null;

        // Said once, not twice a second for as long as the cable is out.
        if (cause != _fault && !_stop.IsCancellationRequested)
        {
            _report($"{Address}: {cause.TrimEnd('.')}. Trying again.");
        }

        _fault = cause;
    }

    private void ReadUntilLost(Adapter adapter)
    {
        var quiet = Stopwatch.StartNew();
        while (_writeFailure is null)
        {
            _stop.Token.ThrowIfCancellationRequested();
            adapter.Read();
            foreach (BusFrame frame in adapter.Arrived)
            {
                // A full inbox holds the reader up. What the adapter then drops is never acknowledged, so
                // it comes again.
                _inbox.Add(frame, _stop.Token);
                Counters.Received++;
                quiet.Restart();
            }

            adapter.Arrived.Clear();
            if (quiet.Elapsed > Silence)
            {
                adapter.Prod();
                quiet.Restart();
            }
        }

        System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(_writeFailure);
    }

    private void KeepWriting()
    {
        foreach (BusFrame frame in _outbox.GetConsumingEnumerable())
        {
            if (_adapter is { } adapter && _writeFailure is null && TryWrite(adapter, frame))
            {
                Counters.Sent++;
            }
            else
            {
                Counters.Unsent++;
            }
        }
    }

    private bool TryWrite(Adapter adapter, BusFrame frame)
    {
        try
        {
            adapter.Write(frame);
            return true;
        }
        catch (Exception failure) when (IsLoss(failure))
        {
            _writeFailure = adapter == _adapter ? failure : null;
            return false;
        }
    }
}
