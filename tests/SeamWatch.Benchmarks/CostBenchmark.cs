using SeamWatch.Benchmarks.Cost;
using SeamWatch.Node.Signal;
using SeamWatch.Protocol;

namespace SeamWatch.Benchmarks;

/// <summary>
/// Counts the IL instructions and calls that the firmware executes. The counts do not depend on the machine.
/// </summary>
internal static class CostBenchmark
{
    /// <summary>The smaller of the two boards' ADC buffers.</summary>
    private const int AdcBufferFrames = 256;

    public static void Run() => CountingContext.Run(Count);

    private static void Count()
    {
        CheckTheCounter();
        Console.WriteLine(
            $"A quiet sample, from the ADC's bytes in blocks of {Workload.BlockFrames} frames (target 60 IL):");
        Workload[] quiet =
            [new(1, 100), new(1, 5000), new(3, 500), new(3, 500) { Padded = true }, new(1, 5000) { Padded = true }];
        foreach (Workload load in quiet)
        {
            (double instructions, double calls) = ChainCost(load, 100_000.0 / load.RateHz);
            int samples = load.Channels * load.RateHz;
            Console.WriteLine($"  {load,-24} {instructions / samples,6:F2} IL {calls / samples,6:F2} calls");
        }

        Console.WriteLine(
            "The whole node for an hour, with timing, records and waveforms (RAM target for 3 x 500 Hz: 64 KiB):");
        Report(new Workload(3, 500, 1, 0.25), 500_000);
        Report(new Workload(3, 500, 1, 0.25) { Padded = true }, 500_000);
        Report(new Workload(1, 5000, 2, 0.03), 700_000);
        Report(new Workload(1, 5000, 2, 0.03) { Padded = true }, 700_000);

        Console.WriteLine(
            "Each board's highest rates: load at a pulse a second, and backlog in frames as a machine starts:");
        (string, int)[] boards = [("ESP32", NodeBudget.Esp32IlPerSecond), ("STM32", NodeBudget.Stm32IlPerSecond)];
        foreach ((string board, int speed) in boards)
        {
            for (int channels = 1; channels <= SampleLayout.MaxChannels; channels++)
            {
                int rateHz = NodeBudget.HighestRateHz(speed, channels);
                var load = new Workload(channels, rateHz, 1, 150.0 / rateHz) { Padded = board == "ESP32" };
                var pulsing = new CountedNode(load, 60, waveforms: false);
                var drowned =
                    new CountedNode(load with { PulsesPerSecond = 0, MachineFromSeconds = 30 }, 30, waveforms: false);
                Console.WriteLine($"  {board} {channels} x {rateHz,4} Hz {pulsing.IlPerSecond / speed,5:P0} "
                    + $"{drowned.WorstBacklogFrames(speed),6:F0} of {drowned.BacklogLimitFrames}");
            }
        }
    }

    /// <summary>A method with no branch executes each of its instructions once.</summary>
    private static void CheckTheCounter()
    {
        using var module =
            Mono.Cecil.ModuleDefinition.ReadModule(Path.Combine(AppContext.BaseDirectory, "SeamWatch.Protocol.dll"));
        int expected = module.GetType(typeof(CanFrame).FullName).Methods
            .Single(method => method.Name == nameof(CanFrame.CopyFrom))
            .Body.Instructions.Count;
        var frame = new CanFrame();
        IlCounter.On = true;
        frame.CopyFrom(frame);
        IlCounter.On = false;
        if ((IlCounter.Instructions, IlCounter.Calls) != (expected, 1))
        {
            throw new InvalidOperationException(
                $"The counter gives {IlCounter.Instructions} for a method of {expected} instructions.");
        }
    }

    private static (double Instructions, double Calls) ChainCost(Workload load, double seconds)
    {
        byte[] raw = load.Record(seconds);
        var chain = new SignalChain(load.Layout, DetectorSettings.ForRate(load.RateHz));
        int blockBytes = Workload.BlockFrames * load.Layout.FrameBytes;
        IlCounter.Reset();
        IlCounter.On = true;
        for (int offset = 0; offset < raw.Length; offset += blockBytes)
        {
            chain.Push(raw, offset, Workload.BlockFrames);
            while (chain.Poll())
            {
            }
        }

        IlCounter.On = false;
        return (IlCounter.Instructions / seconds, IlCounter.Calls / seconds);
    }

    private static void Report(Workload load, int target)
    {
        var node = new CountedNode(load, 3600, waveforms: true);
        Console.WriteLine($"  {load}: {node.Outcome}");
        Console.WriteLine(
            $"    {node.IlPerSecond:N0} IL a second (target {target:N0}) and {node.CallsPerSecond:N0} calls; "
            + $"{new CountedNode(load, 60, waveforms: false).IlPerSecond:N0} IL without waveforms");
        Console.WriteLine(
            $"    longest call {node.LongestCall:N0} IL (target {AdcBufferFrames / 2 * 1e6 / load.RateHz:N0}); "
            + $"{node.Allocations} allocations; RAM {node.HeapBytes / 1024.0:F1} KiB");
        Console.WriteLine($"    {node.BusiestIlPerSecond:N0} IL a second in the busiest minute");
        if (!load.Padded)
        {
            Console.WriteLine(
                string.Concat(node.Profile.Take(16).Select(row => $"      {row.IlPerSecond,9:N0} {row.Method}\n")));
        }
    }
}
