using System.CommandLine;
using System.Text;
using SeamWatch.Cli.Demo;
using SeamWatch.Cli.Output;
using SeamWatch.Formats;
using SeamWatch.Surface.Sites;

namespace SeamWatch.Cli.Commands;

internal static class InitCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("FILE")
        {
            Description = "The file to write.",
            DefaultValueFactory = _ => "site.json",
        };
        var command = new Command(
            "init",
            "Write the demo mine's site file, as a starting point for your own.\n\nExample: seamwatch init site.json")
        {
            file,
        };
        command.SetAction(call =>
        {
            string path = call.GetRequiredValue(file);
            string json = SiteFile.ToJson(DemoSite.Create());
            if (File.Exists(path) && new FileInfo(path).Length > 0 && File.ReadAllText(path) != json)
            {
                throw new IOException($"{path} exists already, and is not written over.");
            }

            OutputFile.Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(json)));
            call.Output().WriteLine(
                $"Wrote {path}. Its mine, its rock and its limits of hazard are invented: replace them with yours.");
        });
        return command;
    }
}
