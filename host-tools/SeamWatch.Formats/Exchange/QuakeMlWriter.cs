using System.Xml.Linq;
using static SeamWatch.Formats.Xml;

namespace SeamWatch.Formats;

/// <summary>Writes QuakeML 1.2.</summary>
internal static class QuakeMlWriter
{
    public static readonly XNamespace Bed = "http://quakeml.org/xmlns/bed/1.2";

    private const string Root = "smi:local/seamwatch";
    private static readonly XNamespace Envelope = "http://quakeml.org/xmlns/quakeml/1.2";

    public static void Write(
        Stream stream, string description,
        IEnumerable<(long Id, CatalogueEvent Event, List<CataloguePick> Picks)> events) => Save(
        new XStreamingElement(
            Envelope + "quakeml",
            new XAttribute("xmlns", Bed),
            new XAttribute(XNamespace.Xmlns + "q", Envelope),
            new XAttribute(XNamespace.Xmlns + "sw", Ours),
            new XStreamingElement(
                Bed + "eventParameters",
                new XAttribute("publicID", Root),
                Element(Bed + "description", description),
                events.Select(each => Event($"{Root}/event/{each.Id}", each.Event, each.Picks)))),
        stream);

    private static XElement Event(string id, CatalogueEvent quake, List<CataloguePick> picks)
    {
        bool placed = quake.Latitude is not null;
        return new XElement(
            Bed + "event",
            new XAttribute("publicID", id),
            placed ? Element(Bed + "preferredOriginID", $"{id}/origin") : null,
            quake.Magnitude is null ? null : Element(Bed + "preferredMagnitudeID", $"{id}/magnitude"),
            Element(Bed + "type", quake.Kind is "tremor" or "ae" ? "induced or triggered event" : "other event"),
            placed ? Origin(id, quake, picks) : null,
            quake.Magnitude is null ? null : new XElement(
                Bed + "magnitude",
                new XAttribute("publicID", $"{id}/magnitude"),
                Quantity("mag", quake.Magnitude),
                Element(Bed + "type", "ML")),
            picks.Select((pick, index) => Pick($"{id}/pick/{index}", pick)),
            Element(Ours + "time", quake.Time),
            Element(Ours + "kind", quake.Kind),
            Element(Ours + "x_m", quake.XMetres),
            Element(Ours + "y_m", quake.YMetres),
            Element(Ours + "energy_j", quake.EnergyJoules),
            Element(Ours + "moment_n_m", quake.MomentNewtonMetres),
            Element(Ours + "flag", quake.Flag));
    }

    private static XElement Origin(string id, CatalogueEvent quake, List<CataloguePick> picks) => new(
        Bed + "origin",
        new XAttribute("publicID", $"{id}/origin"),
        Quantity("time", quake.Time),
        Quantity("latitude", quake.Latitude),
        Quantity("longitude", quake.Longitude),
        Quantity("depth", -quake.ZMetres, quake.ErrorVerticalMetres, confidencePercent: 90),
        new XElement(
            Bed + "quality",
            Element(Bed + "associatedStationCount", quake.Stations),
            Element(Bed + "standardError", quake.RmsSeconds)),
        quake.ErrorHorizontalMetres is null ? null : new XElement(
            Bed + "originUncertainty",
            Element(Bed + "horizontalUncertainty", quake.ErrorHorizontalMetres),
            Element(Bed + "preferredDescription", "horizontal uncertainty"),
            Element(Bed + "confidenceLevel", 90)),
        picks.Select((pick, index) => new XElement(
            Bed + "arrival",
            new XAttribute("publicID", $"{id}/arrival/{index}"),
            Element(Bed + "pickID", $"{id}/pick/{index}"),
            Element(Bed + "phase", pick.Phase),
            Element(Bed + "timeResidual", pick.ResidualSeconds),
            Element(Bed + "timeWeight", pick.Used ? 1 : 0))));

    private static XElement Pick(string id, CataloguePick pick) => new(
        Bed + "pick",
        new XAttribute("publicID", id),
        Quantity("time", pick.Time, pick.ErrorSeconds),
        new XElement(
            Bed + "waveformID",
            new XAttribute("networkCode", pick.Channel.Network),
            new XAttribute("stationCode", pick.Channel.Station),
            new XAttribute("locationCode", pick.Channel.Location),
            new XAttribute("channelCode", pick.Channel.Channel)),
        Element(Bed + "phaseHint", pick.Phase),
        Element(Bed + "evaluationMode", pick.Manual ? "manual" : "automatic"));

    private static XElement? Quantity(
        string name, object? value, double? uncertainty = null, int? confidencePercent = null) =>
        value is null ? null : new XElement(
            Bed + name,
            Element(Bed + "value", value),
            Element(Bed + "uncertainty", uncertainty),
            uncertainty is null ? null : Element(Bed + "confidenceLevel", confidencePercent));
}
