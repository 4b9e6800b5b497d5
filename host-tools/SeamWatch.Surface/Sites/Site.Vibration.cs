using System.Text.Json.Serialization;
using SeamWatch.Analysis.Vibration;
using static SeamWatch.Formats.StrictJson;

namespace SeamWatch.Surface.Sites;

internal sealed partial record Site
{
    /// <summary>From the mildest to the worst. There is no built-in scale: with no table, no class is given.</summary>
    public IReadOnlyList<DamageClass>? DamageClasses { get; init; }

    /// <summary>The last class that the shaking, in SI units, reaches. Null if it reaches none.</summary>
    public string? DamageClassOf(Shaking shaking) =>
        DamageClasses?.LastOrDefault(each => each.IsReachedBy(shaking))?.Name;
}

/// <summary>
/// A row of a scale of damage, reached by shaking that reaches every limit that the row sets. A class may have several
/// rows: one for velocity and one for acceleration, say, or a lower limit for longer shaking.
/// </summary>
internal sealed record DamageClass : IJsonOnDeserialized
{
    public required string Name { get; init; }

    [JsonPropertyName("velocity_m_per_s")]
    public double? VelocityMetresPerSecond { get; init; }

    [JsonPropertyName("acceleration_m_per_s2")]
    public double? AccelerationMetresPerSecondSquared { get; init; }

    [JsonPropertyName("duration_s")]
    public double? DurationSeconds { get; init; }

    /// <summary>A duration that is unknown counts as long, which errs towards the worse class.</summary>
    public bool IsReachedBy(Shaking shaking) => !(shaking.PeakVelocity < VelocityMetresPerSecond
        || shaking.PeakAcceleration < AccelerationMetresPerSecondSquared || shaking.DurationSeconds < DurationSeconds);

    void IJsonOnDeserialized.OnDeserialized()
    {
        Require(!string.IsNullOrWhiteSpace(Name), "a damage class needs a name.");
        Require((VelocityMetresPerSecond ?? AccelerationMetresPerSecondSquared) is not null,
            $"damage class '{Name}' needs velocity_m_per_s or acceleration_m_per_s2.");
        Require(!(VelocityMetresPerSecond < 0 || AccelerationMetresPerSecondSquared < 0 || DurationSeconds < 0),
            $"the limits of damage class '{Name}' must not be negative.");
    }
}
