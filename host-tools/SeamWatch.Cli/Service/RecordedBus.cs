using SeamWatch.Protocol;
using SeamWatch.Surface.Bus;
using SeamWatch.Surface.Collection;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Service;

/// <summary>Collects from a candump log, on the log's own clock.</summary>
internal static class RecordedBus
{
    /// <summary>A log can be read again, so there is no need to wait for the disk more often.</summary>
    private const int FramesATransaction = 20_000;

    /// <returns>A summary.</returns>
    public static string Collect(
        BusAddress address, Archive archive, Site site, Action<string> report, CancellationToken stop)
    {
        var counters = new BusCounters();
        var collector = new Collector(archive, site,
            new CollectorOptions { BusName = address.ToString(), ListenOnly = true, Report = report });
        var frame = new CanFrame();
        using FileStream log = File.OpenRead(address.Device);
        foreach ((BusFrame Frame, DateTime Time)[] lines in Candump.Read(log, counters).Chunk(FramesATransaction))
        {
            archive.Write(() =>
            {
                foreach ((BusFrame logged, DateTime time) in lines)
                {
                    collector.Poll(time);
                    while (collector.TryNextFrame(frame))
                    {
                        // Nobody is there to hear it.
                    }

                    logged.CopyTo(frame);
                    collector.Receive(frame, time);
                }

                collector.Commit();
                RequireStored();
            });
            if (stop.IsCancellationRequested)
            {
                break;
            }
        }

        collector.Finish();
        RequireStored();
        return counters.Received + counters.Foreign + counters.Errors == 0 && counters.Unreadable > 0
            ? throw new InvalidDataException($"{address.Device}: no line of this is in the format of candump -l.")
            : $"{address}: {collector.Counters}; {counters}.";

        void RequireStored()
        {
            if (collector.Counters.FailedCommits > 0)
            {
                throw new IOException($"{archive.Path} could not take all of {address.Device}. Collect it again.");
            }
        }
    }
}
