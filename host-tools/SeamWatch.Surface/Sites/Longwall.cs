using System.Text.Json.Serialization;
using SeamWatch.Analysis;
using SeamWatch.Analysis.Energy;
using static SeamWatch.Formats.StrictJson;

namespace SeamWatch.Surface.Sites;

/// <summary>A longwall, and the geophones in its gate roads. It works from its first face position on.</summary>
internal sealed record Longwall : IJsonOnDeserialized
{
    public required string Name { get; init; }

    [JsonPropertyName("face_height_m")]
    public required double FaceHeightMetres { get; init; }

    [JsonPropertyName("seam_density_kg_per_m3")]
    public double SeamDensityKgPerCubicMetre { get; init; } = Face.UsualDensityKgPerCubicMetre;

    [JsonPropertyName("seam_velocity_m_per_s")]
    public double SeamVelocityMetresPerSecond { get; init; } = Face.UsualVelocityMetresPerSecond;

    /// <summary>Used only until the geophones have measured γ.</summary>
    [JsonPropertyName("assumed_gamma_per_m")]
    public double AssumedGammaPerMetre { get; init; } = InversionOptions.UsualGammaPerMetre;

    /// <summary>The names of the stations that listen to this face.</summary>
    public required IReadOnlyList<string> Geophones { get; init; }

    public required IReadOnlyList<FacePosition> FacePositions { get; init; }

    /// <summary>When each of the shearer's passes began.</summary>
    public IReadOnlyList<DateTime>? Passes { get; init; }

    /// <summary>When the longwall finished.</summary>
    public DateTime? Until { get; init; }

    public bool WorksAt(DateTime utc) => utc >= FacePositions[0].Time && !(utc >= Until);

    public bool WorksIn(Period period) => period.End > FacePositions[0].Time && !(period.Start >= Until);

    /// <summary>The ends of the face, with z = 0. It moves steadily between positions, and stays at the last.</summary>
    public (Point3 MainGate, Point3 TailGate) FaceAt(DateTime utc)
    {
        FacePosition before = FacePositions.LastOrDefault(position => position.Time <= utc) ?? FacePositions[0];
        FacePosition after = FacePositions.FirstOrDefault(position => position.Time > utc) ?? before;
        double share = after.Time > before.Time ? (utc - before.Time) / (after.Time - before.Time) : 0;
        return (
            before.MainGate + ((after.MainGate - before.MainGate) * share),
            before.TailGate + ((after.TailGate - before.TailGate) * share));
    }

    void IJsonOnDeserialized.OnDeserialized()
    {
        Require(!string.IsNullOrWhiteSpace(Name), "a longwall needs a name.");
        Require(FaceHeightMetres is >= 0.3 and <= 30, "face_height_m must be from 0.3 to 30.");
        Require(
            SeamDensityKgPerCubicMetre is >= 100 and <= 10_000, "seam_density_kg_per_m3 must be from 100 to 10000.");
        Require(
            SeamVelocityMetresPerSecond is >= 100 and <= 15_000, "seam_velocity_m_per_s must be from 100 to 15000.");
        Require(AssumedGammaPerMetre is >= 0 and <= InversionOptions.HighestGammaPerMetre,
            "assumed_gamma_per_m must be from 0 to 0.2.");
        Require(
            Geophones.Count > 0 && Site.FirstRepeat(Geophones) is null, $"'{Name}' needs geophones, each named once.");
        Require(FacePositions.Count > 0 && Rises(FacePositions.Select(position => position.Time)),
            $"'{Name}' needs face_positions, in order of time.");
        Require(
            FacePositions.Zip(FacePositions.Skip(1)).All(
                pair =>
                    (pair.First.TailGate - pair.First.MainGate).Dot(pair.Second.TailGate - pair.Second.MainGate) > 0),
            $"the main gate and tail gate of '{Name}' change places between two face_positions.");
        Require(Passes is null || Rises(Passes), $"the passes of '{Name}' must be in order of time.");
        Require(!(Until <= FacePositions[0].Time), $"'{Name}' must finish after its first face position.");
    }

    private static bool Rises(IEnumerable<DateTime> times) =>
        times.Zip(times.Skip(1)).All(pair => pair.First < pair.Second);
}

/// <summary>Where the two ends of a face were surveyed.</summary>
internal sealed record FacePosition : IJsonOnDeserialized
{
    public required DateTime Time { get; init; }

    [JsonPropertyName("main_gate_x_m")]
    public required double MainGateXMetres { get; init; }

    [JsonPropertyName("main_gate_y_m")]
    public required double MainGateYMetres { get; init; }

    [JsonPropertyName("tail_gate_x_m")]
    public required double TailGateXMetres { get; init; }

    [JsonPropertyName("tail_gate_y_m")]
    public required double TailGateYMetres { get; init; }

    [JsonIgnore]
    public Point3 MainGate => new(MainGateXMetres, MainGateYMetres, 0);

    [JsonIgnore]
    public Point3 TailGate => new(TailGateXMetres, TailGateYMetres, 0);

    void IJsonOnDeserialized.OnDeserialized() =>
        Require(
            MainGate.DistanceTo(TailGate) is >= 5 and <= 2000, "the ends of a face must be from 5 to 2000 m apart.");
}

internal sealed partial record Site
{
    public IReadOnlyList<Longwall> Longwalls { get; init; } = [];

    private void CheckLongwalls()
    {
        string? repeated = FirstRepeat(Longwalls.Select(longwall => longwall.Name));
        Require(repeated is null, $"two longwalls are named '{repeated}'.");
        foreach (Longwall longwall in Longwalls)
        {
            Require(Periods?.By != PeriodBasis.Pass || longwall.Passes is not null,
                $"periods go by pass, so '{longwall.Name}' needs its passes.");
            foreach (string name in longwall.Geophones)
            {
                Station? station = FindStation(name);
                Require(station is not null,
                    $"longwall '{longwall.Name}' has the geophone '{name}', which is not a station.");
                Require(station.Channels.Any(channel => channel.HearsSeam),
                    $"'{name}' needs a channel within 60° of horizontal to hear a face: "
                    + "give its azimuth_deg and dip_deg.");
                Longwall? rival = Longwalls.FirstOrDefault(
                    other => other != longwall && other.Geophones.Contains(name)
                        && other.WorksAt(longwall.FacePositions[0].Time));
                Require(rival is null,
                    $"'{name}' serves '{rival?.Name}' and '{longwall.Name}' at once, "
                    + "which would count its energy twice.");
            }
        }
    }
}

internal sealed partial record Channel
{
    /// <summary>
    /// P waves in the seam move the ground horizontally, and a steep axis takes too little of them to rely on.
    /// </summary>
    [JsonIgnore]
    public bool HearsSeam => Math.Abs(DipDegrees) <= 60;
}
