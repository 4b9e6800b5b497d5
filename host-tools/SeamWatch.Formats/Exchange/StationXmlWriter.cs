using System.Numerics;
using System.Xml.Linq;
using static SeamWatch.Formats.Xml;

namespace SeamWatch.Formats;

/// <summary>A station for as long as it stands in one place. A null start or end is open.</summary>
internal sealed record StationEpoch(
    string Code, string Name, DateTime? Start, DateTime? End, double Latitude, double Longitude, double ElevationMetres,
    IReadOnlyList<ChannelEpoch> Channels);

/// <summary>A channel for as long as it keeps one gain and one sensor.</summary>
internal sealed record ChannelEpoch(
    string Code, string Name, DateTime? Start, DateTime? End, double AzimuthDegrees, double DipDegrees,
    double? SampleRateHz, double? CountsPerMetrePerSecond, PolesAndZeros? Sensor = null);

/// <summary>Factor·∏(s - zero)/∏(s - pole), with s in radians a second and a gain of one in the flat band.</summary>
internal sealed record PolesAndZeros(double Factor, Complex[] Zeros, Complex[] Poles)
{
    public double GainAt(double hertz)
    {
        double Distances(Complex[] roots) =>
            roots.Aggregate(1.0, (product, root) => product * (new Complex(0, Math.Tau * hertz) - root).Magnitude);
        return Factor * Distances(Zeros) / Distances(Poles);
    }
}

/// <summary>Writes FDSN StationXML 1.2.</summary>
internal static class StationXmlWriter
{
    /// <summary>Inside the flat band of any usual geophone.</summary>
    private const double GainFrequencyHz = 100;

    private static readonly XNamespace Fdsn = "http://www.fdsn.org/xml/station/1";

    public static void Write(
        Stream stream, string network, string description, DateTime created, IEnumerable<StationEpoch> stations) =>
        Save(
            new XStreamingElement(
                Fdsn + "FDSNStationXML",
                new XAttribute("schemaVersion", "1.2"),
                Element(Fdsn + "Source", "SeamWatch"),
                Element(Fdsn + "Created", created),
                new XElement(
                    Fdsn + "Network",
                    new XAttribute("code", network),
                    Element(Fdsn + "Description", description),
                    stations.Select(Station))),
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
        Response(channel));

    private static XElement? Response(ChannelEpoch channel)
    {
        double hertz = Math.Min(GainFrequencyHz, channel.SampleRateHz / 4 ?? GainFrequencyHz);
        if (channel.CountsPerMetrePerSecond is not double flatGain)
        {
            return null;
        }

        // The format wants the gain at one frequency, where a sensor's differs a little from its flat band's.
        double shape = channel.Sensor?.GainAt(hertz) ?? 1;
        XElement?[] Gain() => [Element(Fdsn + "Value", flatGain * shape), Element(Fdsn + "Frequency", hertz)];
        return new XElement(
            Fdsn + "Response",
            new XElement(Fdsn + "InstrumentSensitivity", Gain(), Units()),
            channel.Sensor is not { } sensor ? null : new XElement(
                Fdsn + "Stage",
                new XAttribute("number", 1),
                new XElement(
                    Fdsn + "PolesZeros",
                    Units(),
                    Element(Fdsn + "PzTransferFunctionType", "LAPLACE (RADIANS/SECOND)"),
                    Element(Fdsn + "NormalizationFactor", sensor.Factor / shape),
                    Element(Fdsn + "NormalizationFrequency", hertz),
                    Roots("Zero", sensor.Zeros),
                    Roots("Pole", sensor.Poles)),
                new XElement(Fdsn + "StageGain", Gain())));
    }

    private static XElement[] Units() =>
    [
        new(Fdsn + "InputUnits", Element(Fdsn + "Name", "m/s")),
        new(Fdsn + "OutputUnits", Element(Fdsn + "Name", "count")),
    ];

    private static IEnumerable<XElement> Roots(string name, Complex[] roots) =>
        roots.Select((root, index) => new XElement(
            Fdsn + name,
            new XAttribute("number", index),
            Element(Fdsn + "Real", root.Real),
            Element(Fdsn + "Imaginary", root.Imaginary)));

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
