using System.Diagnostics;
using SeamWatch.Protocol;
using SeamWatch.Simulation;
using SeamWatch.Simulation.Mine;
using SeamWatch.Surface.Bus;

namespace SeamWatch.Cli.Virtual;

/// <summary>
/// Runs a simulated site behind a real port. The mine may run fast; the link's timers keep real time.
/// </summary>
internal static class AdapterRun
{
    private const int FastestBitRate = 1_000_000;

    /// <summary>A host asks for waveforms some seconds after their detections.</summary>
    private static readonly TimeSpan QuietBeforeLeaving = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan LongestLinger = TimeSpan.FromSeconds(8);
    private static readonly TimeSpan ShortestTurn = TimeSpan.FromMilliseconds(20);

    /// <returns>Whether everything was acknowledged before a stop was asked for.</returns>
    public static bool Run(
        SimulatedSite site, BusLink link, TimeSpan duration,
        double speed, Action<string> report, CancellationToken stop)
    {
        var clock = Stopwatch.StartNew();
        TimeSpan sampled = TimeSpan.Zero, askedAt = TimeSpan.Zero;
        var bus = new VirtualBus(
            (int)Math.Min(FastestBitRate, link.Address.BitRate * Math.Max(1, speed)), DateTime.UnixEpoch);
        bus.Attach(frame => link.TryReceive(frame), (frame, _) => link.TrySend(frame));
        bus.Carried +=
            (frame, _) => askedAt = FrameId.KindOf(frame.Id) == MessageKind.Command ? clock.Elapsed : askedAt;
        foreach (MineNode node in site.Nodes)
        {
            bus.Attach(node.Virtual);
        }

        void RunWhile(Func<bool> going)
        {
            while (!stop.IsCancellationRequested && going())
            {
                site.Poll(clock.Elapsed);
                bus.RunUntil(DateTime.UnixEpoch + clock.Elapsed);
                Thread.Sleep(2);
            }
        }

        RunWhile(() =>
        {
            TimeSpan due =
                clock.Elapsed.TotalSeconds * speed >= duration.TotalSeconds ? duration : clock.Elapsed * speed;
            if ((due - sampled).TotalSeconds >= ShortestTurn.TotalSeconds * Math.Min(speed, 100) || due == duration)
            {
                sampled = due - sampled > VirtualNetwork.Lead ? sampled + VirtualNetwork.Lead : due;
                site.SampleUntil(sampled);
            }

            return sampled < duration;
        });
        site.Finish();
        long backlog = site.Nodes.Sum(node => node.Virtual.Node.Outbox.Backlog);
        report($"the mine has stopped; waiting for {backlog} records to be acknowledged.");
        RunWhile(() => !site.Drained);
        TimeSpan drainedAt = askedAt = clock.Elapsed;
        RunWhile(() => clock.Elapsed - askedAt < QuietBeforeLeaving && clock.Elapsed - drainedAt < LongestLinger);
        return site.Drained && sampled == duration;
    }
}
