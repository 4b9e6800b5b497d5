using SeamWatch.Simulation;
using SeamWatch.Surface.Collection;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Virtual;

/// <summary>The real collector on a virtual bus, run in steps of simulated time.</summary>
internal sealed class VirtualNetwork
{
    public static readonly TimeSpan Step = TimeSpan.FromMilliseconds(500);

    /// <summary>
    /// Nodes sample this much at once, ahead of the bus: a thread's turn must be long to be worth handing out.
    /// </summary>
    public static readonly TimeSpan Lead = TimeSpan.FromSeconds(10);

    /// <summary>Of bus time. Hours of backlog drain in less.</summary>
    private static readonly TimeSpan LongestDrain = TimeSpan.FromHours(1);

    private readonly Archive _archive;
    private readonly DateTime _start;

    public VirtualNetwork(Archive archive, Site site, DateTime start, CollectorOptions options)
    {
        (_archive, _start) = (archive, start);
        Collector = new Collector(archive, site, options);
        Bus = new VirtualBus(options.BitsPerSecond, start);
        Bus.Attach(Collector.TryNextFrame, Collector.Receive);
    }

    public Collector Collector { get; }

    public VirtualBus Bus { get; }

    /// <summary>On the bus's clock.</summary>
    public TimeSpan Elapsed { get; private set; }

    /// <summary>Takes steps, in one transaction since no power can fail here.</summary>
    /// <param name="advanceNodes">Brings the nodes up to <see cref="Elapsed"/>, and says whether to go on.</param>
    public void Run(Func<bool> advanceNodes) => _archive.Write(() =>
    {
        for (bool more = true; more;)
        {
            Elapsed += Step;
            more = advanceNodes();
            Bus.RunUntil(_start + Elapsed);
            Collector.Poll(_start + Elapsed);
            if (Collector.StorageFault is { } fault)
            {
                throw new IOException($"{_archive.Path}: {fault}");
            }
        }
    });

    /// <summary>Runs the bus until nothing is left to send.</summary>
    /// <param name="pollNodes">Says whether all of the nodes' records are acknowledged.</param>
    public void Drain(Func<bool> pollNodes)
    {
        TimeSpan limit = Elapsed + LongestDrain;
        Run(() => !(pollNodes() && Collector.Idle)
            && (Elapsed < limit ? true : throw new IOException("the virtual nodes could not deliver their records.")));
    }
}
