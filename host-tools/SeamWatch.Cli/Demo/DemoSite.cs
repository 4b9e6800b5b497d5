using SeamWatch.Simulation.Mine;
using SeamWatch.Surface.Sites;

namespace SeamWatch.Cli.Demo;

/// <summary>
/// An invented mine: a 200 m longwall 800 m down, five geophones in its gate roads and eight stations around it.
/// </summary>
internal static class DemoSite
{
    /// <summary>The start of a morning shift.</summary>
    public static readonly DateTime Start = new(2026, 3, 2, 5, 0, 0, DateTimeKind.Utc);

    public const string BusName = "demo";

    private const double GroundZ = 250, SeamZ = -550, FaceMetres = 200, CountsPerMetrePerSecond = 1e8;

    public static Site Create()
    {
        Station[] inSeam =
        [
            InSeam(1, 30, 0), InSeam(2, 65, 0), InSeam(3, 110, 0), InSeam(4, 45, FaceMetres), InSeam(5, 90, FaceMetres),
        ];
        return new Site
        {
            Name = "Demo mine (simulated)",
            TimeZone = "Europe/Warsaw",
            Origin = new Origin { Latitude = 50.2, Longitude = 18.9 },
            Rock = new Rock
            {
                VpMetresPerSecond = 3800,
                VsMetresPerSecond = 2200,
                GroundZMetres = GroundZ,
                AbsorptionPerMetre = Propagation.RockAbsorptionPerMetre,
            },
            Longwalls =
            [
                new Longwall
                {
                    Name = "L1",
                    FaceHeightMetres = 2.5,
                    Geophones = [.. inSeam.Select(station => station.Name)],
                    FacePositions = [FaceAt(Start, 0), FaceAt(Start.AddDays(1), 6)],
                },
            ],
            Periods = new Periods { Length = TimeSpan.FromMinutes(15) },
            Hazard = new HazardSettings
            {
                ClassDeviationPercent = [100, 200, 400],
                ClassEnergyJoules = [1e5, 5e5, 5e6],
            },
            DamageClasses =
            [
                new DamageClass { Name = "example 0", VelocityMetresPerSecond = 0 },
                new DamageClass { Name = "example 1", VelocityMetresPerSecond = 0.005 },
                new DamageClass { Name = "example 2", VelocityMetresPerSecond = 0.03 },
                new DamageClass { Name = "example 2", VelocityMetresPerSecond = 0.02, DurationSeconds = 3 },
            ],
            Stations =
            [
                .. inSeam,
                InRock(1, -380, -150, -550), InRock(2, -300, 420, -400),
                InRock(3, 80, 560, -700), InRock(4, 480, 400, -550),
                InRock(5, 560, -60, -380), InRock(6, 150, -380, -720), InRock(7, 40, 120, -200),
                InRock(8, 100, 50, GroundZ, naturalHz: 1) with { Name = "SURF", Surface = true },
            ],
        };
    }

    private static FacePosition FaceAt(DateTime time, double x) =>
        new()
        {
            Time = time,
            MainGateXMetres = x,
            MainGateYMetres = 0,
            TailGateXMetres = x,
            TailGateYMetres = FaceMetres,
        };

    private static Station InSeam(int number, double x, double y) =>
        new()
        {
            Name = $"G{number}",
            Node = number,
            XMetres = x,
            YMetres = y,
            ZMetres = SeamZ,
            Channels = [Axis("N", 0, 0, 0, 28)],
        };

    private static Station InRock(int number, double x, double y, double z, double naturalHz = 4.5) => new()
    {
        Name = $"S{number}",
        Node = 10 + number,
        XMetres = x,
        YMetres = y,
        ZMetres = z,
        Channels = [Axis("Z", 0, 0, -90, naturalHz), Axis("N", 1, 0, 0, naturalHz), Axis("E", 2, 90, 0, naturalHz)],
    };

    private static Channel Axis(string name, int input, double azimuth, double dip, double naturalHz) => new()
    {
        Name = name,
        Input = input,
        AzimuthDegrees = azimuth,
        DipDegrees = dip,
        CountsPerMetrePerSecond = CountsPerMetrePerSecond,
        Sensor = new SensorConstants { NaturalHz = naturalHz, Damping = 0.7 },
    };
}
