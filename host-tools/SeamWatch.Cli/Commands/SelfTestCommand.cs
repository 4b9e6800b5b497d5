using System.CommandLine;
using SeamWatch.Cli.Output;
using SeamWatch.SelfTest;

namespace SeamWatch.Cli.Commands;

internal static class SelfTestCommand
{
    public static Command Create()
    {
        var command = new Command(
            "selftest",
            "Run a built-in record through a whole node, and print a digest of what it sends. "
            + "The same release of SeamWatch.SelfTest prints the same line on a board that computes correctly.\n\n"
            + "Example: seamwatch selftest");
        command.SetAction(call => call.Output().WriteLine(new Rehearsal().Run()));
        return command;
    }
}
