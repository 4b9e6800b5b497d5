using SeamWatch.Analysis;
using SeamWatch.Protocol;
using SeamWatch.Surface.Processing;

namespace SeamWatch.Web.Tests;

/// <summary>
/// An archive whose truth is known, made once and copied for each test. It ends at <see cref="Now"/>: forty minutes of
/// a
/// longwall with two geophones, and four alike tremors at six stations. One pick of the last tremor is 4 ms late.
/// </summary>
internal static class SmallMine
{
    /// <summary>What a careless page would take for markup.</summary>
    public const string OddName = "<b id=\"odd\">S&1's</b>";

    public const int Tremors = 4;
    public const double LateSeconds = 0.004;

    public static readonly DateTime Now = new(2026, 7, 1, 8, 40, 0, DateTimeKind.Utc);

    private const double Vp = 4000, RateHz = 2000, Gain = 1e8;

    private static readonly Lazy<byte[]> Bytes = new(Make);

    public static Site Site { get; } = new()
    {
        Name = "<i>Test</i> \"mine\"",
        TimeZone = "Europe/Warsaw",
        Rock = new Rock { VpMetresPerSecond = Vp },
        Periods = new Periods { Length = TimeSpan.FromMinutes(10) },
        Hazard = new HazardSettings { ThresholdJoules = 100 },
        Longwalls =
        [
            new Longwall
            {
                Name = "L\"1", FaceHeightMetres = 2, Geophones = ["G1", "G2"],
                FacePositions =
                [
                    new FacePosition { Time = Now.AddHours(-1), MainGateXMetres = 0, MainGateYMetres = 0,
                        TailGateXMetres = 0, TailGateYMetres = 200 },
                ],
            },
        ],
        Stations =
        [
            At(OddName, 1, -300, -200, -500), At("S2", 2, 400, -250, -300), At("S3", 3, 450, 380, -650),
            At("S4", 4, -280, 420, -350),
            At("S5", 5, 60, 90, -100), At("S6", 6, 20, 30, -900), At("G1", 7, 40, 0, -500, dip: 0),
            At("G2", 8, 100, 0, -500, dip: 0),
        ],
    };

    public static Point3 PlaceOf(int tremor) => new(100 + (2 * tremor), 50, -500);

    public static DateTime TimeOf(int tremor) => Now.AddMinutes(-18 + (5 * tremor));

    public static DateTime OnsetOf(int tremor, Station station) =>
        TimeOf(tremor).AddSeconds(PlaceOf(tremor).DistanceTo(station.PositionAt(Now)) / Vp);

    public static string CopyTo(ScratchFolder folder)
    {
        File.WriteAllBytes(folder.PathOf("mine.db"), Bytes.Value);
        return folder.PathOf("mine.db");
    }

    public static void Hear(Archive archive, int node, DateTime time, TimeQuality quality = TimeQuality.Locked)
    {
        var fields = new BitCursor(new byte[NodeStatus.Bytes]);
        fields.Put(0, 8);
        new NodeStatus
        {
            Serial = node,
            Ticks = time.Ticks,
            Quality = quality,
            Channels = 1,
            SampleRateMilliHz = 2_000_000,
            UptimeSeconds = 2400,
        }.Write(fields);
        fields.PadToFrame();
        archive.Execute(
            "INSERT OR REPLACE INTO nodes VALUES (?1, ?1, 'slcan:test', ?2, ?2, ?3)", node, time, fields.Bytes);
    }

    private static byte[] Make()
    {
        using var folder = new ScratchFolder();
        using (var archive = Archive.OpenOrCreate(folder.PathOf("a.db")))
        {
            archive.StoreSite(Site);
            archive.Write(() => Site.Stations.ToList().ForEach(station => Record(archive, station)));
            archive.MarkChanged(new TimeRange(Now.AddMinutes(-40), Now));
            Processor.CatchUp(archive, Site);
        }

        return File.ReadAllBytes(folder.PathOf("a.db"));
    }

    private static void Record(Archive archive, Station station)
    {
        bool inSeam = station.Name[0] == 'G';
        Hear(archive, station.Node, Now);
        for (int minute = 0; minute < 40; minute++)
        {
            DateTime start = Now.AddMinutes(minute - 40);
            archive.Execute(
                "INSERT INTO sums VALUES (?1, 1, ?2, 0, ?3, 'Z', ?4, ?5, 'locked', 60, ?6, ?7, ?8, 1e-7, 0, 10, 0)",
                station.Node, minute, station.Name, start, start.AddMinutes(1), inSeam ? 5 : 0, Gain,
                inSeam ? 1e-11 * Math.Exp(-0.03 * station.XMetres) : 0);
        }

        for (int run = 0; run < 3; run++)
        {
            archive.Execute(
                "INSERT INTO calibrations "
                + "VALUES (?1, 1, ?2, ?3, 0, 'good', ?4, 0.6, 28.8, 340, 10, 0, 0, NULL, 0.01, 0)",
                station.Node, run, Now.AddDays(run - 3), 4.5 + (0.01 * run));
        }

        for (int tremor = 0; tremor < (inSeam ? 0 : Tremors); tremor++)
        {
            DateTime onset = OnsetOf(tremor, station);
            archive.Execute(
                "INSERT INTO detections VALUES (NULL, ?1, 1, ?2, 0, ?3, 'Z', ?4, 'locked', 0.002, "
                + "0.15, 100, 1, 60, ?5, 1e-4, 1e-9, 0, 0, 1e4, 1e7)",
                station.Node, tremor, station.Name,
                onset.AddSeconds(tremor == Tremors - 1 && station.Node == 1 ? LateSeconds : 0), Gain);
            double[] samples = Records.Noise(1000, 10, (10 * station.Node) + tremor);
            samples.AddRinging(200, 10_000, 30 + station.Node, 50);
            samples.AddRinging(260 + (7 * station.Node), 7000, 47, 60);
            archive.StoreWaveform(
                new Waveform(station.Name, "Z", onset.AddSeconds(-200 / RateHz), RateHz, Gain,
                    [.. samples.Select(value => (int)value)]));
        }
    }

    private static Station At(string name, int node, double x, double y, double z, double dip = -90) => new()
    {
        Name = name,
        Node = node,
        XMetres = x,
        YMetres = y,
        ZMetres = z,
        Channels = [new Channel { Name = "Z", Input = 0, DipDegrees = dip, CountsPerMetrePerSecond = Gain }],
    };
}
