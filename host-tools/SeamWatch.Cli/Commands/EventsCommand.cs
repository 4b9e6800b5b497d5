using System.CommandLine;
using SeamWatch.Analysis.Association;
using SeamWatch.Cli.Location;
using SeamWatch.Cli.Output;
using SeamWatch.Surface;
using SeamWatch.Surface.Exchange;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Commands;

internal static class EventsCommand
{
    private static readonly string[] Columns =
    [
        "event", "time", "stations", "x_m", "y_m", "z_m", "rms_s", "energy_j", "multiplet", "kind",
        "magnitude", "moment_n_m", "corner_hz", "error_m", "error_vertical_m", "flag",
    ];

    public static Command Create()
    {
        Option<string> database = Options.Database();
        Option<DateTime?> from = Options.Time("--from", "List nothing before this time.");
        Option<DateTime?> to = Options.Time("--to", "List nothing from this time on.");
        Option<EventKind?> kind = Kind();
        var located = new Option<bool>("--located") { Description = "Leave out the events that have no place." };
        Option<OutputFormat> format = Options.Format();
        var command = new Command(
            "events",
            "List the archive's events in order of time, weak and unlocated ones included."
            + "\n\nExample: seamwatch events --db archive.db --kind tremor")
        {
            database, from, to, kind, located, format,
        };
        command.SetAction(call =>
        {
            TimeRange range = Options.Range(call, from, to);
            using Archive archive = Archive.Open(call.GetRequiredValue(database));
            (EventKind? wanted, bool placedOnly) = (call.GetValue(kind), call.GetValue(located));
            Write(
                call.Output(), call.GetValue(format),
                archive.EventsIn(range)
                    .Where(each => each.Kind == (wanted ?? each.Kind) && (each.Position is not null || !placedOnly)),
                archive.ReadOrigin());
        });
        return command;
    }

    public static Option<EventKind?> Kind() => new("--kind")
    {
        Description = "Only this kind.",
        HelpName = "tremor|ae|machinery|electrical",
        CustomParser = result => Enum.GetValues<EventKind>().Cast<EventKind?>()
            .FirstOrDefault(each => result.Tokens[0].Value.Equals(each.ToString(), StringComparison.OrdinalIgnoreCase))
            ?? Options.Refuse<EventKind?>(result, "--kind", "tremor, ae, machinery or electrical"),
    };

    public static void Write(TextWriter output, OutputFormat format, IEnumerable<ListedEvent> events, Origin? origin)
    {
        var globe = new Geographic(origin);
        Listing.Write(output, format, [.. Columns, .. globe.Columns], events.Select(each => Row(each, globe)));
    }

    private static object?[] Row(ListedEvent each, Geographic globe) =>
    [
        each.Id, each.Time, each.Stations, each.Position?.X, each.Position?.Y, each.Position?.Z, each.RmsSeconds,
        each.EnergyJoules, each.Multiplet, each.Kind, each.Magnitude, each.MomentNewtonMetres, each.CornerHz,
        each.ErrorMetres, each.ErrorVerticalMetres, each.Flag, .. globe.Cells(each.Position),
    ];
}
