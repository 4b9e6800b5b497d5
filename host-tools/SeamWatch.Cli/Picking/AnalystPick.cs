using SeamWatch.Formats;

namespace SeamWatch.Cli.Picking;

/// <summary>A row of an analyst's table: the P onset in one waveform file, as a sample or as a time.</summary>
/// <param name="Name">The file as the table names it.</param>
/// <param name="Channel">Which of the file's channels is meant; null for any.</param>
internal sealed record AnalystPick(string Name, string Path, string? Channel, double? Sample, DateTime? Time, long Line)
{
    /// <summary>Files are looked for beside the table, and then in the current folder.</summary>
    public static List<AnalystPick> Read(string path)
    {
        using Table table = Table.Open(path, "file");
        TableColumn file = table.Require("file");
        TableColumn? channel = table.Find("channel");
        TableColumn? sample = table.Find("p_sample", "sample");
        TableColumn? time = sample is null ? table.Find("p_time", "time") ?? table.Require("p_sample") : null;
        List<AnalystPick> picks = [];
        while (table.Read())
        {
            string name = table.Text(file);
            string beside = System.IO.Path.Combine(System.IO.Path.GetDirectoryName(path) ?? "", name);
            var pick = new AnalystPick(
                name,
                Array.Find([beside, name], File.Exists)
                    ?? throw table.Bad(file, "is neither beside the table nor in this folder"),
                table.OptionalText(channel),
                sample is null ? null : table.Number(sample),
                time is null ? null : table.Time(time),
                table.Line);
            picks.Add(pick.Sample < 0 ? throw table.Bad(sample!, "must not be negative") : pick);
        }

        return picks.Count > 0 ? picks : throw new InvalidDataException($"{path}: it has no picks.");
    }

    public bool IsOn(ChannelId id) => Channel is null
        || Channel.Equals(id.ToString(), StringComparison.OrdinalIgnoreCase)
        || Channel.Equals(id.Channel, StringComparison.OrdinalIgnoreCase);

    /// <summary>How many samples later than the analyst's the automatic pick is, as <c>pick</c> prints it.</summary>
    public double SamplesTo(RecordedPulse pulse) =>
        pulse.NearestSample - Sample ?? (pulse.Time - Time!.Value).TotalSeconds * pulse.Channel.RateHz;
}
