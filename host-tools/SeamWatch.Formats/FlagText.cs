using System.Text.Json;

namespace SeamWatch.Formats;

/// <summary>How a set of flags is spelt in a table.</summary>
internal static class FlagText
{
    /// <summary>Such as "clipped+gamma_carried". Empty for none.</summary>
    public static string Of<T>(T flags)
        where T : struct, Enum => flags.Equals(default(T))
        ? ""
        : string.Join('+', flags.ToString().Split(", ").Select(JsonNamingPolicy.SnakeCaseLower.ConvertName));
}
