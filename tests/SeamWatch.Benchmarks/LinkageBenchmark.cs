using System.Diagnostics;
using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using SeamWatch.Analysis.Multiplets;

namespace SeamWatch.Benchmarks;

/// <summary>
/// Leśniak's distances and single linkage beside SciPy's, and the memory of both methods on a large set.
/// </summary>
internal static class LinkageBenchmark
{
    private const int RudnaMonth = 2687, Large = 27_000, Repeats = 15;

    /// <summary>
    /// SciPy is given the features already scaled, so that it needs one pdist and not three. It uses one core.
    /// </summary>
    private const string Script = """
        import sys, time, timeit, numpy
        from scipy.cluster.hierarchy import linkage
        from scipy.spatial.distance import pdist
        rows = numpy.fromfile(sys.argv[1], numpy.float32).reshape(-1, 64).astype(float)
        run = lambda: linkage(pdist(rows, 'cityblock'), 'single')
        seconds = min(timeit.repeat(run, timer=time.process_time, number=1, repeat=int(sys.argv[2])))
        print(seconds * 1000, run()[:, 2].sum())
        """;

    public static void Run()
    {
        Console.WriteLine($"{Environment.ProcessorCount} cores, {Vector<float>.Count} SIMD lanes");
        float[][] rows = EnvelopeFeatures.Of([.. Events(RudnaMonth).SelectMany(item => item.Records)]);
        double ours = Fastest(() => SingleLinkage.Of(rows)), scaling = Fastest(() => EnvelopeFeatures.Scaled(rows));
        Console.WriteLine($"{rows.Length} events: distances and linkage {ours:F1} ms, heights sum to "
            + $"{SingleLinkage.Of(rows).Sum(merge => (double)merge.Distance):F4}; "
            + $"scaling the features beforehand {scaling:F1} ms");
        Console.WriteLine(
            $"  on all cores together, {CpuMilliseconds(() => SingleLinkage.Of(rows)):F1} ms of processor time");
        BesideSciPy(rows, ours);

        var clock = Stopwatch.StartNew();
        ScreenedEvent[] events = Events(Large);
        Console.WriteLine($"{Large} events of 1000 samples: made and screened in {clock.Elapsed.TotalSeconds:F1} s");
        foreach ((string name, Func<List<int[]>> group) in new (string, Func<List<int[]>>)[]
        {
            ("paper", () => PaperMethod.Group(events)), ("coherent", () => CoherentMethod.Group(events)),
        })
        {
            clock.Restart();
            Console.WriteLine($"  {name}: {group().Count} groups in {clock.Elapsed.TotalSeconds:F1} s; "
                + $"the process's peak is {Process.GetCurrentProcess().PeakWorkingSet64 >> 20} MB (target under 1000)");
        }
    }

    private static void BesideSciPy(float[][] rows, double ourMilliseconds)
    {
        if (!Directory.Exists("/usr/lib/python3/dist-packages/scipy"))
        {
            Console.WriteLine("SciPy is not installed (python3-scipy).");
            return;
        }

        using var folder = new ScratchFolder();
        File.WriteAllBytes(folder.PathOf("rows"), MemoryMarshal.AsBytes<float>([.. rows.SelectMany(row => row)]));
        double[] said = [.. Peer.Run("/usr/bin/python3", "-c", Script, folder.PathOf("rows"), $"{Repeats}").Split(' ')
            .Select(word => double.Parse(word, CultureInfo.InvariantCulture))];
        Console.WriteLine($"SciPy: {said[0]:F1} ms, heights sum to {said[1]:F4}; "
            + $"we are {said[0] / ourMilliseconds:F1} times faster (target 5)");
    }

    private static double Fastest(Action work) => Enumerable.Range(0, Repeats).Min(_ =>
    {
        var clock = Stopwatch.StartNew();
        work();
        return clock.Elapsed.TotalMilliseconds;
    });

    private static double CpuMilliseconds(Action work) => Enumerable.Range(0, Repeats).Min(_ =>
    {
        TimeSpan before = Environment.CpuUsage.TotalTime;
        work();
        return (Environment.CpuUsage.TotalTime - before).TotalMilliseconds;
    });

    /// <summary>Half of them in families of ten: a P and an S burst of ringing noise, under noise of its own.</summary>
    private static ScreenedEvent[] Events(int count) =>
        [.. Enumerable.Range(0, count).AsParallel().AsOrdered().Select(index =>
    {
        Random source = new(index % 2 == 0 ? index / 20 : count + index), noise = new((2 * count) + index);
        double cosine = Math.Cos(0.4 + source.NextDouble()), lag = source.Next(30, 150), decay = source.Next(20, 70),
            last = 0, older = 0;
        double Burst(double since) => since > 0 ? Math.Exp(-since / decay) : 0;
        int onset = noise.Next(200, 300);
        double[] samples = new double[1000];
        for (int at = 0; at < samples.Length; at++)
        {
            double push = at > onset
                ? (source.NextDouble() - 0.5) * (Burst(at - onset) + (3 * Burst(at - onset - lag))) : 0;
            (last, older) = (push + (1.6 * cosine * last) - (0.64 * older), last);
            samples[at] = last + (0.1 * noise.NextDouble());
        }

        return RecordScreen.Screen([new RawRecord("Z", DateTime.UnixEpoch, 500, samples)]);
    })];
}
