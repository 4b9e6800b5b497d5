namespace SeamWatch.Benchmarks.Cost;

/// <summary>
/// What instrumented firmware reports to. It is public because that code, unlike its source, calls it.
/// </summary>
public static class IlCounter
{
    internal static string[] Methods { get; private set; } = [];

    internal static long[] InstructionsByMethod { get; private set; } = [];

    /// <summary>Off while the host, which shares the protocol's assembly, is at work.</summary>
    internal static bool On { get; set; }

    internal static long Instructions { get; private set; }

    internal static long Calls { get; private set; }

    internal static long Allocations { get; private set; }

    /// <summary>Called at the head of every basic block, with what the block holds.</summary>
    public static void Enter(int method, int instructions, int calls, int allocations)
    {
        if (On)
        {
            InstructionsByMethod[method] += instructions;
            Instructions += instructions;
            Calls += calls;
            Allocations += allocations;
        }
    }

    public static void Name(string[] methods)
    {
        Methods = methods;
        Reset();
    }

    internal static void Reset()
    {
        InstructionsByMethod = new long[Methods.Length];
        Instructions = Calls = Allocations = 0;
    }
}
