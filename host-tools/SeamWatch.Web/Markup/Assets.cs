using System.Reflection;

namespace SeamWatch.Web.Markup;

/// <summary>
/// The files of Assets/, which are built into the assembly so that nothing is looked for on a disk or a network.
/// </summary>
internal static class Assets
{
    public static IReadOnlyDictionary<string, string> All { get; } = Load(typeof(Assets).Assembly);

    /// <summary>A style sheet as the content of a style element.</summary>
    public static Html Inline(string name)
    {
        Html sheet = Html.Empty;
        sheet.AppendLiteral(All[name]);
        return sheet;
    }

    private static Dictionary<string, string> Load(Assembly assembly) =>
        assembly.GetManifestResourceNames().ToDictionary(
        name => name,
        name =>
        {
            using var text = new StreamReader(assembly.GetManifestResourceStream(name)!);
            return text.ReadToEnd().ReplaceLineEndings("\n");
        });
}
