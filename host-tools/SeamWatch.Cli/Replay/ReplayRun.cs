using SeamWatch.Cli.Virtual;
using SeamWatch.Surface;
using SeamWatch.Surface.Collection;
using SeamWatch.Surface.Processing;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Replay;

/// <summary>Plays stations side by side through a virtual bus into the collector, and processes what arrives.</summary>
internal static class ReplayRun
{
    /// <summary>The recordings pause while more are waiting, so that no node has to shed one.</summary>
    private const int MostWaveformsWaiting = 50;

    /// <summary>Processing a stretch at a time keeps memory flat.</summary>
    private static readonly TimeSpan Stretch = TimeSpan.FromMinutes(10);

    public static CollectorCounters Run(
        Archive archive, Site site, ReplayedStation[] stations,
        TimeRange span, Action<double> progress, Action<string> warn)
    {
        var network = new VirtualNetwork(archive, site, span.From, new CollectorOptions
        {
            BusName = "replay",
            BitsPerSecond = 1_000_000,
            AllWaveforms = true,
            Report = warn,
        });
        Array.ForEach(
            stations, station => network.Bus.Attach(station.TryNextFrame, (frame, _) => station.Receive(frame)));

        void Poll() => Array.ForEach(stations, station => station.Poll(network.Elapsed));
        DateTime? Next() => stations.Min(station => station.NextTime);
        TimeSpan nextTurn = TimeSpan.Zero;
        while (Next() is { } from)
        {
            network.Run(() =>
            {
                if (network.Elapsed >= nextTurn && network.Collector.WaveformsWaiting <= MostWaveformsWaiting
                    && Next() + VirtualNetwork.Lead is { } until)
                {
                    nextTurn = network.Elapsed + VirtualNetwork.Lead;
                    Parallel.ForEach(stations, station => station.PlayUntil(until, network.Elapsed));
                    progress(Math.Min(1, (until - span.From) / (span.To - span.From)));
                }

                Poll();
                return Next() < from + Stretch;
            });
            if (Next() is null)
            {
                network.Drain(() =>
                {
                    Poll();
                    return stations.All(station => station.Drained);
                });
            }

            Processor.CatchUp(archive, site);
        }

        return network.Collector.Counters;
    }
}
