using System.CommandLine;
using SeamWatch.Cli.Nodes;

namespace SeamWatch.Cli.Commands;

internal static class NodeCommand
{
    public static Command Create() => new(
        "node",
        "Look at, set up and test nodes over the bus, whether or not collect is running on it."
        + "\n\nExample: seamwatch node list --bus slcan:/dev/ttyACM0")
    {
        StatusCommands.List(),
        StatusCommands.Status(),
        SettingCommands.Get(),
        SettingCommands.Set(),
        CalibrateCommand.Create(),
        WaveformCommand.Create(),
        LogCommand.Create(),
    };
}
