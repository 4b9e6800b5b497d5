using SeamWatch.Analysis;
using SeamWatch.Surface.Processing;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Tests.Processing;

/// <summary>A detection to be stored, some seconds after <see cref="EventRig.Start"/>.</summary>
internal sealed record MadePulse(string Station, double Seconds, double DurationSeconds = 0.05, double Flux = 1e-12)
{
    public string Quality { get; init; } = "locked";

    public double ErrorSeconds { get; init; } = 0.001;
}

/// <summary>
/// An archive for a mine of eight tremor stations and four AE geophones, filled with made-up detections.
/// </summary>
internal sealed class EventRig : IDisposable
{
    public const double Vp = 4000, Vs = 2300, Density = 2500;

    public static readonly DateTime Start = new(2026, 3, 1, 6, 0, 0, DateTimeKind.Utc);

    public static readonly Point3 Roof = new(300, 600, -450);

    private static readonly Point3[] Far =
    [
        new(0, 0, -600), new(900, 50, -420), new(850, 1000, -700), new(-80, 950, -380),
        new(400, 480, 0), new(500, -300, -820), new(1200, 500, -550), new(-350, 400, -900),
    ];

    private static readonly Point3[] AtFace =
        [new(430, 400, -600), new(490, 400, -600), new(440, 600, -600), new(520, 600, -600)];

    private readonly ScratchFolder _folder = new();
    private int _sequence;

    public EventRig()
    {
        Archive = Archive.OpenOrCreate(_folder.PathOf("archive.db"));
        Archive.Execute("PRAGMA synchronous = OFF");
    }

    public Archive Archive { get; }

    public Site Site { get; set; } = new()
    {
        Rock = new Rock { VpMetresPerSecond = Vp, VsMetresPerSecond = Vs, DensityKgPerCubicMetre = Density },
        Stations =
        [
            .. Far.Concat(AtFace).Select((place, index) => new Station
            {
                Name = index < Far.Length ? $"T{index}" : $"G{index - Far.Length}", Node = index + 1,
                XMetres = place.X, YMetres = place.Y, ZMetres = place.Z,
                Channels = [new Channel { Name = "Z", Input = 0 }],
            }),
        ],
        Longwalls =
            [new Longwall { Name = "L1", FaceHeightMetres = 2, Geophones = ["G0", "G1", "G2", "G3"],
                FacePositions = [] }],
    };

    /// <summary>P at each far station, with the flux that one axis has of a source of this energy.</summary>
    public static List<MadePulse> Tremor(Point3 source, double seconds, double joules = 1e5) =>
    [
        .. Far.Select((place, index) => new MadePulse(
            $"T{index}", seconds + (place.DistanceTo(source) / Vp), 0.4,
            joules / (4 * Math.PI * Math.Pow(place.DistanceTo(source), 2) * Density * Vs) / 3)),
    ];

    /// <summary>Tremors, the face's pulses and stray triggers, at these rates a minute.</summary>
    public static List<MadePulse> Shift(int seed, double minutes, double tremors, double cracks, double strays)
    {
        var random = new Random(seed);
        IEnumerable<double> Times(double perMinute) =>
            Enumerable.Range(0, (int)(perMinute * minutes)).Select(_ => 60 * minutes * random.NextDouble());
        Point3 Between(Point3 a, Point3 b) => a + ((b - a) * random.NextDouble());
        return
        [
            .. Times(tremors).SelectMany(seconds => Tremor(Between(Roof, new Point3(700, 200, -550)), seconds)),
            .. from seconds in Times(cracks)
               let crack = Between(new Point3(400, 400, -600), new Point3(400, 600, -600))
               from geophone in AtFace.Index()
               select new MadePulse($"G{geophone.Index}", seconds + (geophone.Item.DistanceTo(crack) / 1800), 0.02),
            .. Times(strays).Select(seconds => new MadePulse($"T{random.Next(Far.Length)}", seconds)),
        ];
    }

    /// <summary>Stores detections, and runs the stage over their times.</summary>
    public TimeRange Add(IReadOnlyCollection<MadePulse> pulses)
    {
        Store(pulses);
        return EventStage.Update(Archive, Site, new TimeRange(
            Start.AddSeconds(pulses.Min(pulse => pulse.Seconds)),
            Start.AddSeconds(pulses.Max(pulse => pulse.Seconds))));
    }

    public void Store(IReadOnlyCollection<MadePulse> pulses) => Archive.Write(() =>
    {
        foreach (MadePulse pulse in pulses)
        {
            Archive.Execute(
                """
                INSERT INTO detections (node, stream, sequence, input, station, channel, time,
                    time_quality, time_error_s,
                    duration_s, snr, polarity, energy_m2_per_s, clipped, cut_short)
                VALUES (1, 1, ?1, 0, ?2, 'Z', ?3, ?4, ?5, ?6, 20, 1, ?7, 0, 0)
                """,
                _sequence++, pulse.Station, Start.AddSeconds(pulse.Seconds), pulse.Quality, pulse.ErrorSeconds,
                pulse.DurationSeconds, pulse.Flux);
        }
    });

    public void Reprocess() => EventStage.Update(Archive, Site, TimeRange.All);

    public List<ListedEvent> Events() => [.. Archive.EventsIn(TimeRange.All)];

    public void Dispose()
    {
        Archive.Dispose();
        _folder.Dispose();
    }
}
