using SeamWatch.Formats;
using SeamWatch.Node.Signal;
using SeamWatch.Surface.Sites;

namespace SeamWatch.Cli.Replay;

/// <summary>The open files of a replay, sorted into the stations of a table.</summary>
internal sealed class Recordings : IDisposable
{
    private readonly List<WaveformFile> _files = [];

    public List<RecordedStation> Open(IEnumerable<string> paths, StationTable table, Action<string> warn)
    {
        List<(StationRow Row, Recording Recording)> usable = [];
        SortedSet<string> unlisted = new(StringComparer.Ordinal), unplayable = new(StringComparer.Ordinal);
        foreach (string path in paths.DistinctBy(Path.GetFullPath))
        {
            _files.Add(WaveformFile.Open(path, warn));
            foreach (Segment segment in _files[^1].Segments)
            {
                // A bare CSV names no station, so its file's name stands in.
                string name = segment.Id.Station is "" ? Path.GetFileName(path).Split('.')[0] : segment.Id.Station;
                if (table.Find(name) is not { } row)
                {
                    unlisted.Add(Table.Quote(name));
                }
                else if (Math.Round(segment.SampleRateHz) < DetectorSettings.MinRateHz)
                {
                    unplayable.Add($"{segment.Id} at {segment.SampleRateHz} Hz");
                }
                else
                {
                    usable.Add((row, new Recording(_files[^1], segment)));
                }
            }
        }

        Report(unlisted, "not in the station table", warn);
        Report(unplayable, $"slower than a node's {DetectorSettings.MinRateHz} Hz", warn);
        List<RecordedStation> stations = [.. usable.GroupBy(each => each.Row.Name)
            .OrderBy(station => station.Key, StringComparer.Ordinal)
            .Select(station => new RecordedStation(station.First().Row, station.Select(each => each.Recording), warn))
            .Where(station => station.Runs.Count > 0)];
        return stations.Count switch
        {
            0 => throw new InvalidDataException("none of the recordings can be replayed."),
            > Station.HighestNode =>
                throw new InvalidDataException($"a replay takes at most {Station.HighestNode} stations."),
            _ => stations,
        };
    }

    public void Dispose() => _files.ForEach(file => file.Dispose());

    private static void Report(SortedSet<string> left, string cause, Action<string> warn)
    {
        if (left.Count > 0)
        {
            warn($"left out, being {cause}: {string.Join(", ", left)}.");
        }
    }
}
