using SeamWatch.Formats;

namespace SeamWatch.Cli.Replay;

/// <summary>A segment, and the open file that holds it.</summary>
internal sealed record Recording(WaveformFile File, Segment Segment);

/// <summary>A stretch that all of a station's channels recorded, with each channel's first sample in its segment.</summary>
internal sealed record Run(DateTime Start, long Frames, IReadOnlyList<(Recording Recording, long FirstSample)> Channels);

/// <summary>
/// One station's recordings as a node would have had them: up to four channels at one rate, sampled together.
/// Whatever does not fit that is left out with a warning.
/// </summary>
internal sealed class RecordedStation
{
    private const int MostChannels = 4;

    public RecordedStation(StationRow row, IEnumerable<Recording> recordings, Action<string> warn)
    {
        Row = row;

        // Two rates this close are one rate, written with different rounding.
        List<Recording[]> offered = [.. recordings
            .GroupBy(each => (each.Segment.Id.Location, each.Segment.Id.Channel, Rate: (float)each.Segment.SampleRateHz))
            .Select(channel => channel.OrderBy(each => each.Segment.Start).ToArray())];
        double longest = offered.Max(Seconds);
        List<Recording[]> usable = [.. offered.Where(channel => Seconds(channel) >= longest / 2)];
        RateHz = usable.Max(channel => channel[0].Segment.SampleRateHz);
        Channels = [.. usable.Where(channel => (float)channel[0].Segment.SampleRateHz == (float)RateHz)
            .OrderBy(channel => channel[0].Segment.Id.Location, StringComparer.Ordinal)
            .ThenBy(channel => channel[0].Segment.Id.Channel, StringComparer.Ordinal)
            .Take(MostChannels)];
        foreach (Segment left in offered.Except(Channels).Select(channel => channel[0].Segment))
        {
            warn($"{left.Id} at {left.SampleRateHz} Hz is left out: a node takes up to {MostChannels} channels, "
                + "of one rate and over one stretch of time.");
        }

        Runs = FindRuns();
        double unused = Channels.Max(Seconds) - (Runs.Sum(run => run.Frames) / RateHz);
        if (unused >= 1)
        {
            warn($"{row.Name}: {unused:0} s are left out, being repeated or not recorded on all of its channels.");
        }
    }

    public StationRow Row { get; }

    public double RateHz { get; }

    /// <summary>Each channel's segments in order of time.</summary>
    public IReadOnlyList<Recording[]> Channels { get; }

    /// <summary>In order of time, and none overlapping another.</summary>
    public IReadOnlyList<Run> Runs { get; }

    public DateTime EndOf(Run run) => run.Start.AddTicks((long)Math.Round(run.Frames * TimeSpan.TicksPerSecond / RateHz));

    private static double Seconds(Recording[] channel) => channel.Sum(each => (each.Segment.End - each.Segment.Start).TotalSeconds);

    private List<Run> FindRuns()
    {
        List<Run> runs = [];
        int[] next = new int[Channels.Count];
        DateTime done = DateTime.MinValue;
        while (Channels.Select((channel, index) => channel.ElementAtOrDefault(next[index])).OfType<Recording>().ToArray()
            is var current && current.Length == Channels.Count)
        {
            DateTime from = current.Select(each => each.Segment.Start).Append(done).Max();
            (Recording Recording, long First)[] parts = [.. current.Select(each =>
                (each, (long)Math.Round((from - each.Segment.Start).TotalSeconds * RateHz)))];
            long[] left = [.. parts.Select(part => part.Recording.Segment.SampleCount - part.First)];
            if (left.Min() > 0)
            {
                runs.Add(new Run(current[0].Segment.TimeAt(parts[0].First), left.Min(), parts));
                done = EndOf(runs[^1]);
            }

            next[Array.IndexOf(left, left.Min())]++;
        }

        return runs;
    }
}
