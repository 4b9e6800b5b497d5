using System.Text;
using System.Xml;
using System.Xml.Linq;

namespace SeamWatch.Formats;

/// <summary>What the QuakeML and StationXML writers share.</summary>
internal static class Xml
{
    /// <summary>
    /// For what neither standard has a place for: the mine's grid, energy in joules, and our kinds and flags.
    /// </summary>
    public static readonly XNamespace Ours = "urn:seamwatch:1";

    /// <summary>Null, and so left out of its parent, if the value is unknown.</summary>
    public static XElement? Element(XName name, object? value) =>
        Cells.Text(value) is { Length: > 0 } text ? new XElement(name, string.Concat(text.Select(Allowed))) : null;

    private static char Allowed(char letter) => XmlConvert.IsXmlChar(letter) || char.IsSurrogate(letter) ? letter : '?';

    /// <summary>Streamed, so that a catalogue of any length takes no memory.</summary>
    public static void Save(XStreamingElement root, Stream stream)
    {
        using var writer = XmlWriter.Create(
            stream, new XmlWriterSettings { Indent = true, NewLineChars = "\n", Encoding = new UTF8Encoding(false) });
        root.Save(writer);
    }
}
