using System.CommandLine;
using SeamWatch.Cli.Location;
using SeamWatch.Cli.Output;
using SeamWatch.Cli.Replay;
using SeamWatch.Cli.Virtual;
using SeamWatch.Formats;
using SeamWatch.Surface;
using SeamWatch.Surface.Collection;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Commands;

internal static class ReplayCommand
{
    public static Command Create()
    {
        Argument<string[]> files = Options.Files("miniSEED, SAC or CSV.");
        var table = new Option<string>("--stations")
        {
            Description = "The station table.",
            HelpName = "CSV",
            Required = true,
        };
        Option<double?> vp = Options.Positive("--vp", "M_S", "The P velocity.", required: true);
        Option<double?> vs = Options.Positive("--vs", "M_S", "The S velocity.");
        Option<double?> gain = Options.Between(
            "--gain", "N",
            "What the files read for 1 m/s: 1 if they are in m/s. Without it no energy is given.", 1e-12, 1e18);
        var database = new Option<string>("--db")
        {
            Description = "The archive to make.",
            HelpName = "FILE",
            Required = true,
        };
        var command = new Command(
            "replay",
            "Play recordings through the nodes' firmware, a CAN bus and the collector, into a new archive."
            + "\n\nExample: seamwatch replay *.mseed --stations stations.csv --vp 3841 --vs 1970 --db replay.db")
        {
            files, table, vp, vs, gain, database,
        };
        command.SetAction(call =>
        {
            Rock rock = NetworkOptions.Uniform(call.GetValue(vp), call.GetValue(vs));
            string path = call.GetRequiredValue(database);
            if (File.Exists(path) && new FileInfo(path).Length > 0)
            {
                throw new IOException(
                    $"{path} exists already. A replay makes a new archive: remove it, or name another.");
            }

            StationTable stations = StationTable.Read(call.GetRequiredValue(table));
            using var recordings = new Recordings();
            List<RecordedStation> recorded = recordings.Open(call.GetRequiredValue(files), stations, call.Warn);
            ReplayedStation[] nodes = [.. recorded.Select((station, index) => new ReplayedStation(station, index + 1))];
            var site = new Site
            {
                Name = "Replay",
                Origin = stations.Projection is { } globe
                    ? new Origin { Latitude = globe.LatitudeDegrees, Longitude = globe.LongitudeDegrees }
                    : null,
                Rock = rock,
                Stations = [.. nodes.Select(node => node.Describe(call.GetValue(gain)))],
            };
            var span = new TimeRange(
                recorded.Min(each => each.Runs[0].Start), recorded.Max(each => each.EndOf(each.Runs[^1])));
            CollectorCounters counters = new();
            NewArchive.Make(path, site, archive => ProgressBar.Show(
                call.Errors(),
                "Replaying",
                progress => counters = ReplayRun.Run(archive, site, nodes, span, progress, call.Warn)));
            Summarise(call.Output(), path, site, span, counters);
        });
        return command;
    }

    private static void Summarise(TextWriter output, string path, Site site, TimeRange span, CollectorCounters counters)
    {
        using var archive = Archive.Open(path);
        int channels = site.Stations.Sum(station => station.Channels.Count);
        output.WriteLine(
            $"{channels} channels of {site.Stations.Count} stations, "
            + $"from {Cells.Time(span.From)} to {Cells.Time(span.To)}.");
        output.WriteLine(
            $"{counters.Frames} CAN frames carried {counters.Detections} detections and {counters.Waveforms} waveforms "
            + $"({counters.WaveformsMissed} waveforms missed).");
        long? events = archive.Integer("SELECT count(*) FROM events");
        long? located = archive.Integer("SELECT count(x_m) FROM events");
        output.WriteLine($"{events} events, {located} of them located; {archive.Multiplets().Count} multiplets.");
        if (site.Stations[0].Channels[0].CountsPerMetrePerSecond is null)
        {
            output.WriteLine(
                "The files' units are unknown, so there are no energies. Give --gain (1 for m/s) to have them.");
        }

        output.WriteLine($"List them with: seamwatch events --db {path} --located");
    }
}
