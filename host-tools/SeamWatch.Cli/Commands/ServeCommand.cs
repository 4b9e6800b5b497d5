using System.CommandLine;
using SeamWatch.Cli.Output;
using SeamWatch.Cli.Service;
using SeamWatch.Surface.Storage;
using SeamWatch.Web.Hosting;
using SeamWatch.Web.Mqtt;

namespace SeamWatch.Cli.Commands;

internal static class ServeCommand
{
    public static Command Create()
    {
        Option<string> database = Options.Database();
        var outlets = new OutletOptions(besideCollector: false);
        var command = new Command(
            "serve",
            "Serve an archive's console, its JSON API and its Prometheus metrics, until stopped."
            + "\n\nExample: seamwatch serve --db archive.db") { database };
        outlets.AddTo(command);
        command.SetAction(call =>
        {
            using var stop = new StopSignal();
            Action<string> report = call.Journal();
            ServerOptions options = outlets.Server(call, call.GetRequiredValue(database), report)!;

            // While one connection stays open, SQLite does not tidy its log away after every request.
            using var archive = Archive.Open(options.ArchivePath);
            using Publisher? publisher = outlets.Publish(call, archive.Path, report);
            using WebServer server = OutletOptions.Serve(options, call.Output());
            stop.Token.WaitHandle.WaitOne();
        });
        return command;
    }
}
