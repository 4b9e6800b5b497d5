using System.CommandLine;
using SeamWatch.Cli.Output;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Commands;

internal static class BackupCommand
{
    public static Command Create()
    {
        Option<string> database = Options.Database();
        var copy = new Option<string>("--out")
        {
            Description = "The copy. It must not exist.",
            HelpName = "FILE",
            Required = true,
        };
        var command = new Command(
            "backup",
            "Copy an archive, and check the copy, while collect goes on writing to it."
            + "\n\nExample: seamwatch backup --db archive.db --out monday.db") { database, copy };
        command.SetAction(call =>
        {
            using var archive = Archive.Open(call.GetRequiredValue(database));
            archive.BackUp(call.GetRequiredValue(copy));
            call.Output().WriteLine($"Wrote {call.GetRequiredValue(copy)}.");
        });
        return command;
    }
}
