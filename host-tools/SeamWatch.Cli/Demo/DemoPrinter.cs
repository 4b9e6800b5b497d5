using System.Globalization;
using SeamWatch.Analysis;
using SeamWatch.Cli.Output;
using SeamWatch.Formats;

namespace SeamWatch.Cli.Demo;

/// <summary>Prints truth beside estimate.</summary>
internal static class DemoPrinter
{
    private const int StrongestShown = 10;

    public static void Print(TextWriter output, DemoComparison run)
    {
        PrintEmission(output, run);
        PrintTremors(output, run);
        PrintMultiplets(output, run);
    }

    private static void PrintEmission(TextWriter output, DemoComparison run)
    {
        output.WriteLine("\nEnergy E emitted by the face, and absorption γ ahead of it, with 90% intervals\n");
        Table(
            output,
            ["from (UTC)", "true E (J)", "estimated E", "interval", "true γ (1/m)", "estimated γ", "interval", "flag"],
            run.Periods.Select(each => (Pair: each, Values: each.Estimate.Smoothed)).Select(each => new object?[]
            {
                Clock(each.Pair.Estimate.Period.Start, "HH:mm"),
                Fixed(each.Pair.TrueJoules, 1), Fixed(each.Values.EnergyJoules?.Value, 1),
                $"{each.Values.EnergyJoules?.Low:0} to {each.Values.EnergyJoules?.High:0}",
                Fixed(each.Pair.TrueGammaPerMetre, 4), Fixed(each.Values.GammaPerMetre.Value, 4),
                $"{each.Values.GammaPerMetre.Low:0.0000} to {each.Values.GammaPerMetre.High:0.0000}",
                FlagText.Of(each.Values.Doubts),
            }));
        output.WriteLine(run.Periods.Count == 0
            ? "The run is shorter than one period."
            : $"Median error: {100 * run.MedianEnergyError:0}% in E, {100 * run.MedianGammaError:0}% in γ.");
    }

    private static void PrintTremors(TextWriter output, DemoComparison run)
    {
        output.WriteLine("\nLocations of the strongest tremors\n");
        Table(
            output, ["time (UTC)", "true x, y, z (m)", "estimated x, y, z", "miss (m)", "true energy (J)", "estimated"],
            run.Tremors.OrderByDescending(each => each.Truth.EnergyJoules)
                .Take(StrongestShown)
                .OrderBy(each => each.Time)
                .Select(each => new object?[]
                {
                    Clock(each.Time, "HH:mm:ss"), Place(each.Truth.Position),
                    Place(each.Estimate?.Position), Fixed(each.MissMetres, 1),
                    $"{each.Truth.EnergyJoules:0.0e0}", $"{each.Estimate?.EnergyJoules:0.0e0}",
                }));
        int located = run.Tremors.Count(each => each.Estimate is not null);
        string medians = located == 0
            ? ""
            : $" Median miss: {run.MedianMissMetres:0.0} m."
                + $" Median energy: {run.MedianTremorEnergyRatio:0.00} of the truth.";
        output.WriteLine(
            $"{located} of {run.Tremors.Count} tremors were located, with {run.FalseTremors} false ones.{medians}");
    }

    private static void PrintMultiplets(TextWriter output, DemoComparison run)
    {
        output.WriteLine("\nMultiplets: tremors that repeat on one fracture\n");
        Table(output, ["true family", "true members", "multiplet found", "members in it", "strangers in it"],
            run.Tremors.Where(each => each.Truth.Family is not null)
                .GroupBy(each => each.Truth.Family)
                .OrderBy(family => family.Key)
                .Select(family =>
                {
                    IGrouping<long?, TremorPair>? best = family.Where(each => each.Estimate?.Multiplet is not null)
                        .GroupBy(each => each.Estimate!.Multiplet).MaxBy(group => group.Count());
                    int? strangers = best is null
                        ? null
                        : run.Tremors.Count(each => each.Estimate?.Multiplet == best.Key) - best.Count();
                    return new object?[] { family.Key, family.Count(), best?.Key, best?.Count() ?? 0, strangers };
                }));
        TremorPair[] lone = [.. run.Tremors.Where(each => each.Truth.Family is null)];
        int grouped = lone.Count(each => each.Estimate?.Multiplet is not null);
        output.WriteLine($"{grouped} of the {lone.Length} lone tremors were put in a multiplet.");
    }

    private static void Table(TextWriter output, string[] columns, IEnumerable<object?[]> rows) =>
        Listing.Write(output, OutputFormat.Table, columns, rows);

    private static string Clock(DateTime time, string format) => time.ToString(format, CultureInfo.InvariantCulture);

    /// <summary>A decimal keeps its trailing zeros, so that a column's points line up.</summary>
    private static decimal? Fixed(double? value, int places) =>
        value is { } number
            ? decimal.Parse(number.ToString($"F{places}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            : null;

    private static string Place(Point3? place) => place is { } at
        ? $"{(int)Math.Round(at.X),5} {(int)Math.Round(at.Y),5} {(int)Math.Round(at.Z),5}"
        : "not located";
}
