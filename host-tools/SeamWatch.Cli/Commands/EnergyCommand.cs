using System.CommandLine;
using SeamWatch.Cli.Energy;

namespace SeamWatch.Cli.Commands;

internal static class EnergyCommand
{
    public static Command Create() => new(
        "energy",
        "The energy E that a longwall face emits, and the seam's absorption γ.\n\n"
        + "Example: seamwatch energy list --db archive.db")
    {
        ForwardCommand.Create(),
        InvertCommand.Create(),
        ListCommand.Create(),
        PointCommand.Create(),
        TomographyCommand.Create(),
    };
}
