using System.CommandLine;
using SeamWatch.Analysis.Vibration;
using SeamWatch.Cli.Output;
using SeamWatch.Cli.Vibration;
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
    private readonly Option<string?> _channel = ChannelChoice.Option();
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
            self._plot, self._database, self._range.From, self._range.To, self._format,
        };
        command.SetAction(self.Run);
        return command;
    }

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
                ? "--channel, --acceleration, --gain, --site and --plot go with files, not with --db."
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
            using var archive = Archive.Open(database);
            IEnumerable<(ListedEvent, StationShaking)> all = archive.ShakingsIn(_range.Of(call));
            (string[] columns, IEnumerable<object?[]> rows) =
                call.GetValue(_summary) ? VibrationColumns.ByStation(all) : VibrationColumns.ByChannel(all, endShare);
            Listing.Write(call.Output(), call.GetValue(_format), columns, rows);
        }
    }

    private void ListFiles(ParseResult call, string[] paths, double endShare)
    {
        Site? site = call.GetValue(_site) is { } sitePath ? SiteFile.Read(sitePath) : null;
        var report = new VibrationReport(Read(call, paths), call.GetValue(_acceleration), site);
        (OutputFormat format, bool summary) = (call.GetValue(_format), call.GetValue(_summary));
        if (site is { DamageClasses: null or [] })
        {
            call.Warn("the site file has no damage_classes.");
        }

        if (!report.HasStations && (summary || site is not null))
        {
            call.Warn("no two channels are horizontals of one instrument: "
                + "their codes must end in N and E, 1 and 2, X and Y, or R and T.");
        }

        if (call.GetValue(_plot) is { } path)
        {
            PlotFile.Write(path, report.Panels(), VibrationPlots.Size, columns: 2);
        }

        if (summary)
        {
            report.WriteStations(call.Output(), format);
            return;
        }

        report.Doubts().ForEach(call.Warn);
        report.WriteChannels(call.Output(), format, endShare);
    }

    private List<FileTrace> Read(ParseResult call, string[] paths)
    {
        (string pattern, double? gain) = (call.GetValue(_channel) ?? "*", call.GetValue(_gain));
        List<FileTrace> records =
            [.. paths.Distinct().SelectMany(path => SurfaceFiles.Read(path, pattern, gain, call.Warn))];
        if (records.Count > MostPlotted && call.GetValue(_plot) is not null)
        {
            throw new UsageException(
                $"--plot draws at most {MostPlotted} channels, and there are {records.Count}. Choose with --channel.");
        }

        return records.Count > 0
            ? records
            : throw new InvalidDataException($"no channel matches '{pattern}'. 'seamwatch info' lists them.");
    }
}
