using System.CommandLine;
using SeamWatch.Analysis.Vibration;
using SeamWatch.Cli.Output;
using SeamWatch.Cli.Vibration;
using SeamWatch.Formats;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;
using SeamWatch.Web.Plots;

namespace SeamWatch.Cli.Commands;

internal sealed class VibrationCommand
{
    private const int MostPlotted = 120;

    private readonly Argument<string[]> _files =
        new("FILE") { Description = "miniSEED, SAC or CSV.", Arity = ArgumentArity.ZeroOrMore };
    private readonly Option<string?> _database =
        new("--db") { Description = "List this archive's surface stations instead.", HelpName = "FILE" };
    private readonly RangeOptions _range = new();
    private readonly Option<string?> _channel =
        new("--channel") { Description = "Only the channels that match; * and ? are wildcards.", HelpName = "PATTERN" };

    private readonly Option<bool> _summary =
        new("--summary") { Description = "Only the three-component figures: a row a station." };
    private readonly Option<bool> _acceleration =
        new("--acceleration") { Description = "The files hold acceleration, not velocity." };
    private readonly Option<double?> _gain =
        Options.Positive("--gain", "UNITS", "The files' units per m/s, or per m/s² (1).");
    private readonly Option<string?> _site =
        new("--site") { Description = "A site file with damage_classes.", HelpName = "JSON" };
    private readonly Option<double?> _endShare =
        Options.Positive("--end-share", "SHARE", "A swing is over at this share of A (0.05).");
    private readonly Option<string?> _plot =
        PlotFile.Option("Draw each record with its envelope, and its spectrum with its peaks.");
    private readonly Option<OutputFormat> _format = Options.Format();

    public static Command Create()
    {
        var self = new VibrationCommand();
        var command = new Command(
            "vibration",
            "Measure shaking at the surface: amplitude, decay, frequency and duration, in time and for each resonance; "
            + "and for three components the horizontal peaks, the 5-95% duration and the class of damage."
            + "\n\nExample: seamwatch vibration tremor.mseed --plot tremor.svg")
        {
            self._files, self._channel, self._summary, self._acceleration, self._gain, self._site, self._endShare,
            self._plot,
            self._database, self._range.From, self._range.To, self._format,
        };
        command.SetAction(self.Run);
        return command;
    }

    private static string? DamageClass(Site? site, Horizontals pair, Shaking shaking) =>
        site is not null && pair.First.Trace.IsCounts
        ? throw new InvalidDataException($"{pair.First.Path}: it holds counts, so a class of damage needs --gain.")
        : site?.DamageClassOf(shaking);

    private static void Warn(ParseResult call, FileTrace record, VibrationFit fit)
    {
        string? doubt = fit.Resonances.Count switch
        {
            0 => "no vibration stands clear of the noise.",
            > 1 => $"with {fit.Resonances.Count} resonances the time-domain figure does not apply.",
            _ => null,
        };
        if (doubt is not null)
        {
            call.Warn($"{record.Path}, {record.Trace.Id}: {doubt}");
        }
    }

    private static void Plot(string path, List<FileTrace> records, VibrationFit[] fits) => PlotFile.Write(
        path,
        [
            .. records.Zip(fits).SelectMany(each =>
            {
                var plots = new VibrationPlots(each.First.Trace.Samples, each.First.Trace.SampleRateHz, each.Second);
                return (Panel[])[plots.Record($"{Path.GetFileName(each.First.Path)}, {each.First.Trace.Id}"),
                    plots.Spectrum()];
            }),
        ],
        VibrationPlots.Size, columns: 2);

    private void Run(ParseResult call)
    {
        bool Any(params Option[] options) => options.Any(option => call.GetResult(option) is { Implicit: false });
        double endShare = call.GetValue(_endShare) ?? Resonance.UsualEndShare;
        string[] paths = call.GetValue(_files) ?? [];
        string? database = call.GetValue(_database);
        string? fault = paths.Length == 0 == database is null ? "give either files or --db."
            : endShare >= 1 ? "--end-share must be under 1."
            : database is null && Any(_range.From, _range.To) ? "--from and --to go with --db."
            : database is not null && Any(_channel, _acceleration, _gain, _site, _plot)
                ? "--channel, --acceleration, --gain, --site and --plot go with files. 'export --to mseed' writes the "
                + "archive's."
            : null;
        if (fault is not null)
        {
            throw new UsageException(fault);
        }

        if (database is null)
        {
            ListFiles(call, paths, endShare);
        }
        else
        {
            ListArchive(call, database, endShare);
        }
    }

    private void ListFiles(ParseResult call, string[] paths, double endShare)
    {
        Site? site = call.GetValue(_site) is { } sitePath ? SiteFile.Read(sitePath) : null;
        List<FileTrace> records = Read(call, paths);
        List<(Horizontals Pair, object?[] Cells)> stations =
        [
            .. from pair in SurfaceFiles.PairsAmong(records)
               let shaking = pair.Measure(call.GetValue(_acceleration))
               select (pair, VibrationColumns.Cells(shaking, DamageClass(site, pair, shaking))),
        ];
        (OutputFormat format, bool summary) = (call.GetValue(_format), call.GetValue(_summary));
        if (site is { DamageClasses: null or [] })
        {
            call.Warn("the site file has no damage_classes.");
        }

        if (stations.Count == 0 && (summary || site is not null))
        {
            call.Warn("no two channels are horizontals of one instrument: their codes must end in N and E, 1 and 2, X "
            + "and Y, or R and T.");
        }

        VibrationFit[] fits = summary && call.GetValue(_plot) is null
            ? []
            : [.. records.AsParallel().AsOrdered()
                .Select(record => VibrationFit.Of(record.Trace.Samples, record.Trace.SampleRateHz))];
        if (call.GetValue(_plot) is { } path)
        {
            Plot(path, records, fits);
        }

        if (!summary)
        {
            // A table for the eye has the stations under the channels; one for a program has them beside.
            bool beside = format != OutputFormat.Table;
            object?[] StationOf(FileTrace record) => !beside ? [] : stations
                .Where(each => each.Pair.First.Instrument == record.Instrument && each.Pair.First.Overlaps(record))
                .OrderBy(each => each.Pair.First.Path != record.Path).Select(each => each.Cells)
                .FirstOrDefault(VibrationColumns.Cells(null, null));
            records.Zip(fits).ToList().ForEach(each => Warn(call, each.First, each.Second));
            Listing.Write(call.Output(), format,
                ["file", "channel", .. VibrationColumns.OfFit, .. beside ? VibrationColumns.OfShaking : []],
                from each in records.Zip(fits, (record, fit) => (Record: record, Fit: fit))
                let trace = each.Record.Trace
                from row in VibrationColumns.Rows(
                    each.Fit, each.Fit.OnsetSeconds is double at ? trace.Start.AddSeconds(at) : null, endShare)
                select (object?[])[each.Record.Path, trace.Id, .. row, .. StationOf(each.Record)]);
        }

        if (summary || (format == OutputFormat.Table && stations.Count > 0))
        {
            call.Output().Write(summary ? "" : Environment.NewLine);
            Listing.Write(call.Output(), format, ["station", "start", .. VibrationColumns.OfShaking],
                stations.Select(each => (object?[])[each.Pair.First.Instrument, each.Pair.Start, .. each.Cells]));
        }
    }

    private List<FileTrace> Read(ParseResult call, string[] paths)
    {
        string pattern = call.GetValue(_channel) ?? "*";
        List<FileTrace> records =
            [.. paths.Distinct().SelectMany(path => SurfaceFiles.Read(path, pattern, call.GetValue(_gain), call.Warn))];
        return records.Count == 0 ? throw new InvalidDataException(
            $"no channel matches '{pattern}'. See 'seamwatch info' for those there are.")
            : records.Count > MostPlotted && call.GetValue(_plot) is not null
                ? throw new UsageException(
                    $"--plot draws at most {MostPlotted} channels, and there are {records.Count}. Choose with "
                    + "--channel.")
            : records;
    }

    private void ListArchive(ParseResult call, string path, double endShare)
    {
        using var archive = Archive.Open(path);
        IEnumerable<(ListedEvent Tremor, StationShaking Shaking)> all = archive.ShakingsIn(_range.Of(call));
        if (call.GetValue(_summary))
        {
            Listing.Write(call.Output(), call.GetValue(_format),
                ["event", "time", "station", "energy_j", "distance_m", .. VibrationColumns.OfShaking, "f0_hz",
                    "alpha_per_s", "amplitude", "flag"],
                from each in all
                let strongest = each.Shaking.Strongest
                select (object?[])
                [
                    each.Tremor.Id, each.Tremor.Time, each.Shaking.Station, each.Tremor.EnergyJoules,
                    each.Tremor.Position?.DistanceTo(each.Shaking.Position),
                    .. VibrationColumns.Cells(each.Shaking.Horizontal, each.Shaking.DamageClass),
                    strongest?.FrequencyHz, strongest?.AlphaPerSecond, strongest?.Amplitude,
                    FlagText.Of(each.Shaking.Doubts),
                ]);
            return;
        }

        Listing.Write(call.Output(), call.GetValue(_format), ["event", "station", "channel", .. VibrationColumns.OfFit],
            from each in all
            from channel in each.Shaking.Channels
            from row in VibrationColumns.Rows(channel.Fit, channel.Onset, endShare)
            select (object?[])[each.Tremor.Id, each.Shaking.Station, channel.Channel, .. row]);
    }
}
