using System.Text.Json;

namespace SeamWatch.Analysis.Location;

internal static class DoubtNames
{
    /// <summary>As the flag column spells them: depth_unresolved, mirror and so on.</summary>
    public static IEnumerable<string> Names(this LocationDoubts doubts) => Enum.GetValues<LocationDoubts>()
        .Where(doubt => (doubts & doubt) != 0)
        .Select(doubt => JsonNamingPolicy.SnakeCaseLower.ConvertName(doubt.ToString()));
}
