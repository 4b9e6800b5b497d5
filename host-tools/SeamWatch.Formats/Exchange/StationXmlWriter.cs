using System.Xml.Linq;
using static SeamWatch.Formats.Xml;

namespace SeamWatch.Formats;

/// <summary>A station for as long as it stands in one place. A null start or end is open.</summary>
internal sealed record StationEpoch(
    string Code, string Name, DateTime? Start, DateTime? End, double Latitude, double Longitude, double ElevationMetres,
    IReadOnlyList<ChannelEpoch> Channels);

/// <summary>A channel for as long as it keeps one gain.</summary>
internal sealed record ChannelEpoch(
    string Code, string Name, DateTime? Start, DateTime? End, double AzimuthDegrees, double DipDegrees,
    double? SampleRateHz, double? CountsPerMetrePerSecond);

/// <summary>Writes FDSN StationXML 1.2.</summary>
internal static class StationXmlWriter
{
    /// <summary>Inside the flat band of any usual geophone.</summary>
    private const double GainFrequencyHz = 100;

    private static readonly XNamespace Fdsn = "http://www.fdsn.org/xml/station/1";

    public static void Write(Stream stream, string network, string description, DateTime created, IEnumerable<StationEpoch> stations) => Save(
        new XStreamingElement(
            Fdsn + "FDSNStationXML",
            new XAttribute("schemaVersion", "1.2"),
            Element(Fdsn + "Source", "SeamWatch"),
            Element(Fdsn + "Created", created),
            new XElement(Fdsn + "Network", new XAttribute("code", network), Element(Fdsn + "Description", description), stations.Select(Station))),
        stream);

    private static XElement Station(StationEpoch station) => new(
        Fdsn + "Station",
        Epoch(station.Code, station.Start, station.End),
        Place(station),
        new XElement(Fdsn + "Site", Element(Fdsn + "Name", station.Name)),
        station.Channels.Select(channel => Channel(station, channel)));

    private static XElement Channel(StationEpoch station, ChannelEpoch channel) => new(
        Fdsn + "Channel",
        Epoch(channel.Code, channel.Start, channel.End),
        new XAttribute("locationCode", ""),
        Element(Fdsn + "Description", channel.Name),
        Place(station),
        Element(Fdsn + "Depth", 0),
        Element(Fdsn + "Azimuth", ((channel.AzimuthDegrees % 360) + 360) % 360),
        Element(Fdsn + "Dip", channel.DipDegrees),
        Element(Fdsn + "SampleRate", channel.SampleRateHz),
        channel.CountsPerMetrePerSecond is null ? null : new XElement(Fdsn + "Response", new XElement(
            Fdsn + "InstrumentSensitivity",
            Element(Fdsn + "Value", channel.CountsPerMetrePerSecond),
            Element(Fdsn + "Frequency", Math.Min(GainFrequencyHz, channel.SampleRateHz / 4 ?? GainFrequencyHz)),
            new XElement(Fdsn + "InputUnits", Element(Fdsn + "Name", "m/s")),
            new XElement(Fdsn + "OutputUnits", Element(Fdsn + "Name", "count")))));

    private static XAttribute?[] Epoch(string code, DateTime? start, DateTime? end) =>
    [
        new("code", code),
        start is { } from ? new("startDate", Cells.Time(from)) : null,
        end is { } to ? new("endDate", Cells.Time(to)) : null,
    ];

    private static XElement?[] Place(StationEpoch station) =>
    [
        Element(Fdsn + "Latitude", station.Latitude),
        Element(Fdsn + "Longitude", station.Longitude),
        Element(Fdsn + "Elevation", station.ElevationMetres),
    ];
}
