using System.Text.Json.Serialization;
using static SeamWatch.Formats.StrictJson;

namespace SeamWatch.Surface.Sites;

/// <summary>The mine, as site.json describes it. Each section is a record in its own file, and checks itself.</summary>
internal sealed partial record Site : IJsonOnDeserialized
{
    public const int FormatVersion = 1;

    [JsonPropertyOrder(-9)]
    public int Version { get; init; } = FormatVersion;

    [JsonPropertyOrder(-8)]
    public string Name { get; init; } = "";

    /// <summary>The IANA zone that shifts are counted in.</summary>
    [JsonPropertyOrder(-7)]
    public string TimeZone { get; init; } = "UTC";

    /// <summary>Where x = 0, y = 0 lies on the globe. Null for a mine grid that is tied to nothing.</summary>
    [JsonPropertyOrder(-6)]
    public Origin? Origin { get; init; }

    [JsonPropertyOrder(-5)]
    public required Rock Rock { get; init; }

    [JsonPropertyOrder(9)]
    public IReadOnlyList<Station> Stations { get; init; } = [];

    [JsonIgnore]
    public TimeZoneInfo Zone => TimeZoneInfo.FindSystemTimeZoneById(TimeZone);

    public Station? FindStation(string name) => Stations.FirstOrDefault(station => station.Name == name);

    void IJsonOnDeserialized.OnDeserialized()
    {
        Require(TimeZoneInfo.TryFindSystemTimeZoneById(TimeZone, out _),
            $"time_zone '{TimeZone}' is unknown; write it like \"Europe/Warsaw\".");
        string? name = FirstRepeat(Stations.Select(station => station.Name));
        Require(name is null, $"two stations are named '{name}'.");
        string? input = FirstRepeat(Stations.SelectMany(
            station => station.Channels.Select(channel => $"input {channel.Input} of node {station.Node}")));
        Require(input is null, $"two channels use {input}.");
        CheckPeriods();
        CheckLongwalls();
        CheckHazard();
    }

    internal static string? FirstRepeat(IEnumerable<string> names) =>
        names.CountBy(name => name).FirstOrDefault(count => count.Value > 1).Key;
}

internal sealed record Origin : IJsonOnDeserialized
{
    public required double Latitude { get; init; }

    public required double Longitude { get; init; }

    void IJsonOnDeserialized.OnDeserialized() => Require(
        Math.Abs(Latitude) <= 90 && Math.Abs(Longitude) <= 180,
        "latitude and longitude are in degrees, within 90 and 180.");
}
