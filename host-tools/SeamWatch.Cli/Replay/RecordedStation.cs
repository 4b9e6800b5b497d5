using SeamWatch.Formats;
using SeamWatch.Node.Signal;

namespace SeamWatch.Cli.Replay;

/// <summary>A segment, and the open file that holds it.</summary>
internal sealed record Recording(WaveformFile File, Segment Segment);

/// <summary>
/// A stretch that all of a station's channels recorded, with each channel's first sample in its segment.
/// </summary>
internal sealed record Run(
    DateTime Start, long Frames, IReadOnlyList<(Recording Recording, long FirstSample)> Channels);

/// <summary>
/// One station's recordings as a node would have had them: up to four channels at one rate, sampled together.
/// Whatever does not fit that is left out with a warning.
/// </summary>
internal sealed class RecordedStation
{
    private const int MostChannels = 4;

    private readonly double _fileRateHz;

    public RecordedStation(StationRow row, IEnumerable<Recording> recordings, Action<string> warn)
    {
        Row = row;

        // Two rates this close are one rate, written with different rounding.
        List<Recording[]> offered = [.. recordings
            .GroupBy(each =>
                (each.Segment.Id.Location, each.Segment.Id.Channel, Rate: (float)each.Segment.SampleRateHz))
            .Select(channel => channel.OrderBy(each => each.Segment.Start).ToArray())];
        double longest = offered.Max(Seconds);
        List<Recording[]> usable = [.. offered.Where(channel => Seconds(channel) >= longest / 2)];
        _fileRateHz = usable.Max(channel => channel[0].Segment.SampleRateHz);
        SamplesPerFrame = (int)Math.Ceiling(Math.Round(_fileRateHz) / DetectorSettings.MaxRateHz);
        Channels = [.. usable.Where(channel => (float)channel[0].Segment.SampleRateHz == (float)_fileRateHz)
            .OrderBy(channel => channel[0].Segment.Id.Location, StringComparer.Ordinal)
            .ThenBy(channel => channel[0].Segment.Id.Channel, StringComparer.Ordinal)
            .Take(MostChannels)];
        foreach (Segment left in offered.Except(Channels).Select(channel => channel[0].Segment))
        {
            warn($"{left.Id} at {left.SampleRateHz} Hz is left out: a node takes up to {MostChannels} channels, "
                + "of one rate and over one stretch of time.");
        }

        if (SamplesPerFrame > 1)
        {
            warn($"{row.Name}: no node runs at {_fileRateHz:G6} Hz, "
                + $"so its samples are averaged down to {RateHz:G6} Hz.");
        }

        Runs = FindRuns();
        double unused = Channels.Max(Seconds) - (Runs.Sum(run => run.Frames) / RateHz);
        if (unused >= 1)
        {
            warn($"{row.Name}: {unused:0} s are left out, being repeated or not recorded on all of its channels.");
        }
    }

    public StationRow Row { get; }

    /// <summary>The node's rate.</summary>
    public double RateHz => _fileRateHz / SamplesPerFrame;

    /// <summary>
    /// How many of a file's samples are averaged into one. A sharper filter would ring ahead of each onset.
    /// </summary>
    public int SamplesPerFrame { get; }

    /// <summary>Each channel's segments in order of time.</summary>
    public IReadOnlyList<Recording[]> Channels { get; }

    /// <summary>In order of time, and none overlapping another.</summary>
    public IReadOnlyList<Run> Runs { get; }

    public DateTime EndOf(Run run) =>
        run.Start.AddTicks((long)Math.Round(run.Frames * TimeSpan.TicksPerSecond / RateHz));

    private static double Seconds(Recording[] channel) =>
        channel.Sum(each => (each.Segment.End - each.Segment.Start).TotalSeconds);

    private List<Run> FindRuns()
    {
        List<Run> runs = [];
        int[] next = new int[Channels.Count];
        DateTime done = DateTime.MinValue;
        Recording[] Current() =>
            [.. Channels.Select((channel, index) => channel.ElementAtOrDefault(next[index])).OfType<Recording>()];
        for (Recording[] current = Current(); current.Length == Channels.Count; current = Current())
        {
            DateTime from = current.Select(each => each.Segment.Start).Append(done).Max();
            (Recording Recording, long First)[] parts = [.. current.Select(each =>
                (each, (long)Math.Round((from - each.Segment.Start).TotalSeconds * _fileRateHz)))];
            long[] left = [.. parts.Select(part => part.Recording.Segment.SampleCount - part.First)];
            if (left.Min() >= SamplesPerFrame)
            {
                // A mean belongs at the middle of its samples.
                DateTime start = current[0].Segment.TimeAt(parts[0].First + ((SamplesPerFrame - 1) / 2.0));
                runs.Add(new Run(start, left.Min() / SamplesPerFrame, parts));
                done = EndOf(runs[^1]);
            }

            next[Array.IndexOf(left, left.Min())]++;
        }

        return runs;
    }
}
