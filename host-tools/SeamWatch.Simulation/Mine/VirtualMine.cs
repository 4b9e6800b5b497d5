using SeamWatch.Analysis;

namespace SeamWatch.Simulation.Mine;

/// <summary>
/// What happens in a virtual mine, and when. Stress builds and eases over each shift: as it builds, the face emits more
/// and the squeezed coal ahead of it absorbs less. A minute follows from the seed alone, so a run of any length needs
/// no memory, and any thread may ask for any minute.
/// </summary>
internal sealed class VirtualMine
{
    private const double ShiftSeconds = 8 * TimeSpan.SecondsPerHour;
    private const double PulsesPerMinute = 15, CalmJoulesPerHour = 250, PulseScatter = 0.8;
    private const double FamilyShare = 0.4, SurgesPerMinute = 0.01;
    private const double PassSeconds = 1800, CuttingSeconds = 1200;
    private const int Families = 3, ScattererCount = 60;

    private readonly int _seed;
    private readonly Tremor[] _fractures;

    public VirtualMine(MineModel model, int seed)
    {
        (Model, _seed) = (model, seed);
        Random random = Draws.Stream(seed, -1);
        _fractures =
            [.. Enumerable.Range(1, Families).Select(family => LoneTremor(random, 0) with { Family = family })];
        Scatterers = [.. Enumerable.Range(0, ScattererCount).Select(_ =>
            new Scatterer(
                model.Centre + (random.Direction() * (model.RadiusMetres * random.Between(0.5, 4))),
                random.Direction()))];
    }

    public MineModel Model { get; }

    /// <summary>Fixed flaws in the rock. Their echoes are why only neighbouring tremors look alike.</summary>
    public IReadOnlyList<Scatterer> Scatterers { get; }

    /// <summary>With no face to listen to, a short run would otherwise hear nothing.</summary>
    private double TremorsPerMinute => Model.Face is null ? 4 : 0.3;

    /// <summary>The energy absorption of the coal ahead of the face, per metre.</summary>
    public static double GammaAt(double seconds) => 0.028 - (0.012 * StressAt(seconds));

    /// <summary>Where the shearer is cutting, or null while it stands.</summary>
    public Point3? ShearerAt(double seconds)
    {
        double pass = Math.Floor(seconds / PassSeconds);
        double cut = (seconds - (pass * PassSeconds) - (PassSeconds - CuttingSeconds)) / CuttingSeconds;
        return cut < 0 ? null : Model.Face?.PointAt(pass % 2 == 0 ? cut : 1 - cut, seconds);
    }

    public List<Source> SourcesIn(long minute)
    {
        Random random = Draws.Stream(_seed, minute);
        List<Source> sources = [];
        if (Model.Face is { } face)
        {
            sources.AddRange(random.Times(minute, PulsesPerMinute).Select(seconds => Pulse(random, face, seconds)));
        }

        sources.AddRange(random.Times(minute, TremorsPerMinute).Select(seconds =>
            random.NextDouble() < FamilyShare ? FamilyTremor(random, seconds) : LoneTremor(random, seconds)));
        sources.AddRange(random.Times(minute, SurgesPerMinute).Select(seconds => new Surge(seconds)));
        return sources;
    }

    public IEnumerable<Source> SourcesUntil(double seconds) => Enumerable
        .Range(0, (int)Math.Ceiling(seconds / TimeSpan.SecondsPerMinute))
        .SelectMany(minute => SourcesIn(minute))
        .Where(source => source.Seconds < seconds);

    private static double StressAt(double seconds) => (1 - double.CosPi(2 * seconds / ShiftSeconds)) / 2;

    private static FacePulse Pulse(Random random, Face face, double seconds)
    {
        double meanJoules =
            CalmJoulesPerHour * Math.Exp(1.4 * StressAt(seconds)) / (PulsesPerMinute * TimeSpan.MinutesPerHour);
        double joules = meanJoules * Math.Exp(PulseScatter * (random.Gaussian() - (PulseScatter / 2)));
        return new FacePulse(seconds, face.PointAt(random.NextDouble(), seconds), joules, random.Between(180, 350));
    }

    private Tremor LoneTremor(Random random, double seconds)
    {
        var offset = new Point3(random.Between(-1, 1), random.Between(-1, 1), random.Between(0.15, 0.6));
        Point3 normal = random.Direction();

        // Gutenberg and Richter's law, between 1e3 and 1e7 J.
        double joules = 1e3 * Math.Pow(random.Between(Math.Pow(1e-4, 0.55), 1), -1 / 0.55);
        return new Tremor(
            seconds, Model.Centre + (offset * Model.RadiusMetres), joules,
            normal, Draws.Across(random.Direction(), normal), null);
    }

    /// <summary>The fracture's tip runs 16 m along its slip in a shift.</summary>
    private Tremor FamilyTremor(Random random, double seconds)
    {
        Tremor first = _fractures[random.Next(Families)];
        Point3 inPlane = Draws.Across(random.Direction(), first.Normal) * random.Between(0, 5);
        return first with
        {
            Seconds = seconds,
            Position = first.Position + (first.Slip * (16 * (seconds % ShiftSeconds) / ShiftSeconds)) + inPlane,
            EnergyJoules = Math.Pow(10, random.Between(3.3, 4.3)),
        };
    }
}

/// <param name="Grain">Sets how strongly, and with what sign and polarisation, it sends a wave on.</param>
internal readonly record struct Scatterer(Point3 Position, Point3 Grain);
