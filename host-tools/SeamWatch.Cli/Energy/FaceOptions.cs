using System.CommandLine;
using SeamWatch.Analysis;
using SeamWatch.Analysis.Energy;

namespace SeamWatch.Cli.Energy;

/// <summary>The flags that describe a face, its geophones and the apparatus, for every `energy` command.</summary>
internal sealed class FaceOptions
{
    public const int MostGeophones = 64;
    public const double FarthestMetres = 2000;

    public Option<double?> Length { get; } =
        Options.Between("--face-length", "M", "The length of the face.", 1, FarthestMetres);

    public Option<double?> Height { get; } =
        Options.Between("--face-height", "M", "The height of the face.", 0.1, 100);

    public Option<double[]?> Distances { get; } =
        List("--distances", "M,M", "How far each geophone stands ahead of the face.", 0.1, FarthestMetres);

    public Option<double?> Density { get; } =
        Options.Between("--density", "KG_M3", "Of the seam. [default: 1300]", 100, 10_000);

    public Option<double?> Velocity { get; } =
        Options.Between("--velocity", "M_S", "Of P waves in the seam. [default: 1800]", 100, 15_000);

    public Option<bool> NoDirectivity { get; } = new("--no-directivity")
    {
        Description = "Leave out the geophones' directional response.",
    };

    public Option<bool> ThreeComponent { get; } =
        new("--three-component") { Description = "Each reading is the sum of three components' energies." };

    private Option<double?> GainRatio { get; } = Options.Between(
        "--cpb", "RATIO", "ARES: the line's true gain over the gain entered. [default: 10000]", 1e-6, 1e12);

    private Option<double?> Apparatus { get; } =
        Options.Between("--cap", "CONSTANT", "ARES: the apparatus constant. [default: 850]", 1e-6, 1e12);

    /// <summary>The flags that a site file or an archive makes needless.</summary>
    public Option[] Geometry => [Length, Height, Distances, Density, Velocity, NoDirectivity, ThreeComponent];

    public Option[] All => [.. Geometry, GainRatio, Apparatus];

    public static Option<double?> Gamma(string description) =>
        Options.Between("--gamma", "PER_M", description, 0, InversionOptions.HighestGammaPerMetre);

    public static Option<double?> Scatter() => Options.Between(
        "--scatter", "SIGMA",
        "The scatter of a reading's natural logarithm, until the data show their own. [default: 0.3]", 0.001, 5);

    public static Option<double[]?> List(string name, string unit, string description, double least, double most) =>
        Options.Numbers(
            name, unit, description,
            values => values.Length <= MostGeophones && values.All(value => value >= least && value <= most),
            FormattableString.Invariant(
                $"up to {MostGeophones} numbers from {least:G4} to {most:G4}, with commas between"));

    public static T Need<T>(ParseResult call, Option<T?> option)
        where T : struct => call.GetValue(option) ?? throw new UsageException($"Option '{option.Name}' is required.");

    public static double[] Need(ParseResult call, Option<double[]?> option) =>
        Given(call, option) ?? throw new UsageException($"Option '{option.Name}' is required.");

    /// <summary>Null for a list that was not given, which the parser would hand over as an empty one.</summary>
    public static double[]? Given(ParseResult call, Option<double[]?> option) =>
        call.GetValue(option) is { Length: > 0 } list ? list : null;

    /// <summary>A flag that would be ignored is refused, since whoever gave it expects it to act.</summary>
    public static void Forbid(ParseResult call, string reason, params Option[] options)
    {
        if (options.FirstOrDefault(option => call.GetResult(option) is { Implicit: false }) is { } given)
        {
            throw new UsageException($"{given.Name} has no use {reason}.");
        }
    }

    /// <param name="lengthMetres">For a use in which the length does not matter.</param>
    public Face Face(ParseResult call, double? lengthMetres = null) => new(
        lengthMetres ?? Need(call, Length), Need(call, Height),
        call.GetValue(Density) ?? Analysis.Energy.Face.UsualDensityKgPerCubicMetre,
        call.GetValue(Velocity) ?? Analysis.Energy.Face.UsualVelocityMetresPerSecond);

    public IReadOnlyList<Point3> Axes(ParseResult call) =>
        (call.GetValue(NoDirectivity), call.GetValue(ThreeComponent)) switch
        {
            (true, true) => throw new UsageException("Give --no-directivity or --three-component, not both."),
            (true, _) => [],
            (_, true) => Geophone.ThreeComponents,
            _ => [new Point3(1, 0, 0)],
        };

    public AresSystem Ares(ParseResult call)
    {
        var usual = new AresSystem();
        return new AresSystem(
            call.GetValue(GainRatio) ?? usual.GainRatio, call.GetValue(Apparatus) ?? usual.ApparatusConstant);
    }
}
