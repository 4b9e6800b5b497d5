using System.Text.Json;
using SeamWatch.Formats;

namespace SeamWatch.Surface.Sites;

/// <summary>Reads and writes site.json.</summary>
internal static class SiteFile
{
    private const int LargestBytes = 16 << 20;

    public static Site Read(string path) => Parse(TextFile.ReadAll(path, LargestBytes), path);

    public static Site Parse(string json, string name)
    {
        // The version comes first, or a later release's keys would be reported as misspelt.
        if (VersionOf(json) is int version and not Site.FormatVersion)
        {
            throw new InvalidDataException(
                $"{name}: this is a site file of version {version}, "
                + $"and this release reads version {Site.FormatVersion}.");
        }

        return StrictJson.Read<Site>(json, name);
    }

    public static string ToJson(Site site) => StrictJson.Write(site);

    private static int? VersionOf(string json)
    {
        try
        {
            return JsonSerializer.Deserialize<Versioned>(json, Versioned.Options)?.Version;
        }
        catch (JsonException)
        {
            // The full reading names the fault and its line.
            return null;
        }
    }

    private sealed record Versioned(int? Version)
    {
        public static readonly JsonSerializerOptions Options = new()
        {
            PropertyNameCaseInsensitive = true,
            ReadCommentHandling = JsonCommentHandling.Skip,
            AllowTrailingCommas = true,
        };
    }
}
