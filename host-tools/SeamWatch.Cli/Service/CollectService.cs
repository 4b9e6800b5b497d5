using System.Diagnostics;
using Microsoft.Extensions.Hosting.Systemd;
using SeamWatch.Protocol;
using SeamWatch.Surface.Bus;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Service;

/// <summary>Serves live buses in turn, on one thread, until it is told to stop.</summary>
internal sealed class CollectService(Archive archive, Site site, Action<string> report) : IDisposable
{
    private static readonly TimeSpan Rest = TimeSpan.FromMilliseconds(5);
    private static readonly TimeSpan SummaryInterval = TimeSpan.FromHours(1);
    private static readonly ServiceState Alive = new("WATCHDOG=1");

    private readonly List<LiveBus> _buses = [];
    private readonly SystemdNotifier _systemd = new();
    private FrameLog? _log;

    public IEnumerable<string> Summaries => _buses.Select(bus => bus.Summary);

    /// <param name="logPath">A candump log to add every frame to.</param>
    public void Open(IEnumerable<BusAddress> addresses, string? logPath)
    {
        _log = logPath is null ? null : new FrameLog(logPath, report);
        foreach ((int index, BusAddress address) in addresses.Index())
        {
            Action<CanFrame, DateTime>? record = _log is null ? null : (frame, time) => _log.Add(frame, time, index);
            _buses.Add(new LiveBus(address, archive, site, report, record));
        }
    }

    public void Run(CancellationToken stop)
    {
        _systemd.Notify(ServiceState.Ready);
        Stopwatch sinceHeartbeat = Stopwatch.StartNew(), sinceSummary = Stopwatch.StartNew();
        while (!stop.IsCancellationRequested)
        {
            bool behind = false;
            foreach (LiveBus bus in _buses)
            {
                behind |= bus.Turn(DateTime.UtcNow);
            }

            if (!behind)
            {
                Thread.Sleep(Rest);
            }

            if (sinceHeartbeat.Elapsed.TotalSeconds >= 1)
            {
                sinceHeartbeat.Restart();
                _systemd.Notify(Alive);
                _log?.Flush();
            }

            if (sinceSummary.Elapsed >= SummaryInterval)
            {
                sinceSummary.Restart();
                _buses.ForEach(bus => report(bus.Summary));
            }
        }

        _systemd.Notify(ServiceState.Stopping);
        _buses.ForEach(bus => bus.Finish(DateTime.UtcNow));
    }

    public void Dispose()
    {
        _buses.ForEach(bus => bus.Dispose());
        _log?.Dispose();
    }
}
