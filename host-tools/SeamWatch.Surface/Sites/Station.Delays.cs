using System.Text.Json.Serialization;
using SeamWatch.Analysis.Location;

namespace SeamWatch.Surface.Sites;

/// <summary>Station corrections: how much later than the velocities say each wave comes here.</summary>
internal sealed partial record Station
{
    [JsonPropertyName("p_delay_s")]
    public double? PDelaySeconds { get; init; }

    [JsonPropertyName("s_delay_s")]
    public double? SDelaySeconds { get; init; }

    public double DelaySeconds(Phase phase) => (phase == Phase.P ? PDelaySeconds : SDelaySeconds) ?? 0;
}
