using System.CommandLine;
using SeamWatch.Analysis.Hazard;
using SeamWatch.Cli.Energy;
using SeamWatch.Cli.Output;
using SeamWatch.Formats;
using SeamWatch.Surface;
using SeamWatch.Surface.Hazard;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Commands;

internal sealed class HazardCommand
{
    private const string Shift = "shift";

    private readonly Argument<string?> _file = new("CSV")
    {
        Description = "A catalogue with time and energy_j, plain or gzipped.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Option<string?> _database = new("--db")
    {
        Description = "An archive, in place of a catalogue.",
        HelpName = "FILE",
    };
    private readonly Option<string?> _period = new("--period")
    {
        Description = "A duration from 1m to 366d, or 'shift'.",
        HelpName = "DURATION|shift",
    };
    private readonly Option<double?> _threshold =
        Options.Between("--threshold", "J", "The energy of a period whose probability is wanted.", 1e-9, 1e20);
    private readonly Option<DateTime?> _align =
        Options.Time("--align", "A time at which a period starts. [default: midnight UTC]");
    private readonly Option<string?> _site = new("--site")
    {
        Description = "A site file, for its shifts, threshold and limits.",
        HelpName = "JSON",
    };
    private readonly Option<string?> _outages = new("--outages")
    {
        Description = "When the network was down: start,end.",
        HelpName = "CSV",
    };
    private readonly Option<DateTime?> _until =
        Options.Time("--until", "When the catalogue ends. [default: with its last event's period]");
    private readonly Option<bool> _backTest =
        new("--backtest", "--back-test") { Description = "Score the forecasts: Brier skill, AUC and reliability." };
    private readonly Option<double?> _unscored = Options.Between(
        "--unscored", "PERIODS", "Left to learn from in a back-test. [default: 100]", 0, Tally.MostPeriods);
    private readonly RangeOptions _range = new();
    private readonly Option<OutputFormat> _format = Options.Format();

    public static Command Create()
    {
        var self = new HazardCommand();
        var command = new Command("hazard", """
            Indicators of seismic hazard for each period. Z is the probability, from earlier periods only, that
            the energy reaches a threshold.

            Example: seamwatch hazard catalogue.csv --period 8h --threshold 1e5
            """)
        {
            self._file, self._database, self._period, self._threshold,
            self._align, self._site, self._outages, self._until,
            self._backTest, self._unscored, self._range.From, self._range.To, self._format,
        };
        command.SetAction(self.Run);
        return command;
    }

    private void Run(ParseResult call)
    {
        (string? file, string? database) = (call.GetValue(_file), call.GetValue(_database));
        if ((file is null) == (database is null))
        {
            throw new UsageException("Give either a catalogue file or --db.");
        }

        bool backTest = call.GetValue(_backTest);
        Option[] idle = backTest ? [_range.From, _range.To] : [_unscored];
        FaceOptions.Forbid(call, backTest ? "in a back-test" : "without --backtest", idle);
        TimeRange range = _range.Of(call);
        Site? site = call.GetValue(_site) is { } path ? SiteFile.Read(path) : null;
        (IEnumerable<PeriodTotals> periods, HazardRules rules) = file is null
            ? FromArchive(call, database!, site)
            : FromFile(call, file, site);
        if (backTest)
        {
            int unscored = (int?)call.GetValue(_unscored) ?? BackTest.UsualUnscoredPeriods;
            List<Score> scores = BackTest.Run(periods, rules, unscored);
            HazardListing.WriteScores(call, call.GetValue(_format), scores.Count > 0 ? scores
                : throw new InvalidDataException(
                    $"{file ?? database}: there is no whole period to score after the first {unscored} (--unscored)."));
            return;
        }

        HazardListing.WriteFigures(
            call, call.GetValue(_format),
            periods.Select(new HazardTracker(rules).Next)
                .Where(figure => figure.Totals.End > range.From && figure.Totals.Start <= range.To));
    }

    private (IEnumerable<PeriodTotals>, HazardRules) FromFile(ParseResult call, string path, Site? site)
    {
        (Calendar calendar, HazardRules rules) = Settings(call, site);
        List<Period> outages = call.GetValue(_outages) is { } table ? Catalogue.ReadOutages(table) : [];
        return (Catalogue.Read(path, calendar, outages, call.GetValue(_until), call.Warn), rules);
    }

    /// <summary>
    /// Worked out afresh, so that another threshold or period can be tried without touching what is stored.
    /// </summary>
    private (IEnumerable<PeriodTotals>, HazardRules) FromArchive(ParseResult call, string path, Site? given)
    {
        FaceOptions.Forbid(call, "with --db, whose sums say when the nodes were listening", _outages, _until);
        using Archive archive = Archive.Open(path);
        Site recorded = archive.ReadSite() ?? Site.OfCatalogue, site = given ?? recorded;
        (Calendar calendar, HazardRules rules) = Settings(call, site);
        if (!recorded.CanSumEmissionBy(calendar))
        {
            throw new UsageException($"{path} holds emission in longer periods than those asked for.");
        }

        List<PeriodTotals> periods = new ArchiveTotals(archive, recorded, calendar).All();
        if (periods.Count == 0)
        {
            call.Warn($"{path}: it holds no sums and no tremors yet.");
        }

        return (periods, rules);
    }

    private (Calendar, HazardRules) Settings(ParseResult call, Site? site)
    {
        string? period = call.GetValue(_period);
        if (period is null or Shift)
        {
            FaceOptions.Forbid(call, "unless --period is a duration", _align);
        }

        Calendar calendar = period switch
        {
            null => site?.HazardCalendar ?? throw new UsageException("Option '--period' is required."),
            Shift => site?.Shifts ?? throw new UsageException(
                "--period shift needs --site, for the shifts and the time zone."),
            _ when Durations.TryParse(period, out TimeSpan length) && length >= TimeSpan.FromMinutes(1)
                && length <= TimeSpan.FromDays(366) =>
                Calendar.ByClock(length, (call.GetValue(_align) ?? DateTime.UnixEpoch) - DateTime.UnixEpoch),
            _ => throw new UsageException(
                $"--period takes a duration from 1m to 366d, such as 8h, or 'shift'; not '{period}'."),
        };
        double threshold = call.GetValue(_threshold) ?? site?.Hazard.ThresholdJoules
            ?? throw new UsageException("Option '--threshold' is required.");
        HazardSettings settings = site?.Hazard ?? new HazardSettings();
        return (calendar, settings.ToRules(calendar) with { ThresholdJoules = threshold });
    }
}
