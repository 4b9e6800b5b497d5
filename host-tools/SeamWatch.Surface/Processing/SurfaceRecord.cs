using SeamWatch.Analysis;
using SeamWatch.Analysis.Sensors;
using SeamWatch.Analysis.Vibration;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Processing;

/// <summary>
/// What a surface station recorded of one tremor: from just before its first onset there, up to the next tremor's.
/// </summary>
/// <param name="Felt">The station has a detection in the tremor.</param>
/// <param name="Channels">Cut to one stretch of time.</param>
internal sealed record SurfaceRecord(
    Station Station, Point3 Position, bool Felt, bool Clipped,
    List<(Channel Channel, Waveform Record, Sensor? Sensor)> Channels)
{
    public static readonly TimeSpan Longest = TimeSpan.FromMinutes(2);

    private static readonly TimeSpan LeadIn = TimeSpan.FromSeconds(0.5);

    /// <summary>Differs whenever <see cref="Measure"/> would.</summary>
    public string Summary => string.Join(';', Channels
        .Select(
            each => $"{each.Channel.Name} {each.Channel.Axis} {each.Record.Start.Ticks} {each.Record.Counts.Length} "
            + $"{each.Record.CountsPerMetrePerSecond} {each.Sensor}")
        .Append($"{Position} {Clipped}"));

    public static SurfaceRecord Read(Archive archive, Station station, long id, DateTime origin)
    {
        (DateTime? first, bool clipped) = archive.Query(
            """
            SELECT min(time), coalesce(max(clipped), 0) FROM event_detections JOIN detections ON id = detection
            WHERE event = ?1 AND station = ?2
            """,
            row => (row.TimeOrNull(0), row.Flag(1)), id, station.Name).First();
        var record = new SurfaceRecord(station, station.PositionAt(origin), first is not null, clipped, []);
        if (first is not DateTime onset)
        {
            return record;
        }

        var found = archive.WaveformsAt(station.Name, onset)
            .Join(station.Channels, each => each.Channel, channel => channel.Name,
                (each, channel) => (Record: each, Channel: channel))
            .ToList();
        DateTime start = found.Select(each => each.Record.Start).Append(onset - LeadIn).Max();
        DateTime end = found.Select(each => each.Record.End).Append(NextTremor(archive, station, id, onset)).Min();
        record.Channels.AddRange(found.Select(each =>
            (each.Channel, Cut(each.Record, start, end), archive.SensorOf(station, each.Channel, onset)?.Sensor)));
        record.Channels.RemoveAll(each => each.Record.Counts.Length < Stretch.FewestSamples);
        return record;
    }

    public StationShaking Measure()
    {
        if (Channels.Count == 0 || Channels.Exists(each => each.Record.CountsPerMetrePerSecond is null))
        {
            return new StationShaking(
                Station.Name, Position, Channels.Count == 0 ? ShakingDoubts.NoWaveform : ShakingDoubts.NoGain);
        }

        double[][] velocities = [.. Channels.Select(each => Velocity(each.Record, each.Sensor))];
        List<ChannelVibration> fits = [.. Channels.Zip(velocities, (each, velocity) => Fit(each.Record, velocity))];
        Shaking? horizontal =
            (Along(new Point3(1, 0, 0), velocities), Along(new Point3(0, 1, 0), velocities)) is ({ } east, { } north)
            ? Shaking.OfVelocity(east, north, Channels[0].Record.SampleRateHz)
            : null;
        ShakingDoubts doubts = (horizontal is null ? ShakingDoubts.NoHorizontals : 0)
            | (Channels.Exists(each => each.Sensor is null) ? ShakingDoubts.SensorUnknown : 0)
            | (Clipped ? ShakingDoubts.Clipped : 0)
            | (fits.Exists(each => each.Fit.Doubts.HasFlag(VibrationDoubts.CutShort)) ? ShakingDoubts.CutShort : 0);
        return new StationShaking(Station.Name, Position, doubts) { Horizontal = horizontal, Channels = fits };
    }

    private static DateTime NextTremor(Archive archive, Station station, long id, DateTime onset) => archive.Query(
        """
        SELECT min(d.time) FROM detections d JOIN event_detections ON detection = d.id JOIN events e ON e.id = event
        WHERE d.time > ?1 AND d.time < ?2 AND station = ?3 AND event != ?4 AND kind = 'tremor'
        """,
        row => row.TimeOrNull(0), onset, onset + Longest, station.Name, id).First() ?? onset + Longest;

    private static Waveform Cut(Waveform record, DateTime start, DateTime end)
    {
        int first = Math.Clamp((int)Math.Round(record.SampleAt(start)), 0, record.Counts.Length);
        int last = Math.Clamp((int)Math.Round(record.SampleAt(end)), first, record.Counts.Length);
        return record with { Start = record.TimeAt(first), Counts = record.Counts[first..last] };
    }

    private static double[] Velocity(Waveform record, Sensor? sensor)
    {
        double[] reported = Array.ConvertAll(record.Counts, count => count / record.CountsPerMetrePerSecond!.Value);
        return sensor is null ? reported : new Deconvolution(reported, record.SampleRateHz, sensor).Ground();
    }

    private static ChannelVibration Fit(Waveform record, double[] velocity)
    {
        var fit = VibrationFit.Of(velocity, record.SampleRateHz);
        return new ChannelVibration(
            record.Channel, fit.OnsetSeconds is double seconds ? record.Start.AddSeconds(seconds) : null, fit);
    }

    /// <returns>Null unless the channels' axes, being at right angles, add up to the direction.</returns>
    private double[]? Along(Point3 direction, double[][] velocities)
    {
        const double Skew = 0.1;
        double[] shares = [.. Channels.Select(each => each.Channel.Axis.Dot(direction))];
        Point3 sum = Channels.Zip(shares, (each, share) => each.Channel.Axis * share).Aggregate((a, b) => a + b);
        return sum.DistanceTo(direction) > Skew
            ? null
            : [.. Enumerable.Range(0, velocities.Min(each => each.Length))
                .Select(index => velocities.Zip(shares, (velocity, share) => velocity[index] * share).Sum())];
    }
}
