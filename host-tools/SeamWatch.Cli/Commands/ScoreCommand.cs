using System.CommandLine;
using MathNet.Numerics.Statistics;
using SeamWatch.Cli.Output;
using SeamWatch.Cli.Picking;
using SeamWatch.Node.Signal;

namespace SeamWatch.Cli.Commands;

internal static class ScoreCommand
{
    private static readonly string[] SummaryColumns =
    [
        "picks", "hits", "misses", "hit_percent", "undetected", "false_alarms", "later_detections", "tolerance_s",
        "median_error_s", "median_abs_error_s", "p90_abs_error_s", "within_1_sigma_percent", "within_2_sigma_percent",
    ];

    private static readonly string[] EachColumns =
        ["file", "result", "sample", "error_s", "uncertainty_s", "snr", "false_alarms", "later_detections"];

    public static Command Create()
    {
        var table = new Argument<string>("PICKS_CSV")
        {
            Description = "The analyst's picks: file, and p_sample (from 0) or p_time; channel if a file has several.",
        };
        Option<TimeSpan?> tolerance = Options.Duration(
            "--tolerance", "How near a hit must be. By default five samples, but at least 2ms.");
        var each = new Option<bool>("--each")
        {
            Description = "A row for each of the analyst's picks, instead of the totals.",
        };
        Option<OutputFormat> format = Options.Format();
        var detector = new DetectorOptions();
        var command = new Command(
            "score",
            "Compare automatic picks with an analyst's. "
            + "Each file's highest-SNR detection is a hit or a miss, and other detections before P are false alarms. "
            + "Several picks on one channel each take the detections nearest to them."
            + "\n\nExample: seamwatch score records/picks.csv --tolerance 2ms")
        {
            table, tolerance, each, format,
        };
        detector.AddTo(command);
        command.SetAction(call =>
        {
            double? seconds = call.GetValue(tolerance)?.TotalSeconds;
            List<Verdict> verdicts = Judge(call.GetRequiredValue(table), detector.Read(call), seconds, call.Warn);
            if (call.GetValue(each))
            {
                Listing.Write(call.Output(), call.GetValue(format), EachColumns, verdicts.Select(Row));
            }
            else
            {
                Listing.Write(call.Output(), call.GetValue(format), SummaryColumns, [Summary(verdicts, seconds)]);
            }
        });
        return command;
    }

    private static List<Verdict> Judge(
        string path, Func<RecordedChannel, DetectorSettings> settings, double? toleranceSeconds, Action<string> warn)
    {
        List<AnalystPick> picks = AnalystPick.Read(path);
        IEnumerable<string> paths = picks.Select(pick => pick.Path).Distinct();
        var files = RecordedFiles
            .Map(paths, channel => (channel.Id, Pulses: channel.Pick(settings(channel)).ToList()))
            .ToDictionary(file => file.Path);
        foreach (string warning in files.Values.SelectMany(file => file.Warnings))
        {
            warn(warning);
        }

        IEnumerable<Verdict> OfRecord(AnalystPick[] onRecord)
        {
            AnalystPick first = onRecord[0];
            var channels = files[first.Path].Channels.Where(channel => first.IsOn(channel.Id)).ToList();
            if (channels.Count == 0)
            {
                string cause = files[first.Path].Fault ?? $"{first.Name} has no channel '{first.Channel}'.";
                throw new InvalidDataException($"{path}, line {first.Line}: {cause}");
            }

            return Verdict.OfEach(onRecord, channels.SelectMany(channel => channel.Pulses), toleranceSeconds);
        }

        return [.. picks.GroupBy(pick => (pick.Path, pick.Channel))
            .SelectMany(record => OfRecord([.. record])).OrderBy(verdict => verdict.Analyst.Line)];
    }

    private static object?[] Row(Verdict verdict) =>
    [
        verdict.Analyst.Name, ResultOf(verdict), verdict.Best?.NearestSample, verdict.ErrorSeconds,
        verdict.Best?.UncertaintySeconds, verdict.Best?.Snr, verdict.FalseAlarms, verdict.Later,
    ];

    private static string ResultOf(Verdict verdict) => verdict switch
    {
        { Hit: true } => "hit",
        { Best: null } => "undetected",
        _ => "miss",
    };

    private static object?[] Summary(List<Verdict> verdicts, double? toleranceSeconds)
    {
        List<Verdict> detected = verdicts.FindAll(verdict => verdict.Best is not null);
        double[] errors = [.. detected.Select(verdict => verdict.ErrorSeconds!.Value)];
        double[] tolerances = [.. detected
            .Select(verdict => Verdict.DefaultToleranceSeconds(verdict.Best!.Channel.RateHz)).Distinct()];
        int hits = verdicts.Count(verdict => verdict.Hit);
        double Within(double sigmas) => 100.0 * detected.Count(verdict => verdict.IsWithin(sigmas)) / detected.Count;
        return
        [
            verdicts.Count, hits, verdicts.Count - hits, 100.0 * hits / verdicts.Count, verdicts.Count - detected.Count,
            verdicts.Sum(verdict => verdict.FalseAlarms), verdicts.Sum(verdict => verdict.Later),
            toleranceSeconds ?? (tolerances is [var only] ? only : null),
            errors.Median(), errors.Select(Math.Abs).Median(),
            errors.Select(Math.Abs).Quantile(0.9), Within(1), Within(2),
        ];
    }
}
