using System.CommandLine;
using SeamWatch.Cli.Output;
using SeamWatch.Surface;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Commands;

internal static class AlarmsCommand
{
    private const int LongestText = 1000;

    public static Command Create() =>
        new("alarms", "The alarms that an archive has raised.\n\nExample: seamwatch alarms list --db archive.db")
    {
        List(),
        Acknowledge(),
    };

    private static Command List()
    {
        Option<string> database = Options.Database();
        var range = new RangeOptions();
        var active = new Option<bool>("--active") { Description = "Only those that still stand." };
        var unseen = new Option<bool>("--unacknowledged") { Description = "Only those that nobody has acknowledged." };
        Option<OutputFormat> format = Options.Format();
        var command = new Command(
            "list", "Every alarm, oldest first.\n\nExample: seamwatch alarms list --db archive.db --active")
        {
            database, range.From, range.To, active, unseen, format,
        };
        command.SetAction(call =>
        {
            TimeRange times = range.Of(call);
            using Archive archive = Archive.Open(call.GetRequiredValue(database));
            Write(call, call.GetValue(format), archive.AlarmsIn(times).Where(alarm =>
                (!call.GetValue(active) || alarm.State == AlarmState.Active)
                    && (!call.GetValue(unseen) || alarm.AcknowledgedAt is null)));
        });
        return command;
    }

    private static Command Acknowledge()
    {
        var numbers = new Argument<long[]>("ALARM")
        {
            Description = "Their numbers.",
            Arity = ArgumentArity.ZeroOrMore,
        };
        Option<string> database = Options.Database();
        var all = new Option<bool>("--all") { Description = "Every alarm that is not yet acknowledged." };
        var by = new Option<string>("--by") { Description = "Who has seen it. [default: login]", HelpName = "NAME" };
        var note = new Option<string?>("--note") { Description = "What was done.", HelpName = "TEXT" };
        Option<OutputFormat> format = Options.Format();
        var command = new Command("acknowledge", """
            Records that an alarm has been seen. It still stands until its indicator falls.

            Example: seamwatch alarms acknowledge 3 --db archive.db --by dispatcher --note "Face stopped"
            """) { numbers, database, all, by, note, format };
        command.SetAction(call =>
        {
            long[] given = call.GetValue(numbers) ?? [];
            string who = call.GetValue(by) ?? Environment.UserName;
            if ((given.Length > 0) == call.GetValue(all))
            {
                throw new UsageException("Give either the alarms' numbers or --all.");
            }

            if (string.IsNullOrWhiteSpace(who) || who.Length > LongestText || call.GetValue(note)?.Length > LongestText)
            {
                throw new UsageException(
                    $"--by needs a name, and it and --note are at most {LongestText} characters each.");
            }

            using Archive archive = Archive.Open(call.GetRequiredValue(database));
            List<Alarm> alarms = given.Length == 0
                ? [.. archive.AlarmsIn(TimeRange.All).Where(alarm => alarm.AcknowledgedAt is null)]
                : [.. given.Distinct().Select(id => archive.FindAlarm(id)
                    ?? throw new InvalidDataException($"{archive.Path}: there is no alarm {id}."))];
            archive.Write(() => alarms.ForEach(alarm =>
            {
                if (!archive.AcknowledgeAlarm(alarm.Id, who, call.GetValue(note), DateTime.UtcNow))
                {
                    call.Warn($"alarm {alarm.Id} was acknowledged already, and that record is kept.");
                }
            }));
            Write(call, call.GetValue(format), alarms.Select(alarm => archive.FindAlarm(alarm.Id)!));
        });
        return command;
    }

    private static void Write(ParseResult call, OutputFormat format, IEnumerable<Alarm> alarms) => Listing.Write(
        call.Output(), format,
        ["alarm", "kind", "state", "start", "end", "cause", "acknowledged_at", "acknowledged_by", "note"],
        alarms.Select(alarm => new object?[]
        {
            alarm.Id, alarm.Kind, alarm.State, alarm.Start, alarm.Withdrawn ? null : alarm.End, alarm.Cause,
            alarm.AcknowledgedAt, alarm.AcknowledgedBy, alarm.Note,
        }));
}
