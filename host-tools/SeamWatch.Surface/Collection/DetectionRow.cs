using SeamWatch.Protocol;
using SeamWatch.Surface.Sites;

namespace SeamWatch.Surface.Collection;

/// <summary>A detection as the archive holds it: named, and in physical units if its gain is known.</summary>
internal sealed record DetectionRow(
    DetectionRecord Record, string Station, string Channel, double? CountsPerMetrePerSecond)
{
    public DateTime Time => new(Record.Ticks, DateTimeKind.Utc);

    public double TimeErrorSeconds => Record.TimeErrorMicroseconds / 1e6;

    public double DurationSeconds => Record.DurationMicroseconds / 1e6;

    public double Snr => Record.SnrQ4 / 16.0;

    public double? FrequencyHz => Record.FrequencyHz > 0 ? Record.FrequencyHz : null;

    public double? PeakMetresPerSecond => Record.PeakCounts / CountsPerMetrePerSecond;

    public double? EnergySquareMetresPerSecond =>
        Record.Energy.CountsSquaredSeconds() / (CountsPerMetrePerSecond * CountsPerMetrePerSecond);

    /// <summary>What a new archive will make of a record, if its node's amplifier gain has not been changed.</summary>
    public static DetectionRow Of(DetectionRecord record, Site site)
    {
        foreach (Station station in site.Stations.Where(station => station.Node == record.Node))
        {
            if (station.Channels.FirstOrDefault(channel => channel.Input == record.Input) is { } channel)
            {
                var time = new DateTime(record.Ticks, DateTimeKind.Utc);
                return new DetectionRow(record, station.Name, channel.Name, channel.GainAt(time));
            }
        }

        (string stationName, string channelName) = ChannelBook.UnlistedNames(record.Node, record.Input);
        return new DetectionRow(record, stationName, channelName, null);
    }
}
