using SeamWatch.Formats;
using SeamWatch.Protocol;
using SeamWatch.Simulation;
using SeamWatch.Surface.Sites;

namespace SeamWatch.Cli.Replay;

/// <summary>
/// Plays one station's recordings to a node with a perfect clock. After a gap the samples may lie on another grid of
/// times, so the node is started afresh on the same flash, as after a power cut.
/// </summary>
internal sealed class ReplayedStation
{
    private const int FlashSectors = 1024;

    private readonly RecordedStation _recorded;
    private readonly int _id;
    private readonly Counts[] _scales;
    private readonly Queue<Run> _runs;
    private readonly FlashModel _flash = new(FlashSectors);
    private SegmentReader[] _readers = [];
    private int[] _counts = [];
    private Run? _run;
    private VirtualNode? _node;
    private TimeSpan _bootedAt;

    public ReplayedStation(RecordedStation recorded, int id)
    {
        (_recorded, _id, _runs) = (recorded, id, new Queue<Run>(recorded.Runs));
        _scales = Counts.ForStation([.. recorded.Channels.Select(channel => (
            channel.Select(each => each.File.Measure(each.Segment)).Aggregate((all, range) => all.With(range)),
            channel.All(each => each.Segment.IsCounts)))]);
    }

    /// <summary>The time of the next sample to be played; null when all have been.</summary>
    public DateTime? NextTime => _run is not null
        ? _run.Start.AddSeconds(_node!.SampleCount / _recorded.RateHz)
        : _runs.TryPeek(out Run? next) ? next.Start : null;

    public bool Drained => _node?.Drained != false;

    /// <param name="unitsPerMetrePerSecond">The gain of the files' own numbers, if it is known.</param>
    public Station Describe(double? unitsPerMetrePerSecond)
    {
        ChannelId[] ids = [.. _recorded.Channels.Select(channel => channel[0].Segment.Id)];
        bool codesDiffer = ids.DistinctBy(id => id.Channel).Count() == ids.Length && ids.All(id => id.Channel != "");
        StationRow row = _recorded.Row;
        return new Station
        {
            Name = row.Name,
            Node = _id,
            XMetres = row.XMetres,
            YMetres = row.YMetres,
            ZMetres = row.ZMetres,
            Surface = row.Surface,
            Channels = [.. ids.Select((id, input) => Oriented(id.Channel, new Channel
            {
                Name = codesDiffer ? id.Channel : $"{id.Location}.{id.Channel}",
                Input = input,
                CountsPerMetrePerSecond = unitsPerMetrePerSecond * _scales[input].PerUnit,
            }))],
        };
    }

    public void PlayUntil(DateTime utc, TimeSpan busElapsed)
    {
        while (_run is not null || (_runs.TryPeek(out Run? next) && next.Start < utc))
        {
            _run ??= Begin(_runs.Dequeue(), busElapsed);
            long end = (long)Math.Ceiling((utc - _run.Start).TotalSeconds * _recorded.RateHz);
            _node!.SampleUpTo(Math.Min(end, _run.Frames), Fill);
            if (end < _run.Frames)
            {
                break;
            }

            _node.Finish();
            _run = null;
        }
    }

    public void Poll(TimeSpan busElapsed) => _node?.Poll(busElapsed - _bootedAt);

    public bool TryNextFrame(CanFrame frame) => _node?.TryNextFrame(frame) == true;

    public void Receive(CanFrame frame) => _node?.Receive(frame);

    private static int Mean(ReadOnlySpan<int> counts)
    {
        long sum = 0;
        foreach (int count in counts)
        {
            sum += count;
        }

        return (int)Math.Round((double)sum / counts.Length);
    }

    /// <summary>By the station table, or else by the last letter of the channel's code.</summary>
    private Channel Oriented(string code, Channel channel)
    {
        StationAxis? axis =
            _recorded.Row.Axes.FirstOrDefault(each => code.EndsWith(each.Name, StringComparison.OrdinalIgnoreCase));
        if (axis is not null)
        {
            return channel with { AzimuthDegrees = axis.AzimuthDegrees, DipDegrees = axis.DipDegrees };
        }

        (double azimuth, double dip) = code.ToUpperInvariant() switch
        {
            [.., 'N' or 'Y' or '1'] => (0, 0),
            [.., 'E' or 'X' or '2'] => (90, 0),
            _ => (0, -90),
        };
        return channel with { AzimuthDegrees = azimuth, DipDegrees = dip };
    }

    private Run Begin(Run run, TimeSpan busElapsed)
    {
        _node = new VirtualNode(
            VirtualNode.SettingsFor(_id, _scales.Length, _recorded.RateHz),
            run.Start,
            Oscillator.Perfect(_recorded.RateHz),
            _flash);
        _node.Node.Recorder.SparesFlash = false;
        _bootedAt = busElapsed;
        _readers = [.. run.Channels.Select(each => each.Recording.File.OpenReader(each.Recording.Segment))];
        double[] passed = new double[4096];
        foreach ((SegmentReader reader, (_, long first)) in _readers.Zip(run.Channels))
        {
            for (long left = first; left > 0;)
            {
                left -= reader.Read(passed.AsSpan(0, (int)Math.Min(left, passed.Length)));
            }
        }

        return run;
    }

    private void Fill(long firstSample, int frames, byte[] raw)
    {
        int group = _recorded.SamplesPerFrame;
        _counts = _counts.Length >= frames * group ? _counts : new int[frames * group];
        for (int input = 0; input < _readers.Length; input++)
        {
            _readers[input].Read(_counts.AsSpan(0, frames * group), _scales[input]);
            for (int frame = 0; group > 1 && frame < frames; frame++)
            {
                _counts[frame] = Mean(_counts.AsSpan(frame * group, group));
            }

            PackedFrames.Write(_counts.AsSpan(0, frames), input, _readers.Length, raw);
        }
    }
}
