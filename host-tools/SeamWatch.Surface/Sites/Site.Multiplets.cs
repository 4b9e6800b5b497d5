using System.Text.Json.Serialization;
using SeamWatch.Analysis.Multiplets;
using static SeamWatch.Formats.StrictJson;

namespace SeamWatch.Surface.Sites;

internal sealed partial record Site
{
    public MultipletSettings Multiplets { get; init; } = new();

    /// <summary>
    /// A face's emission rings with the seam and the probe wherever it starts, and would chain into one
    /// false multiplet.
    /// </summary>
    [JsonIgnore]
    public bool GroupsEmission => Multiplets.IncludeAe ?? Longwalls.Count == 0;
}

/// <summary>What it takes for two of the archive's events to be linked.</summary>
internal sealed record MultipletSettings : IJsonOnDeserialized
{
    public double LeastSimilarity { get; init; } = Likeness.DefaultLeastSimilarity;

    /// <summary>Located events further apart than this, and their errors, are not compared.</summary>
    [JsonPropertyName("reach_m")]
    public double ReachMetres { get; init; } = 100;

    /// <summary>
    /// Whether ae events are grouped as well as tremors. Null for only where the site has no longwall.
    /// </summary>
    public bool? IncludeAe { get; init; }

    void IJsonOnDeserialized.OnDeserialized()
    {
        Require(LeastSimilarity is > 0 and < 1, "least_similarity must be over 0 and under 1.");
        Require(ReachMetres > 0, "reach_m must be over 0.");
    }
}
