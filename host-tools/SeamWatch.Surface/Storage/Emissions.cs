using System.Text.Json;
using SeamWatch.Analysis.Energy;
using SeamWatch.Surface.Energy;
using SeamWatch.Surface.Sites;

namespace SeamWatch.Surface.Storage;

/// <summary>E and γ as they are stored.</summary>
/// <param name="Suspect">The station that disagrees with the rest.</param>
internal sealed record EmissionValues(
    Estimate? EnergyJoules, Estimate GammaPerMetre, EmissionDoubts Doubts, int Geophones, string? Suspect)
{
    public static EmissionValues Of(Emission emission, IReadOnlyList<string> geophones) => new(
        emission.EnergyJoules, emission.GammaPerMetre, emission.Doubts, emission.Geophones,
        emission.Suspect is int index ? geophones[index] : null);
}

/// <summary>One longwall's emission in one period.</summary>
/// <param name="Smoothed">
/// The best figures for the past, from both sides. For the latest period they differ little from the live ones.
/// </param>
/// <param name="Live">From nothing later than the period's end.</param>
internal sealed record EmissionRow(
    string Longwall, Period Period, long Pulses, EmissionValues Smoothed, EmissionValues Live);

/// <summary>What an emission was worked out from.</summary>
internal sealed record EmissionInput(Period Period, IReadOnlyList<ChannelTotal> Channels, bool MeasuresGamma);

/// <summary>The archive's emissions.</summary>
internal static class Emissions
{
    private const string Values =
        "energy_j, energy_low_j, energy_high_j, gamma_per_m, gamma_low_per_m, gamma_high_per_m, "
        + "doubts, geophones, suspect";

    private const string LiveValues = """
        live_energy_j, live_energy_low_j, live_energy_high_j,
        live_gamma_per_m, live_gamma_low_per_m, live_gamma_high_per_m,
        live_doubts, live_geophones, live_suspect
        """;

    private const string Rows = $"SELECT longwall, start_time, end_time, pulses, {Values}, {LiveValues} FROM emissions";
    private const string Inputs =
        "SELECT start_time, end_time, channels, measures_gamma FROM emissions WHERE longwall = ?1";

    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
    };

    /// <summary>Of every longwall, in order of time. A period in which no geophone sent anything has no row.</summary>
    public static IEnumerable<EmissionRow> EmissionsIn(this Archive archive, TimeRange range) =>
        archive.Query($"{Rows} WHERE end_time > ?1 AND start_time <= ?2 ORDER BY end_time, longwall", ReadRow,
            range.From, range.To);

    public static EmissionRow? LatestEmission(this Archive archive, string longwall) =>
        archive.Query($"{Rows} WHERE longwall = ?1 ORDER BY start_time DESC LIMIT 1", ReadRow, longwall)
            .FirstOrDefault();

    public static IEnumerable<EmissionInput> EmissionInputsFrom(
        this Archive archive, string longwall, DateTime start) =>
        archive.Query($"{Inputs} AND start_time >= ?2 ORDER BY start_time", ReadInput, longwall, start);

    /// <summary>The latest periods before a time that measure γ, in order of time.</summary>
    public static IEnumerable<EmissionInput> MeasuringInputsBefore(
        this Archive archive, string longwall, DateTime start, int count) =>
        archive.Query($"{Inputs} AND start_time < ?2 AND measures_gamma ORDER BY start_time DESC LIMIT ?3", ReadInput,
            longwall, start, count)
            .Reverse();

    public static void StoreEmission(
        this Archive archive, string longwall, FaceReadings input, EmissionValues smoothed, EmissionValues live) =>
        archive.Execute(
            """
            INSERT OR REPLACE INTO emissions VALUES (?1, ?2, ?3, ?4, ?5, ?6,
                ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, ?15, ?16, ?17, ?18, ?19, ?20, ?21, ?22, ?23, ?24)
            """,
            [
                longwall, input.Period.Start, input.Period.End, JsonSerializer.Serialize(input.Channels, Json),
                input.MeasuresGamma, input.Channels.Max(channel => channel.Pulses), .. Cells(smoothed), .. Cells(live),
            ]);

    public static void StoreSmoothedEmission(
        this Archive archive, string longwall, DateTime start, EmissionValues smoothed) => archive.Execute(
        $"UPDATE emissions SET ({Values}) = (?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11) "
        + "WHERE longwall = ?1 AND start_time = ?2",
        [longwall, start, .. Cells(smoothed)]);

    public static void DeleteEmissions(this Archive archive, string longwall, TimeRange starts) =>
        archive.Execute("DELETE FROM emissions WHERE longwall = ?1 AND start_time BETWEEN ?2 AND ?3", longwall,
            starts.From, starts.To);

    private static object?[] Cells(EmissionValues values) =>
    [
        values.EnergyJoules?.Value, values.EnergyJoules?.Low, values.EnergyJoules?.High, values.GammaPerMetre.Value,
        values.GammaPerMetre.Low, values.GammaPerMetre.High, (int)values.Doubts, values.Geophones, values.Suspect,
    ];

    private static EmissionInput ReadInput(Row row) =>
        new(new Period(row.Time(0), row.Time(1)), JsonSerializer.Deserialize<ChannelTotal[]>(row.Text(2), Json)!,
            row.Flag(3));

    private static EmissionRow ReadRow(Row row) =>
        new(row.Text(0), new Period(row.Time(1), row.Time(2)), row.Integer(3), ReadValues(row, 4), ReadValues(row, 13));

    private static EmissionValues ReadValues(Row row, int first) => new(
        row.RealOrNull(first) is double energy
            ? new Estimate(energy, row.Real(first + 1), row.RealOrNull(first + 2) ?? double.PositiveInfinity)
            : null,
        new Estimate(row.Real(first + 3), row.Real(first + 4), row.Real(first + 5)),
        (EmissionDoubts)row.Integer(first + 6), (int)row.Integer(first + 7), row.TextOrNull(first + 8));
}
