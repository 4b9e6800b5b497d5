using System.Runtime.ExceptionServices;
using SeamWatch.Analysis.Multiplets;
using SeamWatch.Formats;

namespace SeamWatch.Cli;

/// <summary>Reads files that hold one event each, and settles which of their channels are to be compared.</summary>
internal static class EventFiles
{
    /// <summary>Some three minutes at the fastest rate. Anything longer is a continuous record, not an event.</summary>
    private const int MostSamples = 1_000_000;

    public static List<Trace> Read(string path, Action<string> warn)
    {
        using WaveformFile file = WaveformFile.Open(path, warn);
        return file.Segments.FirstOrDefault(segment => segment.SampleCount > MostSamples) is { } longest
            ? throw new InvalidDataException(
                $"{path}: {longest.Id} has {longest.SampleCount} samples, and an event may have {MostSamples}. "
                + "Cut the events out, or run the record through 'seamwatch replay'.")
            : file.Read(file.Segments);
    }

    /// <summary>
    /// Reads on every core, and keeps only the events. Warnings and faults come in the order of the files.
    /// </summary>
    public static ScreenedEvent[] Screen(string[] paths, Action<string> warn)
    {
        var events = new ScreenedEvent[paths.Length];
        var ids = new ChannelId[paths.Length][];
        var warnings = new List<string>[paths.Length];
        var faults = new Exception?[paths.Length];
        Parallel.For(0, paths.Length, (index, loop) =>
        {
            try
            {
                List<Trace> traces = Read(paths[index], (warnings[index] = []).Add);
                ids[index] = [.. traces.Select(trace => trace.Id).Distinct()];
                events[index] = RecordScreen.Screen(traces.Select(
                    trace => new RawRecord(trace.Id.ToString(), trace.Start, trace.SampleRateHz, trace.Samples)));
            }
            catch (Exception fault)
                when (fault is InvalidDataException or IOException or UnauthorizedAccessException or ArgumentException)
            {
                faults[index] = fault;
                loop.Break();
            }
        });
        if (faults.FirstOrDefault(fault => fault is not null) is { } first)
        {
            ExceptionDispatchInfo.Throw(first);
        }

        warnings.SelectMany(list => list).ToList().ForEach(warn);
        Func<ChannelId, string> key = ChannelKey(ids, warn);
        return [.. events.Zip(ids, (screened, channels) => screened with
        {
            Records = [.. screened.Records.Select(
                record => record with { Channel = key(channels.First(id => id.ToString() == record.Channel)) })],
        })];
    }

    /// <summary>
    /// A channel is compared with the channel of the same codes. Files that are cut by hand often have codes that say
    /// nothing, so lone channels are compared whatever their codes, and so are components where no codes recur.
    /// </summary>
    public static Func<ChannelId, string> ChannelKey(IReadOnlyList<ChannelId[]> files, Action<string> warn)
    {
        int distinct = files.SelectMany(ids => ids).Distinct().Count();
        if (distinct > 1 && files.All(ids => ids.Length == 1))
        {
            warn($"the files name {distinct} channels, one each; they are compared as if they were one.");
            return _ => "";
        }

        if (files.Count > 1 && distinct == files.Sum(ids => ids.Length)
            && files.All(ids => ids.DistinctBy(id => id.Channel).Count() == ids.Length))
        {
            warn("no two files name the same channel, so channels are matched by their last code alone.");
            return id => id.Channel;
        }

        return id => id.ToString();
    }
}
