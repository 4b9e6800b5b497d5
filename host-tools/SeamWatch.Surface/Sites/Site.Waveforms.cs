using static SeamWatch.Formats.StrictJson;

namespace SeamWatch.Surface.Sites;

internal sealed partial record Site
{
    public WaveformSettings Waveforms { get; init; } = new();
}

/// <summary>Which waveforms are fetched from the nodes, and how long they are kept.</summary>
internal sealed record WaveformSettings : System.Text.Json.Serialization.IJsonOnDeserialized
{
    /// <summary>
    /// A trigger's waveform is fetched if it is among this many strongest of its station's last hour.
    /// </summary>
    public int PerStationHour { get; init; } = 60;

    /// <summary>Null keeps them for ever.</summary>
    public double? KeepDays { get; init; }

    public void OnDeserialized()
    {
        Require(PerStationHour is >= 0 and <= 3600, "per_station_hour must be from 0 to 3600.");
        Require(KeepDays is null or (> 0 and <= 36_500), "keep_days must be over 0, and at most 36500.");
    }
}
