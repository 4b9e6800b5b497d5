using System.Text.Json.Serialization;
using SeamWatch.Analysis.Location;
using SeamWatch.Analysis.Size;
using static SeamWatch.Formats.StrictJson;

namespace SeamWatch.Surface.Sites;

/// <summary>The rock mass that tremors travel through.</summary>
internal sealed record Rock : IJsonOnDeserialized
{
    private const int MostLayers = 50;

    /// <summary>Everywhere, or above the first of <see cref="Layers"/>.</summary>
    [JsonPropertyName("vp_m_per_s")]
    public required double VpMetresPerSecond { get; init; }

    [JsonPropertyName("vs_m_per_s")]
    public double? VsMetresPerSecond { get; init; }

    [JsonPropertyName("density_kg_per_m3")]
    public double DensityKgPerCubicMetre { get; init; } = 2500;

    /// <summary>From the top down.</summary>
    public IReadOnlyList<RockLayer>? Layers { get; init; }

    /// <summary>The share of a travel time by which the velocities may be wrong along one path.</summary>
    public double VelocityError { get; init; } = new LocatorSettings().VelocityError;

    [JsonPropertyName("ground_z_m")]
    public double? GroundZMetres { get; init; }

    [JsonPropertyName("seam_z_m")]
    public double? SeamZMetres { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool HoldToSeam { get; init; }

    /// <summary>
    /// Of a tremor's energy in the rock. The seam's own γ, which is far higher, is estimated from the AE.
    /// </summary>
    [JsonPropertyName("absorption_per_m")]
    public double? AbsorptionPerMetre { get; init; }

    public double? QualityFactor { get; init; }

    public MagnitudeRelation Magnitude { get; init; } = new();

    public VelocityModel ToModel() => new(
    [
        new Layer(double.PositiveInfinity, VpMetresPerSecond, VsMetresPerSecond),
        .. (Layers ?? []).Select(layer =>
            new Layer(layer.TopZMetres, layer.VpMetresPerSecond, layer.VsMetresPerSecond)),
    ]);

    public LocatorSettings ToLocatorSettings() => new()
    {
        HeldZMetres = HoldToSeam ? SeamZMetres : null,
        SeamZMetres = SeamZMetres,
        GroundZMetres = GroundZMetres,
        VelocityError = VelocityError,
    };

    public Medium ToMedium() => new(ToModel(), DensityKgPerCubicMetre, AbsorptionPerMetre, QualityFactor);

    public static void RequireSpeeds(double vp, double? vs)
    {
        Require(vp is >= 100 and <= 15_000, "vp_m_per_s must be from 100 to 15000 (metres, not km).");
        Require(vs is null || (vs >= 50 && vs < vp), "vs_m_per_s must be at least 50, and under vp_m_per_s.");
    }

    void IJsonOnDeserialized.OnDeserialized()
    {
        RequireSpeeds(VpMetresPerSecond, VsMetresPerSecond);
        Require(DensityKgPerCubicMetre is >= 100 and <= 10_000, "density_kg_per_m3 must be from 100 to 10000.");
        IReadOnlyList<RockLayer> layers = Layers ?? [];
        Require(layers.Count <= MostLayers, $"there are at most {MostLayers} layers.");
        Require(layers.Zip(layers.Skip(1)).All(pair => pair.First.TopZMetres > pair.Second.TopZMetres),
            "layers are listed from the top down, and top_z_m is an elevation, not a depth.");
        Require(layers.All(layer => layer.VsMetresPerSecond.HasValue == VsMetresPerSecond.HasValue),
            "give vs_m_per_s for the rock and for every layer, or for none.");
        Require(VelocityError is >= 0 and <= 0.5, "velocity_error is a share from 0 to 0.5, such as 0.01 for 1%.");
        Require(!HoldToSeam || SeamZMetres is not null, "hold_to_seam needs seam_z_m.");
        Require(!(SeamZMetres > GroundZMetres), "seam_z_m is above ground_z_m; both are elevations, not depths.");
        Require(AbsorptionPerMetre is null or (>= 0 and <= 0.01),
            "absorption_per_m must be from 0 to 0.01: it is the rock's, for tremors, not the seam's.");
        Require(QualityFactor is null or >= 5, "quality_factor must be at least 5.");
        Require(
            AbsorptionPerMetre is null || QualityFactor is null, "give absorption_per_m or quality_factor, not both.");
    }
}

internal sealed record RockLayer : IJsonOnDeserialized
{
    [JsonPropertyName("top_z_m")]
    public required double TopZMetres { get; init; }

    [JsonPropertyName("vp_m_per_s")]
    public required double VpMetresPerSecond { get; init; }

    [JsonPropertyName("vs_m_per_s")]
    public double? VsMetresPerSecond { get; init; }

    void IJsonOnDeserialized.OnDeserialized() => Rock.RequireSpeeds(VpMetresPerSecond, VsMetresPerSecond);
}

/// <summary>log10 E = intercept + slope · ML, with E in joules.</summary>
internal sealed record MagnitudeRelation : IJsonOnDeserialized
{
    public double Intercept { get; init; } = 1.8;

    public double Slope { get; init; } = 1.9;

    public double Of(double joules) => (Math.Log10(joules) - Intercept) / Slope;

    void IJsonOnDeserialized.OnDeserialized() => Require(Slope > 0, "slope must be over 0.");
}
