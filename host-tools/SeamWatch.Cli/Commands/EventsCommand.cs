using System.CommandLine;
using SeamWatch.Analysis.Association;
using SeamWatch.Cli.Location;
using SeamWatch.Cli.Output;
using SeamWatch.Surface;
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
        Option<DateTime?> from = Time("--from", "List from this time on.");
        Option<DateTime?> to = Time("--to", "List up to this time.");
        var kind = new Option<EventKind?>("--kind")
        {
            Description = "List only this kind.",
            HelpName = "tremor|ae|machinery|electrical",
            CustomParser = result => Enum.GetValues<EventKind>().Cast<EventKind?>()
                .FirstOrDefault(each => result.Tokens[0].Value.Equals(each.ToString(), StringComparison.OrdinalIgnoreCase))
                ?? Options.Refuse<EventKind?>(result, "--kind", "tremor, ae, machinery or electrical"),
        };
        var located = new Option<bool>("--located") { Description = "Leave out the events that have no place." };
        Option<OutputFormat> format = Options.Format();
        var command = new Command(
            "events",
            "List the archive's events in order of time, weak and unlocated ones included."
            + "\n\nExample: seamwatch events --db archive.db --kind tremor") { database, from, to, kind, located, format };
        command.SetAction(call =>
        {
            var range = new TimeRange(call.GetValue(from) ?? DateTime.MinValue, call.GetValue(to) ?? DateTime.MaxValue);
            if (range.From > range.To)
            {
                throw new UsageException("--from is after --to.");
            }

            using Archive archive = Archive.Open(call.GetRequiredValue(database));
            var globe = new Geographic(archive.ReadSite()?.Origin);
            (EventKind? wanted, bool placedOnly) = (call.GetValue(kind), call.GetValue(located));
            Listing.Write(
                call.Output(), call.GetValue(format), [.. Columns, .. globe.Columns],
                archive.EventsIn(range)
                    .Where(each => each.Kind == (wanted ?? each.Kind) && (each.Position is not null || !placedOnly))
                    .Select(each => Row(each, globe)));
        });
        return command;
    }

    private static Option<DateTime?> Time(string name, string description) => new(name)
    {
        Description = description,
        HelpName = "TIME",
        CustomParser = result => Formats.Times.TryParse(result.Tokens[0].Value, out DateTime utc)
            ? utc
            : Options.Refuse<DateTime?>(result, name, "a time such as 2026-03-01T06:00:00Z"),
    };

    private static object?[] Row(ListedEvent each, Geographic globe) =>
    [
        each.Id, each.Time, each.Stations, each.Position?.X, each.Position?.Y, each.Position?.Z, each.RmsSeconds,
        each.EnergyJoules, each.Multiplet, each.Kind, each.Magnitude, each.MomentNewtonMetres, each.CornerHz,
        each.ErrorMetres, each.ErrorVerticalMetres, each.Flag, .. globe.Cells(each.Position),
    ];
}
