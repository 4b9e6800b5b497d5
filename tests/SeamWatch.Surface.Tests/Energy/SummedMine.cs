using SeamWatch.Analysis;
using SeamWatch.Surface.Processing;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Tests.Energy;

/// <summary>
/// An archive that is filled with the hourly sums of an advancing face. The panel lies askew to the grid, and the sums
/// are added up from point sources in grid coordinates, so the stage's own geometry is put to the test.
/// </summary>
internal sealed class SummedMine : IDisposable
{
    public const double Gamma = 0.025;

    public static readonly DateTime Start = new(2026, 3, 2, 0, 0, 0, DateTimeKind.Utc);

    private const double MetresAnHour = 0.05;

    private readonly ScratchFolder _folder = new();
    private int _sequence;

    public SummedMine()
    {
        Archive = Archive.OpenOrCreate(_folder.PathOf("a.db"));
        Archive.Execute("PRAGMA synchronous = OFF");
    }

    public Archive Archive { get; }

    /// <summary>Two geophones in each gate road. The last has three components.</summary>
    public Site Site { get; set; } = new()
    {
        Rock = new Rock { VpMetresPerSecond = 3800 },
        Periods = new Periods(),
        Stations = [Geophone(1, 0, 50), Geophone(2, 0, 130), Geophone(3, 200, 70),
            Geophone(4, 200, 110, threeComponents: true)],
        Longwalls = [new Longwall { Name = "37", FaceHeightMetres = 2.5, Geophones = ["G1", "G2", "G3", "G4"],
            FacePositions = [Survey(0), Survey(500)] }],
    };

    public List<EmissionRow> Emissions => [.. Archive.EmissionsIn(TimeRange.All)];

    public static double Energy(int hour) => 300 * Math.Exp(Math.Sin(hour));

    /// <summary>The face runs on a bearing of 30°, and advances on one of 120°.</summary>
    public static Point3 Grid(double along, double ahead) =>
        new(1000 + (along / 2) + (ahead * Math.Sqrt(0.75)), 5000 + (along * Math.Sqrt(0.75)) - (ahead / 2), 0);

    public static FacePosition Survey(int hour)
    {
        (Point3 main, Point3 tail) = (Grid(0, hour * MetresAnHour), Grid(200, hour * MetresAnHour));
        return new FacePosition
        {
            Time = Start.AddHours(hour),
            MainGateXMetres = main.X,
            MainGateYMetres = main.Y,
            TailGateXMetres = tail.X,
            TailGateYMetres = tail.Y,
        };
    }

    /// <param name="change">Alters a channel's sum, or drops it by giving null.</param>
    public void AddHour(int hour, double scatter = 0, Func<Sum, Sum> change = null)
    {
        var random = new Random(hour);
        foreach ((Station station, Channel channel) in Site.Stations.SelectMany(
            station => station.Channels.Select(channel => (station, channel))))
        {
            var sum = new Sum(station.Name, channel.Name,
                Flux(station, channel, hour) * Math.Exp(scatter * (random.NextDouble() - 0.5) * Math.Sqrt(12)));
            if ((change is null ? sum : change(sum)) is { } sent)
            {
                Archive.Execute(
                    """
                    INSERT INTO sums (node, stream, sequence, input, station, channel, start_time,
                        end_time, time_quality, live_s, pulses,
                        energy_m2_per_s, noise_m_per_s, clipped)
                        VALUES (?1, 1, ?2, ?3, ?4, ?5, ?6, ?7, 'locked', ?8, ?9, ?10, ?11, ?12)
                    """,
                    station.Node, hour, channel.Input, station.Name, channel.Name, Start.AddHours(hour),
                    Start.AddHours(hour + 1),
                    sent.LiveSeconds, sent.Flux == 0 ? 0 : 100, sent.Flux, sent.Noise, sent.Clipped);
            }
        }
    }

    /// <summary>An event with one clipped pulse, on G1.</summary>
    public void AddEvent(double hour, string kind, double? joules, double flux = 0, bool imported = false)
    {
        DateTime time = Start.AddHours(hour);
        long? id = Archive.Integer(
            "INSERT INTO events (time, kind, energy_j, imported_id) VALUES (?1, ?2, ?3, ?4) RETURNING id", time, kind,
            joules, imported ? $"{++_sequence}" : null);
        if (flux > 0)
        {
            long? detection = Archive.Integer(
                """
                INSERT INTO detections (node, stream, sequence, input, station, channel, time,
                    time_quality, time_error_s, duration_s, snr,
                    polarity, energy_m2_per_s, clipped, cut_short)
                    VALUES (1, 1, ?1, 0, 'G1', 'A', ?2, 'locked', 0, 1, 9, 0, ?3, 1, 0) RETURNING id
                """,
                ++_sequence, time, flux);
            Archive.Execute("INSERT INTO event_detections VALUES (?1, ?2)", detection, id);
        }
    }

    public void Update(double fromHour, double toHour)
    {
        var changed = new TimeRange(Start.AddHours(fromHour), Start.AddHours(toHour));
        EmissionStage.Update(Archive, Site, changed);
        HazardStage.Update(Archive, Site, changed);
    }

    public void Run(int fromHour, int toHour, Func<int, Sum, Sum> change = null, double scatter = 0)
    {
        Archive.Write(() =>
        {
            for (int hour = fromHour; hour < toHour; hour++)
            {
                AddHour(hour, scatter, change is null ? null : sum => change(hour, sum));
            }
        });
        Update(fromHour, toHour);
    }

    public void Dispose()
    {
        Archive.Dispose();
        _folder.Dispose();
    }

    private static Station Geophone(int node, double along, double ahead, bool threeComponents = false)
    {
        var parallel = new Channel { Name = "A", Input = 0, AzimuthDegrees = 30, DipDegrees = 0 };
        return new Station
        {
            Name = $"G{node}",
            Node = node,
            XMetres = Grid(along, ahead).X,
            YMetres = Grid(along, ahead).Y,
            ZMetres = -700,
            Channels = threeComponents
                ? [parallel, parallel with { Name = "B", Input = 1, AzimuthDegrees = 120 },
                    new Channel { Name = "Z", Input = 2 }]
                : [parallel],
        };
    }

    private static double Flux(Station station, Channel channel, int hour) => Enumerable.Range(0, 100).Sum(source =>
    {
        Point3 path = (station.PositionAt(Start.AddHours(hour + 0.5)) with { Z = 0 }) - Grid(
            (2 * source) + 1, (hour + 0.5) * MetresAnHour);
        double cosine = Math.Abs(path.Dot(channel.Axis)) / path.Length, share = station.Channels.Count == 3
            ? cosine
            : 0.9 * (0.111 + cosine);
        return Energy(hour) / 100 * share * share * Math.Exp(
            -Gamma * path.Length) / (Math.PI * path.Length * 2.5 * 1300 * 1800);
    });

    public sealed record Sum(string Station, string Channel, double Flux, double LiveSeconds = 3600,
        double Noise = 1e-7, bool Clipped = false);
}
