using System.Globalization;
using System.Xml;
using System.Xml.Linq;
using static SeamWatch.Formats.Xml;

namespace SeamWatch.Formats;

/// <summary>Reads each event's preferred origin and local magnitude from QuakeML, an event at a time.</summary>
internal static class QuakeMlReader
{
    /// <summary>QuakeML nests some eight deep.</summary>
    private const int DeepestNesting = 32;

    public static List<CatalogueEvent> Read(FileStream file, string path, Action<string> warn)
    {
        List<CatalogueEvent> events = [];
        int timeless = 0;
        try
        {
            CheckShape(file);
            using XmlReader reader = Open(file);
            while (reader.Read() && events.Count <= CatalogueFile.MostEvents)
            {
                if (reader is { NodeType: XmlNodeType.Element, LocalName: "event" })
                {
                    using XmlReader one = reader.ReadSubtree();
                    CatalogueEvent? read = Event(XElement.Load(one, LoadOptions.SetLineInfo));
                    timeless += read is null ? 1 : 0;
                    events.AddRange(read is null ? [] : [read]);
                }
            }
        }
        catch (XmlException bad)
        {
            throw new InvalidDataException(
                $"{path}, line {Math.Max(bad.LineNumber, 1)}: {bad.Message.Split(" Line ")[0]}", bad);
        }

        if (timeless > 0)
        {
            warn($"{path}: {timeless} events have no origin time, and are left out.");
        }

        return events;
    }

    private static XmlReader Open(FileStream file) =>
        XmlReader.Create(
            TextFile.FromStart(file, TextFile.EncodingOf(file, file.Name)),
            new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore });

    /// <summary>A quick pass first, because building a tree that is nested without end takes hours.</summary>
    private static void CheckShape(FileStream file)
    {
        using XmlReader reader = Open(file);
        reader.MoveToContent();
        if (reader.LocalName != "quakeml")
        {
            throw Bad((IXmlLineInfo)reader, $"this is XML of {Table.Quote(reader.LocalName)}, not QuakeML.");
        }

        while (reader.Read())
        {
            if (reader.Depth > DeepestNesting)
            {
                throw Bad((IXmlLineInfo)reader, $"elements are nested over {DeepestNesting} deep.");
            }
        }
    }

    private static CatalogueEvent? Event(XElement quake)
    {
        XNamespace bed = quake.Name.Namespace;
        XElement? Preferred(IEnumerable<XElement> offered, string choice) => offered
            .OrderByDescending(each => each.Attribute("publicID")?.Value == quake.Element(bed + choice)?.Value.Trim())
            .FirstOrDefault();
        XElement? Value(XElement? parent, string name) => parent?.Element(bed + name)?.Element(bed + "value");

        XElement? origin = Preferred(quake.Elements(bed + "origin"), "preferredOriginID");
        XElement? magnitude = Preferred(
            quake.Elements(bed + "magnitude").Where(each =>
                each.Element(bed + "type")?.Value.Trim().ToUpperInvariant() is null or "M" or ['M', 'L', ..]),
            "preferredMagnitudeID");
        if ((Value(origin, "time") ?? quake.Element(Ours + "time")) is not { } time)
        {
            return null;
        }

        if (!Times.TryParse(time.Value.Trim(), out DateTime utc))
        {
            throw Bad(time, $"{Table.Quote(time.Value)} is not a time.");
        }

        XElement? quality = origin?.Element(bed + "quality");
        XElement? stations =
            quality?.Element(bed + "associatedStationCount") ?? quality?.Element(bed + "usedStationCount");
        var read = new CatalogueEvent(utc)
        {
            Kind = (quake.Element(Ours + "kind") ?? quake.Element(bed + "type"))?.Value.Trim(),
            XMetres = Number(quake.Element(Ours + "x_m")),
            YMetres = Number(quake.Element(Ours + "y_m")),
            ZMetres = -Number(Value(origin, "depth")),
            Latitude = Number(Value(origin, "latitude")),
            Longitude = Number(Value(origin, "longitude")),
            Stations = (long?)Number(stations),
            RmsSeconds = Number(quality?.Element(bed + "standardError")),
            EnergyJoules = Number(quake.Element(Ours + "energy_j")),
            Magnitude = Number(Value(magnitude, "mag")),
            MomentNewtonMetres = Number(quake.Element(Ours + "moment_n_m")),
            Flag = quake.Element(Ours + "flag")?.Value,
        };
        return read.Fault() is { } fault ? throw Bad(quake, fault) : read;
    }

    private static double? Number(XElement? element) => string.IsNullOrWhiteSpace(element?.Value) ? null
        : !double.TryParse(element.Value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            ? throw Bad(element, $"{Table.Quote(element.Value)} is not a number.")
        : double.IsFinite(number) ? number : null;

    private static XmlException Bad(IXmlLineInfo place, string cause) =>
        new(cause, null, place.LineNumber, place.LinePosition);
}
