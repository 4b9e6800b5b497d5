using System.CommandLine;
using SeamWatch.Cli.Output;
using SeamWatch.Surface;
using SeamWatch.Surface.Collection;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Commands;

internal static class DetectionsCommand
{
    public static readonly string[] Columns =
    [
        "station", "channel", "sequence", "time", "snr", "energy_m2_per_s", "time_quality",
        "time_error_s", "duration_s", "peak_m_per_s", "polarity",
        "frequency_hz", "clipped", "cut_short", "node", "event",
    ];

    public static Command Create()
    {
        Option<string> database = Options.Database();
        Option<DateTime?> from = Options.Time("--from", "List nothing before this time.");
        Option<DateTime?> to = Options.Time("--to", "List nothing from this time on.");
        var station = new Option<string?>("--station") { Description = "List only this station.", HelpName = "NAME" };
        Option<OutputFormat> format = Options.Format();
        var command = new Command(
            "detections",
            "List the pulses that the nodes detected, a row for each channel, in order of time."
            + "\n\nExample: seamwatch detections --db archive.db --station G1 --format csv")
        {
            database, from, to, station, format,
        };
        command.SetAction(call =>
        {
            TimeRange range = Options.Range(call, from, to);
            using var archive = Archive.Open(call.GetRequiredValue(database));
            IEnumerable<object?[]> rows = Rows(archive, range, call.GetValue(station));
            Listing.Write(call.Output(), call.GetValue(format), Columns, rows);
        });
        return command;
    }

    /// <summary>The row that a detection will have in the archive, before it is part of an event.</summary>
    public static object?[] Row(DetectionRow sent) =>
    [
        sent.Station, sent.Channel, sent.Record.Sequence, sent.Time,
        sent.Snr, sent.EnergySquareMetresPerSecond, sent.Record.Quality,
        sent.TimeErrorSeconds, sent.DurationSeconds, sent.PeakMetresPerSecond, sent.Record.Polarity, sent.FrequencyHz,
        sent.Record.Clipped, sent.Record.CutShort, sent.Record.Node, null,
    ];

    private static IEnumerable<object?[]> Rows(Archive archive, TimeRange range, string? station) =>
        archive.Query(
            """
            SELECT station, channel, sequence, time, snr, energy_m2_per_s, time_quality,
                   time_error_s, duration_s, peak_m_per_s, polarity, frequency_hz, clipped, cut_short, node, event
            FROM detections LEFT JOIN event_detections ON detection = id
            WHERE time BETWEEN ?1 AND ?2 AND (?3 IS NULL OR station = ?3)
            ORDER BY time, station, channel
            """,
            row => new object?[]
            {
                row.Text(0), row.Text(1), row.Integer(2), row.Time(3), row.Real(4), row.RealOrNull(5), row.Text(6),
                row.RealOrNull(7), row.Real(8), row.RealOrNull(9), row.Integer(10), row.RealOrNull(11), row.Flag(12),
                row.Flag(13), row.Integer(14), row.IntegerOrNull(15),
            },
            range.From, range.To, station);
}
