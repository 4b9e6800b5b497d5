using System.CommandLine;
using SeamWatch.Cli.Output;
using SeamWatch.Node.Timing;

namespace SeamWatch.Cli.Commands;

internal static class GpsCommand
{
    public static Command Create()
    {
        var log = new Argument<string>("LOG") { Description = "The bytes that a receiver sent, as NMEA 0183." };
        var notBefore = new Option<DateTime?>("--not-before")
        {
            Description = "Take an earlier date as a week rollover, as a node does with its build date.",
            HelpName = "DATE",
            CustomParser = result =>
                Formats.Times.TryParse(result.Tokens[0].Value, out DateTime date) && date.Year < 9000
                    ? date.Date
                    : Options.Refuse<DateTime?>(result, "--not-before", "a date such as 2026-01-31"),
        };
        Option<OutputFormat> format = Options.Format();
        var command = new Command(
            "gps",
            "List the seconds that a node would accept from a GPS receiver's log.\n\n"
            + "Example: seamwatch gps receiver.log --not-before 2026-01-01") { log, notBefore, format };
        command.SetAction(call => Listing.Write(
            call.Output(),
            call.GetValue(format),
            ["time", "leap_second"],
            Seconds(call.GetRequiredValue(log), call.GetValue(notBefore) ?? DateTime.MinValue, call.Warn)));
        return command;
    }

    private static IEnumerable<object?[]> Seconds(string path, DateTime notBefore, Action<string> warn)
    {
        using FileStream file = Formats.InputFile.Open(path, Formats.Table.LargestBytes);
        List<object?[]> rows = [];
        var parser = new NmeaParser(notBefore.Ticks, 1, (ticks, leapSecond, _) =>
            rows.Add([new DateTime(ticks, DateTimeKind.Utc), leapSecond]));
        byte[] buffer = new byte[1 << 16];
        bool anyAccepted = false;
        for (int count = 1; count > 0; rows.Clear())
        {
            count = file.Read(buffer);

            // A log may stop without ending its last line.
            parser.Push(count > 0 ? buffer : [(byte)'\n'], 0, Math.Max(count, 1), 0);
            anyAccepted |= rows.Count > 0;
            foreach (object?[] row in rows)
            {
                yield return row;
            }
        }

        if (parser.SoundSentences + parser.BadSentences == 0)
        {
            throw new InvalidDataException(
                $"{path}: no RMC, GGA, GLL or ZDA sentence. Was it logged at the right baud rate?");
        }

        if (parser.BadSentences > 0)
        {
            warn($"{path}: time sentences with a wrong or missing checksum: {parser.BadSentences}.");
        }

        if (!anyAccepted)
        {
            warn($"{path}: the receiver never gave a date with a fix; a node would stay unsynchronised.");
        }
    }
}
