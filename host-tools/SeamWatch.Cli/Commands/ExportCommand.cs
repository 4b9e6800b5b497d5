using System.CommandLine;
using System.Text;
using SeamWatch.Analysis.Association;
using SeamWatch.Cli.Output;
using SeamWatch.Formats;
using SeamWatch.Surface;
using SeamWatch.Surface.Exchange;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Commands;

internal static class ExportCommand
{
    public static Command Create()
    {
        Option<string> database = Options.Database();
        var format = new Option<string>("--to")
        {
            Description = "Events as quakeml or csv, stations, or waveforms.",
            Required = true,
        };
        format.AcceptOnlyFromAmong("quakeml", "stationxml", "mseed", "csv");
        var output = new Option<string>("--out")
        {
            Description = "The file to write.",
            HelpName = "PATH",
            Required = true,
        };
        Option<DateTime?> from = Options.Time("--from", "Write nothing before this time.");
        Option<DateTime?> until = Options.Time("--until", "Write nothing from this time on.");
        Option<EventKind?> kind = EventsCommand.Kind();
        Option<Origin?> origin = Options.Origin();
        var command = new Command(
            "export",
            "Write the archive's events, stations or waveforms for other programs."
            + "\n\nExample: seamwatch export --db archive.db --to quakeml --kind tremor --out tremors.xml")
        {
            database, format, output, from, until, kind, origin,
        };
        command.SetAction(call =>
        {
            string path = call.GetRequiredValue(output);
            using var archive = Archive.Open(call.GetRequiredValue(database));
            var exporter = new Exporter(archive, call.GetValue(origin), call.Warn);
            TimeRange range = Options.Range(call, from, until);
            EventKind? wanted = call.GetValue(kind);
            IEnumerable<ListedEvent> events = archive.EventsIn(range).Where(each => each.Kind == (wanted ?? each.Kind));
            string written = "";
            Archive.RefuseToReplace(path);
            OutputFile.Write(path, stream => written = call.GetRequiredValue(format) switch
            {
                "quakeml" => $"{exporter.WriteQuakeMl(stream, events)} events",
                "stationxml" => $"{exporter.WriteStationXml(stream)} stations",
                "mseed" => $"{exporter.WriteMiniSeed(stream, range)} waveforms",
                _ => $"{WriteCsv(stream, events, call.GetValue(origin) ?? archive.ReadOrigin())} events",
            });
            call.Output().WriteLine($"Wrote {written} to {path}.");
        });
        return command;
    }

    private static long WriteCsv(Stream stream, IEnumerable<ListedEvent> events, Origin? origin)
    {
        long count = 0;
        using var text = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true);
        EventsCommand.Write(text, OutputFormat.Csv, events.Where(_ => ++count > 0), origin);
        return count;
    }
}
