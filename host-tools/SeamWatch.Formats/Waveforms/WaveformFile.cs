namespace SeamWatch.Formats;

/// <summary>
/// A miniSEED, SAC or CSV file, told apart by content. Opening it makes an index of its segments; their samples are
/// read on demand, by any number of readers at once.
/// </summary>
internal sealed class WaveformFile : IDisposable
{
    public const long LargestBytes = 16L << 30;
    public const int MostSegments = 1_000_000;
    public const int MostSamplesReadWhole = 100_000_000;

    private readonly FileStream _samples;

    /// <param name="samples">The file itself or, for text, a temporary file of its samples.</param>
    private WaveformFile(string name, FileStream samples, IEnumerable<Segment> segments)
    {
        (Name, _samples) = (name, samples);
        Segments =
            [.. segments.GroupBy(segment => segment.Id).SelectMany(channel => channel.OrderBy(each => each.Start))];
    }

    /// <summary>The path as it was given.</summary>
    public string Name { get; }

    /// <summary>
    /// Channels in the file's order, each in order of time. Never empty. Those of one channel may overlap.
    /// </summary>
    public IReadOnlyList<Segment> Segments { get; }

    /// <param name="warn">Told of what is left out or suspect, such as a last record that is cut short.</param>
    public static WaveformFile Open(string path, Action<string> warn)
    {
        FileStream file = InputFile.Open(path, LargestBytes);
        try
        {
            WaveformFile opened = Index(file, path, cause => warn($"{path}: {cause}"));
            opened.WarnOfOverlaps(warn);
            return opened;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>Every segment, in memory.</summary>
    public static List<Trace> Read(string path, Action<string> warn)
    {
        using WaveformFile file = Open(path, warn);
        return file.Read(file.Segments);
    }

    public List<Trace> Read(IReadOnlyList<Segment> segments) =>
        segments.Sum(segment => segment.SampleCount) is var samples and > MostSamplesReadWhole
            ? throw new InvalidDataException(
                $"{Name}: it has {samples} samples, and at most {MostSamplesReadWhole} are read whole. Split it.")
            : [.. segments.Select(ReadWhole)];

    public SegmentReader OpenReader(Segment segment) => new(new FileWindow(_samples, Name), segment);

    /// <summary>Costs a pass over the segment.</summary>
    public SampleRange Measure(Segment segment)
    {
        SegmentReader reader = OpenReader(segment);
        SampleRange range = default;
        while (reader.Take(int.MaxValue) is { IsEmpty: false } samples)
        {
            range = range.With(SampleRange.Of(samples));
        }

        return range;
    }

    public void Dispose() => _samples.Dispose();

    private static WaveformFile Index(FileStream file, string path, Action<string> warn)
    {
        byte[] head = InputFile.Head(file, SacText.HeadBytes);
        if (RecordHeader.StartsRecord(head))
        {
            return new WaveformFile(path, file, MiniSeedIndex.Read(new FileWindow(file, path), warn));
        }

        if (SacHeader.IsBigEndian(head) is bool bigEndian)
        {
            return new WaveformFile(path, file, [SacReader.Read(new FileWindow(file, path), bigEndian, path, warn)]);
        }

        if (TextFile.IsBinary(head))
        {
            throw new InvalidDataException(
                $"{path}: this is not miniSEED, SAC or CSV, or its first header is damaged.");
        }

        FileStream samples = InputFile.Scratch();
        try
        {
            using (file)
            {
                return file.Length > Table.LargestBytes
                    ? throw InputFile.TooLarge(path, Table.LargestBytes)
                    : new WaveformFile(path, samples, SacText.Matches(head)
                        ? [SacText.Read(file, samples, path)]
                        : WaveformCsvReader.Read(file, samples, path, warn));
            }
        }
        catch
        {
            samples.Dispose();
            throw;
        }
    }

    private Trace ReadWhole(Segment segment)
    {
        double[] samples = new double[segment.SampleCount];
        OpenReader(segment).Read(samples);
        return new Trace(segment.Id, segment.Start, segment.SampleRateHz, samples, segment.IsCounts);
    }

    private void WarnOfOverlaps(Action<string> warn)
    {
        IEnumerable<Segment> overlapping = Segments.Zip(Segments.Skip(1))
            .Where(pair => pair.First.Id == pair.Second.Id
                && pair.Second.Start < pair.First.TimeAt(pair.First.SampleCount - 0.5))
            .Select(pair => pair.Second);
        foreach (Segment first in overlapping.DistinctBy(segment => segment.Id))
        {
            warn($"{Name}: {first.Id} has segments that overlap, first at {Cells.Time(first.Start)}.");
        }
    }
}
