using System.Text.Json.Serialization;
using static SeamWatch.Formats.StrictJson;

namespace SeamWatch.Surface.Sites;

/// <summary>The rock mass that tremors travel through.</summary>
internal sealed record Rock : IJsonOnDeserialized
{
    [JsonPropertyName("vp_m_per_s")]
    public required double VpMetresPerSecond { get; init; }

    [JsonPropertyName("vs_m_per_s")]
    public double? VsMetresPerSecond { get; init; }

    [JsonPropertyName("density_kg_per_m3")]
    public double DensityKgPerCubicMetre { get; init; } = 2500;

    void IJsonOnDeserialized.OnDeserialized()
    {
        Require(VpMetresPerSecond is >= 100 and <= 15_000, "vp_m_per_s must be from 100 to 15000 (metres, not km).");
        Require(VsMetresPerSecond is null || (VsMetresPerSecond >= 50 && VsMetresPerSecond < VpMetresPerSecond),
            "vs_m_per_s must be at least 50, and under vp_m_per_s.");
        Require(DensityKgPerCubicMetre is >= 100 and <= 10_000, "density_kg_per_m3 must be from 100 to 10000.");
    }
}
