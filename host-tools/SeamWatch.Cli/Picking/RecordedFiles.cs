using System.Collections.Concurrent;
using System.CommandLine;
using SeamWatch.Cli.Output;
using SeamWatch.Formats;

namespace SeamWatch.Cli.Picking;

/// <summary>What one file gave: a result for each channel, or the reason why it could not be read.</summary>
internal sealed record FileOutcome<T>(string Path, IReadOnlyList<T> Channels, List<string> Warnings, string? Fault);

/// <summary>Works through the channels of many waveform files on every core.</summary>
internal static class RecordedFiles
{
    /// <summary>The outcomes come in the order of the paths. A bad file does not stop the others.</summary>
    public static IEnumerable<FileOutcome<T>> Map<T>(IEnumerable<string> paths, Func<RecordedChannel, T> work) =>
        InOrder(paths, path => MapFile(path, work));

    /// <summary>Prints rows as the files are done, then the faults. Returns the exit code.</summary>
    public static int List<T>(
        ParseResult call, OutputFormat format, string[] columns, IEnumerable<FileOutcome<T>> files,
        Func<T, IEnumerable<object?[]>> rows)
    {
        List<string> faults = [];
        using IEnumerator<FileOutcome<T>> readable = Readable(call, files, faults).GetEnumerator();
        if (readable.MoveNext())
        {
            Listing.Write(call.Output(), format, columns, Rest().SelectMany(file => file.Channels).SelectMany(rows));
        }

        faults.ForEach(fault => call.Errors().WriteLine($"error: {fault}"));
        return faults.Count == 0 ? 0 : 1;

        IEnumerable<FileOutcome<T>> Rest()
        {
            do
            {
                yield return readable.Current;
            }
            while (readable.MoveNext());
        }
    }

    private static IEnumerable<FileOutcome<T>> Readable<T>(
        ParseResult call, IEnumerable<FileOutcome<T>> files, List<string> faults)
    {
        foreach (FileOutcome<T> file in files)
        {
            file.Warnings.ForEach(call.Warn);
            if (file.Fault is null)
            {
                yield return file;
            }
            else
            {
                faults.Add(file.Fault);
            }
        }
    }

    private static FileOutcome<T> MapFile<T>(string path, Func<RecordedChannel, T> work)
    {
        List<string> warnings = [];
        try
        {
            using var file = WaveformFile.Open(path, warnings.Add);
            List<RecordedChannel> channels = RecordedChannel.In(file, warnings.Add);
            return new(path, channels is [var only] ? [work(only)] : [.. InOrder(channels, work)], warnings, null);
        }
        catch (Exception fault)
            when (Cause(fault) is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            return new(path, [], warnings, Cause(fault).Message);
        }
    }

    private static Exception Cause(Exception fault) =>
        fault is AggregateException many ? many.InnerExceptions[0] : fault;

    /// <summary>Items are handed out one by one, since a channel may be a second long or a week.</summary>
    private static ParallelQuery<TResult> InOrder<TItem, TResult>(
        IEnumerable<TItem> items, Func<TItem, TResult> work) =>
        Partitioner.Create(items, EnumerablePartitionerOptions.NoBuffering)
            .AsParallel().AsOrdered().WithMergeOptions(ParallelMergeOptions.NotBuffered).Select(work);
}
