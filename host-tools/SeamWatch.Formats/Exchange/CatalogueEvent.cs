namespace SeamWatch.Formats;

/// <summary>
/// An event as catalogues exchange it. It may be placed in a mine's grid, on the globe, both or neither.
/// </summary>
internal sealed record CatalogueEvent(DateTime Time)
{
    /// <summary>One of our kinds, or else the catalogue's own word, such as "mining explosion".</summary>
    public string? Kind { get; init; }

    public double? XMetres { get; init; }

    public double? YMetres { get; init; }

    /// <summary>Elevation.</summary>
    public double? ZMetres { get; init; }

    public double? Latitude { get; init; }

    public double? Longitude { get; init; }

    public long? Stations { get; init; }

    public double? RmsSeconds { get; init; }

    public double? ErrorHorizontalMetres { get; init; }

    public double? ErrorVerticalMetres { get; init; }

    public double? EnergyJoules { get; init; }

    /// <summary>Local magnitude.</summary>
    public double? Magnitude { get; init; }

    public double? MomentNewtonMetres { get; init; }

    public string? Flag { get; init; }

    /// <summary>Why this cannot be a real event, or null.</summary>
    public string? Fault() => this switch
    {
        { Time.Year: < 1900 or > 2200 } => "the year is not from 1900 to 2200.",
        { EnergyJoules: < 0 } => "the energy is negative.",
        { EnergyJoules: > 1e20 } => "the energy is over 1e20 J, which is more than any earthquake radiates.",
        { XMetres: < -1e8 or > 1e8 } or { YMetres: < -1e8 or > 1e8 } or { ZMetres: < -1e6 or > 1e6 } =>
            "the place is not on the earth. Leave an unknown one empty.",
        { Magnitude: < -10 or > 10 } => "the magnitude is not from -10 to 10. Leave an unknown one empty.",
        { Latitude: < -90 or > 90 } or { Longitude: < -180 or > 360 } =>
            "the latitude or longitude is not on the earth.",
        _ => null,
    };
}

internal sealed record CataloguePick(ChannelId Channel, string Phase, DateTime Time, double ErrorSeconds)
{
    public double? ResidualSeconds { get; init; }

    public bool Used { get; init; }

    public bool Manual { get; init; }
}
