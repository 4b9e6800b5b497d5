using SeamWatch.Drivers;

namespace SeamWatch.Simulation.Chips;

/// <summary>
/// True time on a simulated board. It passes only when the firmware sleeps or calls a port, and the chip models catch
/// up with it whenever they are touched.
/// </summary>
internal sealed class BoardClock : IClock
{
    /// <summary>What the interpreter takes to reach a port: an estimate.</summary>
    private const double CallSeconds = 100e-6;

    public double Seconds { get; private set; }

    public long UptimeMilliseconds => (long)(Seconds * 1000);

    /// <summary>Asked before each call of a port: how long the garbage collector stops the firmware there.</summary>
    public Func<double>? Pause { get; set; }

    public void Sleep(int milliseconds) => Advance(milliseconds / 1000.0);

    public void Advance(double seconds) => Seconds += Math.Max(0, seconds);

    public void Call() => Advance(CallSeconds + (Pause?.Invoke() ?? 0));
}
