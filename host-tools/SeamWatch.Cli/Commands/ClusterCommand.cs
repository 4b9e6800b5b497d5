using System.CommandLine;
using SeamWatch.Analysis.Multiplets;
using SeamWatch.Cli.Output;
using SeamWatch.Surface.Processing.Multiplets;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Commands;

internal sealed class ClusterCommand
{
    private const string Coherent = "coherent", Paper = "paper";

    private readonly Argument<string[]> _files = new("FILE")
    {
        Description = "Waveform files, each one event on one or more channels.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private readonly Option<string> _database =
        new("--db") { Description = "An archive, instead of files.", HelpName = "FILE" };

    private readonly Option<string> _method = new Option<string>("--method")
    {
        Description =
            "coherent (the default) confirms groups by their waveforms; paper is Leśniak's method, on envelopes alone.",
    }.AcceptOnlyFromAmong(Coherent, Paper);

    private readonly Option<double?> _similarity = Options.Positive(
        "--similarity", "0..1",
            $"coherent: the least correlation that links two events (default {Likeness.DefaultLeastSimilarity}).");

    private readonly Option<double?> _threshold = Options.Positive(
        "--threshold", "0..1", "paper: the distance that links two events (default: from the histogram).");

    private readonly Option<int?> _dissent = new("--dissent")
    {
        Description = "paper: how many channels may disagree (default 0).",
        HelpName = "N",
    };

    private readonly Option<bool> _histogram = new("--histogram")
    {
        Description = "List instead, for each channel, the number of clusters at each of the paper's thresholds.",
    };

    private readonly Option<OutputFormat> _format = Options.Format();

    public static Command Create()
    {
        var cluster = new ClusterCommand();
        var command = new Command(
            "cluster",
            "Group events with like waveforms into multiplets. With --db and no other choice, "
            + "list the archive's own groups."
            + "\n\nExample: seamwatch cluster events/*.mseed")
        {
            cluster._files, cluster._database, cluster._method,
            cluster._similarity, cluster._threshold, cluster._dissent,
            cluster._histogram, cluster._format,
        };
        command.SetAction(cluster.Run);
        return command;
    }

    private void Run(ParseResult call)
    {
        string[] files = call.GetValue(_files) ?? [];
        string? database = call.GetValue(_database);
        CheckCall(call, files, database);
        if (database is null)
        {
            Cluster(call, ["file"], Array.ConvertAll(files, file => new object?[] { file }),
                EventFiles.Screen(files, call.Warn));
            return;
        }

        using Archive archive = Archive.Open(database);
        List<ScreenedListing> events = [.. archive.ScreenedEvents()];
        if (events.Count == 0)
        {
            call.Warn($"{database}: no event has a waveform.");
        }

        if (call.GetValue(_method) is null && call.GetValue(_similarity) is null && !call.GetValue(_histogram))
        {
            Listing.Write(
                call.Output(), call.GetValue(_format), ["event", "time", "multiplet", "reason"],
                events.Select(item => new object?[] { item.Event, item.Time, item.Multiplet, item.Reason }));
            return;
        }

        var records = new EventRecords(archive);
        Cluster(
            call, ["event", "time"], [.. events.Select(item => new object?[] { item.Event, item.Time })],
            [.. events.Select(item => records.Of(item.Event))]);
    }

    private void CheckCall(ParseResult call, string[] files, string? database)
    {
        bool paper = call.GetValue(_method) == Paper;
        string? fault =
            files.FirstOrDefault(
                file => file.StartsWith("--", StringComparison.Ordinal) && !File.Exists(file)) is { } option
                ? $"there is no option '{option}'."
            : files.Length > 0 == database is not null ? "give either waveform files or --db."
            : paper && call.GetValue(_similarity) is not null ? "--similarity does not apply to --method paper."
            : !paper && (call.GetValue(_threshold) ?? call.GetValue(_dissent)) is not null
                ? "--threshold and --dissent need --method paper."
            : call.GetValue(_similarity) >= 1 ? "--similarity must be under 1."
            : call.GetValue(_threshold) > 1 ? "--threshold must not be over 1."
            : call.GetValue(_dissent) < 0 ? "--dissent must not be negative."
            : null;
        if (fault is not null)
        {
            throw new UsageException(fault);
        }
    }

    /// <param name="names">For each event, the cells that say which it is.</param>
    private void Cluster(ParseResult call, string[] nameColumns, object?[][] names, ScreenedEvent[] events)
    {
        if (call.GetValue(_histogram))
        {
            Listing.Write(
                call.Output(), call.GetValue(_format), ["channel", "threshold", "clusters", "chosen"],
                ChannelSet.Of(events).Select(PaperMethod.Dendrogram.Of).SelectMany(
                    tree => tree.Histogram.Bins,
                    (tree, bin) => new object?[] { tree.Set.Channel, bin.Threshold, bin.Clusters,
                        bin.Threshold == tree.Threshold }));
            return;
        }

        List<int[]> groups = call.GetValue(_method) == Paper
            ? PaperMethod.Group(events, call.GetValue(_threshold), call.GetValue(_dissent) ?? 0)
            : CoherentMethod.Group(events, call.GetValue(_similarity) ?? Likeness.DefaultLeastSimilarity);
        int?[] multiplets = new int?[events.Length];
        foreach ((int index, int[] group) in groups.Index())
        {
            Array.ForEach(group, member => multiplets[member] = index + 1);
        }

        Listing.Write(
            call.Output(), call.GetValue(_format), [.. nameColumns, "multiplet", "channels", "reason", "refused"],
            events.Select((screened, index) => (object?[])
            [
                .. names[index], multiplets[index], screened.Records.Count, screened.Reason,
                string.Join(' ', screened.Refused.Select(refusal => $"{refusal.Channel}:{refusal.Reason}")),
            ]));
    }
}
