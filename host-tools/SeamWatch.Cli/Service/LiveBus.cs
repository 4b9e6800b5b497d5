using SeamWatch.Protocol;
using SeamWatch.Surface.Bus;
using SeamWatch.Surface.Collection;
using SeamWatch.Surface.Field;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Service;

/// <summary>One of collect's buses: its adapter, its collector, and the way in for field commands.</summary>
internal sealed class LiveBus : IDisposable
{
    /// <summary>So that one flooded bus cannot starve the others.</summary>
    private const int MostFramesATurn = 4096;

    private readonly CommandRelay _relay;
    private readonly BusLink _link;
    private readonly Collector _collector;
    private readonly Action<CanFrame, DateTime>? _log;
    private readonly CanFrame _frame = new();

    /// <param name="log">Is shown every frame, in both directions.</param>
    public LiveBus(
        BusAddress address, Archive archive, Site site, Action<string> report, Action<CanFrame, DateTime>? log)
    {
        _collector = new Collector(archive, site, new CollectorOptions
        {
            BusName = address.ToString(),
            BitsPerSecond = address.BitRate,
            Report = report,
        });
        _relay = CommandRelay.Listen(address);
        _link = BusLink.Open(address, report);
        _log = log;
    }

    public string Summary => $"{_link.Address}: {_collector.Counters}; {_link.Counters}.";

    /// <returns>Whether frames are still waiting.</returns>
    public bool Turn(DateTime now)
    {
        int taken = 0;
        for (; taken < MostFramesATurn && _link.TryReceive(_frame); taken++)
        {
            _log?.Invoke(_frame, now);
            _relay.Forward(_frame);
            _collector.Receive(_frame, now);
        }

        _relay.Poll(_collector, now);
        _collector.Poll(now);
        Send(now);
        return taken == MostFramesATurn;
    }

    /// <summary>Commits and acknowledges what has come.</summary>
    public void Finish(DateTime now)
    {
        _collector.Commit();
        Send(now);
    }

    public void Dispose()
    {
        _link.Dispose();
        _relay.Dispose();
    }

    private void Send(DateTime now)
    {
        while (_collector.TryNextFrame(_frame))
        {
            if (_link.TrySend(_frame))
            {
                _log?.Invoke(_frame, now);
            }
        }
    }
}
