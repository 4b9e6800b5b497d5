using System.CommandLine;
using SeamWatch.Analysis.Hazard;
using SeamWatch.Formats;

namespace SeamWatch.Cli.Output;

/// <summary>The rows of `hazard`.</summary>
internal static class HazardListing
{
    /// <summary>With fewer of either outcome, a skill or an AUC is mostly chance.</summary>
    private const int EnoughOutcomes = 20;

    private static readonly string[] ScoreColumns =
        ["forecaster", "periods", "exceedances", "brier", "brier_skill", "auc"];
    private static readonly string[] BinColumns =
        ["probability_from", "probability_to", "mean_probability", "observed_rate"];

    public static void WriteFigures(ParseResult call, OutputFormat format, IEnumerable<HazardFigure> figures)
    {
        Listing.Write(
            call.Output(), format,
            [
                "period_start", "probability", "energy_j", "emission_j", "activity", "activity_deviation_percent",
                "energy_deviation_percent", "class", "alarm", "flag",
            ],
            figures.Select(figure => new object?[]
            {
                figure.Totals.Start, figure.Probability, figure.Totals.EnergyJoules,
                figure.Totals.EnergyJoules is null ? null : figure.Totals.EmissionJoules, figure.Totals.Activity,
                figure.ActivityDeviationPercent, figure.EnergyDeviationPercent,
                figure.Class, FlagText.Of(figure.Alarms),
                FlagText.Of(figure.Doubts),
            }));
        if (format == OutputFormat.Table)
        {
            call.Errors().WriteLine(
                "Z (probability) and the classes are indicators. A low value does not mean that a place is safe.");
        }
    }

    /// <summary>
    /// For people, two tables. For programs, one, in which the rows of reliability have a range of probability.
    /// </summary>
    public static void WriteScores(ParseResult call, OutputFormat format, List<Score> scores)
    {
        static object?[] Summary(Score score) =>
            [score.Forecaster, score.Periods, score.Exceedances, score.Brier, score.BrierSkill, score.Auc];
        static object?[] Bin(ReliabilityBin bin) =>
            [bin.From, bin.To, bin.MeanProbability, (double)bin.Exceedances / bin.Periods];

        Score ours = scores[0];
        if (format == OutputFormat.Table)
        {
            Listing.Write(call.Output(), format, ScoreColumns, scores.Select(Summary));
            call.Output().WriteLine($"\nReliability of the {ours.Forecaster}");
            Listing.Write(call.Output(), format, [.. BinColumns, "periods"],
                ours.Reliability.Select(bin => (object?[])[.. Bin(bin), bin.Periods]));
        }
        else
        {
            Listing.Write(call.Output(), format, [.. ScoreColumns, .. BinColumns],
            [
                .. scores.Select(score => (object?[])[.. Summary(score), null, null, null, null]),
                .. ours.Reliability.Select(
                    bin => (object?[])[ours.Forecaster, bin.Periods, bin.Exceedances, null, null, null, .. Bin(bin)]),
            ]);
        }

        if (Math.Min(ours.Exceedances, ours.Periods - ours.Exceedances) < EnoughOutcomes)
        {
            call.Warn(
                $"{ours.Exceedances} of {ours.Periods} periods reach the threshold: "
                + "too few on one side for the scores to mean much.");
        }
    }
}
