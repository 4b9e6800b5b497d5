using System.Text.Json.Serialization;
using SeamWatch.Analysis.Sensors;
using static SeamWatch.Formats.StrictJson;

namespace SeamWatch.Surface.Sites;

internal sealed partial record Channel
{
    /// <summary>Null if the node's calibrations are to be believed, or if nothing is known.</summary>
    [JsonPropertyOrder(7)]
    public SensorConstants? Sensor { get; init; }

    /// <summary>The sensors that replaced it.</summary>
    [JsonPropertyOrder(10)]
    public IReadOnlyList<SensorChange>? SensorChanges { get; init; }

    public Sensor? SensorAt(DateTime utc) =>
        (SensorChanges?.Where(change => change.From <= utc).MaxBy(change => change.From)?.Sensor ?? Sensor)?.ToSensor();
}

internal sealed record SensorConstants : IJsonOnDeserialized
{
    public required double NaturalHz { get; init; }

    public required double Damping { get; init; }

    public double? UpperHz { get; init; }

    public double? UpperDamping { get; init; }

    public Sensor ToSensor() => new(NaturalHz, Damping, UpperHz, UpperDamping ?? 0);

    void IJsonOnDeserialized.OnDeserialized()
    {
        Require(UpperHz is null == UpperDamping is null, "upper_hz and upper_damping go together.");
        Require(Damping > 0 && UpperDamping is null or > 0, "a real sensor's damping is over 0.");
        Require(ToSensor().Fault is null, ToSensor().Fault ?? "");
    }
}

internal sealed record SensorChange
{
    public required DateTime From { get; init; }

    public required SensorConstants Sensor { get; init; }
}
