using System.Text.Json.Serialization;
using SeamWatch.Analysis;
using static SeamWatch.Formats.StrictJson;

namespace SeamWatch.Surface.Sites;

/// <summary>One geophone on one input of a node.</summary>
internal sealed partial record Channel : IJsonOnDeserialized
{
    [JsonPropertyOrder(-9)]
    public required string Name { get; init; }

    [JsonPropertyOrder(-8)]
    public required int Input { get; init; }

    /// <summary>Of the axis, clockwise from the grid's north.</summary>
    [JsonPropertyName("azimuth_deg")]
    public double AzimuthDegrees { get; init; }

    /// <summary>Of the axis, down from the horizontal as in SEED: -90 points up.</summary>
    [JsonPropertyName("dip_deg")]
    public double DipDegrees { get; init; } = -90;

    /// <summary>
    /// Sensor, amplifier and converter together, in the flat band. Null if unknown: no energy is then given.
    /// </summary>
    [JsonPropertyName("counts_per_m_per_s")]
    public double? CountsPerMetrePerSecond { get; init; }

    /// <summary>Later gains, in order of time.</summary>
    [JsonPropertyOrder(9)]
    public IReadOnlyList<GainChange>? GainChanges { get; init; }

    /// <summary>The unit vector of ground motion that gives positive counts.</summary>
    [JsonIgnore]
    public Point3 Axis => new(
        double.SinPi(AzimuthDegrees / 180) * double.CosPi(DipDegrees / 180),
        double.CosPi(AzimuthDegrees / 180) * double.CosPi(DipDegrees / 180),
        -double.SinPi(DipDegrees / 180));

    public double? GainAt(DateTime utc) =>
        GainChanges?.LastOrDefault(change => change.From <= utc)?.CountsPerMetrePerSecond ?? CountsPerMetrePerSecond;

    void IJsonOnDeserialized.OnDeserialized()
    {
        Require(!string.IsNullOrWhiteSpace(Name), "a channel needs a name.");
        Require(Input is >= 0 and <= 3, "input must be from 0 to 3.");
        Require(Math.Abs(DipDegrees) <= 90, "dip_deg must be from -90 (up) to 90 (down).");
        Require(CountsPerMetrePerSecond is null or > 0, "counts_per_m_per_s must be over 0.");
        Require(
            GainChanges is null || GainChanges.Zip(GainChanges.Skip(1)).All(pair => pair.First.From < pair.Second.From),
            "gain_changes must be in order of time.");
    }
}

internal sealed record GainChange : IJsonOnDeserialized
{
    public required DateTime From { get; init; }

    [JsonPropertyName("counts_per_m_per_s")]
    public required double CountsPerMetrePerSecond { get; init; }

    void IJsonOnDeserialized.OnDeserialized() =>
        Require(CountsPerMetrePerSecond > 0, "counts_per_m_per_s must be over 0.");
}
