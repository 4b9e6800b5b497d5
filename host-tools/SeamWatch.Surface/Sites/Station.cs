using System.Text.Json.Serialization;
using SeamWatch.Analysis;
using static SeamWatch.Formats.StrictJson;

namespace SeamWatch.Surface.Sites;

/// <summary>
/// One place where the rock is heard: one to four channels of one node. A node may serve several stations.
/// </summary>
internal sealed partial record Station : IJsonOnDeserialized
{
    public const int HighestNode = 250;

    [JsonPropertyOrder(-9)]
    public required string Name { get; init; }

    /// <summary>The node's id, which is unique across all of the site's buses.</summary>
    [JsonPropertyOrder(-8)]
    public required int Node { get; init; }

    [JsonPropertyName("x_m")]
    public required double XMetres { get; init; }

    [JsonPropertyName("y_m")]
    public required double YMetres { get; init; }

    [JsonPropertyName("z_m")]
    public required double ZMetres { get; init; }

    /// <summary>The station stands on the surface, and its shaking is measured for each tremor.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Surface { get; init; }

    [JsonPropertyOrder(8)]
    public required IReadOnlyList<Channel> Channels { get; init; }

    /// <summary>Later places, in order of time. Until the first, the station is at x_m, y_m, z_m.</summary>
    [JsonPropertyOrder(9)]
    public IReadOnlyList<Move>? Moves { get; init; }

    public Point3 PositionAt(DateTime utc) => Moves?.LastOrDefault(move => move.From <= utc) is { } moved
        ? new Point3(moved.XMetres, moved.YMetres, moved.ZMetres)
        : new Point3(XMetres, YMetres, ZMetres);

    void IJsonOnDeserialized.OnDeserialized()
    {
        Require(!string.IsNullOrWhiteSpace(Name), "a station needs a name.");
        Require(Node is >= 1 and <= HighestNode, $"the node of '{Name}' must be from 1 to {HighestNode}.");
        Require(Channels.Count is >= 1 and <= 4, $"'{Name}' must have one to four channels.");
        string? repeated = Site.FirstRepeat(Channels.Select(channel => channel.Name));
        Require(repeated is null, $"'{Name}' has two channels named '{repeated}'.");
        Require(Moves is null || Moves.Zip(Moves.Skip(1)).All(pair => pair.First.From < pair.Second.From),
            $"the moves of '{Name}' must be in order of time.");
    }
}

internal sealed record Move
{
    public required DateTime From { get; init; }

    [JsonPropertyName("x_m")]
    public required double XMetres { get; init; }

    [JsonPropertyName("y_m")]
    public required double YMetres { get; init; }

    [JsonPropertyName("z_m")]
    public required double ZMetres { get; init; }
}
