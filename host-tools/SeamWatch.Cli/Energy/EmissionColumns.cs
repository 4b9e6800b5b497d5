using SeamWatch.Formats;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Energy;

/// <summary>How E and γ are listed, whether from a table or from an archive.</summary>
internal static class EmissionColumns
{
    public static readonly string[] Names =
        ["energy_j", "gamma_per_m", "energy_low_j", "energy_high_j", "gamma_low_per_m", "gamma_high_per_m", "geophones",
            "suspect", "flag"];

    public static object?[] Of(EmissionValues values) =>
    [
        values.EnergyJoules?.Value, values.GammaPerMetre.Value, values.EnergyJoules?.Low, values.EnergyJoules?.High,
        values.GammaPerMetre.Low, values.GammaPerMetre.High,
        values.Geophones, values.Suspect, FlagText.Of(values.Doubts),
    ];
}
