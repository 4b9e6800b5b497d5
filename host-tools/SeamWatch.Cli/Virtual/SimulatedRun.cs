using SeamWatch.Simulation.Mine;

namespace SeamWatch.Cli.Virtual;

/// <summary>Runs a simulated site on a virtual network, as fast as the machine goes.</summary>
internal static class SimulatedRun
{
    private static readonly TimeSpan Stretch = TimeSpan.FromMinutes(5);

    /// <param name="onStretch">Is called with the time done, each time that a stretch has been committed.</param>
    public static void Run(SimulatedSite site, VirtualNetwork network, TimeSpan duration, Action<TimeSpan> onStretch)
    {
        foreach (MineNode node in site.Nodes)
        {
            network.Bus.Attach(node.Virtual);
        }

        TimeSpan sampled = TimeSpan.Zero;
        while (network.Elapsed < duration)
        {
            TimeSpan end = Earlier(network.Elapsed + Stretch, duration);
            network.Run(() =>
            {
                if (sampled < network.Elapsed)
                {
                    sampled = Earlier(sampled + VirtualNetwork.Lead, duration);
                    site.SampleUntil(sampled);
                }

                site.Poll(network.Elapsed);
                return network.Elapsed < end;
            });
            onStretch(end);
        }

        site.Finish();
        network.Drain(() =>
        {
            site.Poll(network.Elapsed);
            return site.Drained;
        });
    }

    private static TimeSpan Earlier(TimeSpan a, TimeSpan b) => a < b ? a : b;
}
