using SeamWatch.Analysis.Vibration;
using SeamWatch.Formats;

namespace SeamWatch.Cli.Vibration;

/// <summary>One continuous stretch of one channel, and the file that it is from.</summary>
internal sealed record FileTrace(string Path, Trace Trace)
{
    public DateTime End => Trace.TimeAt(Trace.Samples.Length);

    /// <summary>The channel's codes without the last letter, which names the component.</summary>
    public string Instrument => Trace.Id.ToString()[..^1].TrimEnd('.');

    public char Component => char.ToUpperInvariant(Trace.Id.ToString()[^1]);

    public bool Overlaps(FileTrace other) => Trace.Start < other.End && other.Trace.Start < End;

    /// <summary>Both have one rate, and enough samples of the same time.</summary>
    public bool RunsBeside(FileTrace other) => Math.Abs((other.Trace.SampleRateHz / Trace.SampleRateHz) - 1) < 1e-5
        && new[] { End, other.End }.Min() - new[] { Trace.Start, other.Trace.Start }.Max()
            >= TimeSpan.FromSeconds(Stretch.FewestSamples / Trace.SampleRateHz);
}

/// <summary>Two horizontal components of one instrument, for the time that both cover.</summary>
internal sealed record Horizontals(FileTrace First, FileTrace Second)
{
    public DateTime Start => First.Trace.Start > Second.Trace.Start ? First.Trace.Start : Second.Trace.Start;

    public Shaking Measure(bool isAcceleration)
    {
        double rateHz = First.Trace.SampleRateHz;
        double[] Shared(Trace trace) => trace.Samples[(int)Math.Round((Start - trace.Start).TotalSeconds * rateHz)..];
        return isAcceleration
            ? Shaking.OfAcceleration(Shared(First.Trace), Shared(Second.Trace), rateHz)
            : Shaking.OfVelocity(Shared(First.Trace), Shared(Second.Trace), rateHz);
    }
}

/// <summary>Reads the records that `vibration` is given.</summary>
internal static class SurfaceFiles
{
    private const int MostSamples = 1 << 23;

    /// <summary>The last letters of two channels that are horizontal and at right angles.</summary>
    private static readonly string[] Pairs = ["NE", "12", "XY", "RT", "LT"];

    /// <param name="gain">The file's units per SI unit, if given.</param>
    public static IEnumerable<FileTrace> Read(string path, string pattern, double? gain, Action<string> warn)
    {
        using var file = WaveformFile.Open(path, warn);
        Segment[] chosen = file.Matching(pattern);
        if (Array.Find(chosen, segment => segment.SampleCount > MostSamples) is { } longest)
        {
            throw new InvalidDataException(
                $"{path}: {longest.Id} has over {MostSamples} samples. Cut the tremor out first.");
        }

        return file.Read(chosen).Select(trace => new FileTrace(path, gain is double perUnit
            ? trace with { Samples = Array.ConvertAll(trace.Samples, value => value / perUnit), IsCounts = false }
            : trace));
    }

    /// <summary>
    /// A component pairs with its like in its own file, and failing that with the only one that there is in another.
    /// </summary>
    public static IEnumerable<Horizontals> PairsAmong(IEnumerable<FileTrace> traces) =>
        from instrument in traces.GroupBy(each => each.Instrument)
        from first in instrument
        let others = instrument.Where(
            other => Pairs.Contains($"{first.Component}{other.Component}") && other.RunsBeside(first)).ToList()
        from second in others.DistinctBy(other => other.Path).Count() == 1
            ? others
            : others.Where(other => other.Path == first.Path)
        select new Horizontals(first, second);
}
