using SeamWatch.Drivers;

namespace SeamWatch.Simulation.Chips;

/// <summary>A pin whose interrupt stamps each rising edge with the STM32's uptime, which ticks every 100 µs.</summary>
internal sealed class StampedPin : IEdgeStamps
{
    private readonly Queue<long> _stamps = new();

    /// <summary>How fast the processor's own crystal runs.</summary>
    public double ProcessorPpm { get; init; } = -30;

    public void Rise(double seconds) => _stamps.Enqueue((long)(seconds * (1 + (ProcessorPpm * 1e-6)) * 1e4) * 1000);

    public bool TryTake(out long uptimeTicks) => _stamps.TryDequeue(out uptimeTicks);
}
