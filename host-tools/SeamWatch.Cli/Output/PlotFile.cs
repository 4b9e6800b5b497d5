using System.CommandLine;
using System.Text;
using SeamWatch.Formats;
using SeamWatch.Web.Plots;

namespace SeamWatch.Cli.Output;

/// <summary>The --plot option, and the file that it names.</summary>
internal static class PlotFile
{
    public static Option<string?> Option(string description) => new("--plot")
    {
        Description = description,
        HelpName = "FILE.svg",
        CustomParser = result => result.Tokens[0].Value.EndsWith(".svg", StringComparison.OrdinalIgnoreCase)
            ? result.Tokens[0].Value
            : Options.Refuse<string?>(result, "--plot", "a name that ends in .svg"),
    };

    public static void Write(string path, IReadOnlyList<Panel> panels, Size size, int columns) =>
        OutputFile.Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(Figure.Of(panels, size, columns))));
}
