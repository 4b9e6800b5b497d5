using SeamWatch.Analysis.Multiplets;
using SeamWatch.Cli.Tests.Multiplets;

namespace SeamWatch.Benchmarks;

/// <summary>Pair precision and recall of both methods on the public recordings.</summary>
internal static class MultipletsBenchmark
{
    /// <summary>Recall under heavy noise differs by a tenth from one draw of the noise to the next.</summary>
    private const int Draws = 20;

    public static void Run()
    {
        if (!Repository.HasSharedData)
        {
            Console.WriteLine("Skipped: it needs ../shared/data.");
            return;
        }

        Console.WriteLine("Targets: precision 0.95, recall 0.85.");
        Console.WriteLine($"{"set",-52} events refused  coherent P, R   paper P, R");
        List<double[]> quakes = LabelledSet.Earthquakes();
        Report(LabelledSet.AlpineFault("Alpine Fault, 18 channels", _ => true));
        Report(LabelledSet.AlpineFault("Alpine Fault, GCSZ", id => id.Station == "GCSZ"));
        Report(LabelledSet.AlpineFault(
            "Alpine Fault, GCSZ EHZ among NCEDC", id => id is { Station: "GCSZ", Channel: "EHZ" }).Among(quakes));
        Report(LabelledSet.Repeated("NCEDC, no repeats", quakes, 100, 0, 0, 0.01, 1));
        foreach (double noise in new[] { 0.05, 0.2 })
        {
            ReportDraws(seed => LabelledSet.Repeated(
                $"NCEDC, 40 repeated 5 times, noise to {noise:P0} of peak", quakes, 100, 40, 5, noise, seed));
        }

        Report(LabelledSet.Repeated("NCEDC, 50 repeated 50 times, noise to 5 %", quakes, 100, 50, 50, 0.05, 3));

        ReportIcequakes("Strong icequakes", LabelledSet.UnlikeIcequakes());
        ReportIcequakes("Weaker icequakes", LabelledSet.UnlikeIcequakes(skipped: 150));

        Func<int, int, double> correlation = LabelledSet.FullCorrelation();
        foreach ((int before, int after) in new[] { (50, 150), (200, 300) })
        {
            LabelledSet hour = LabelledSet.RutfordHour(before, after, correlation);
            ReportPairs(Report(hour), hour.Events.Count, correlation);
        }

        LabelledSet reference = LabelledSet.RutfordHour(50, 150, correlation);
        foreach (double change in new[] { -0.01, 0.01 })
        {
            (double precision, double recall) =
                reference.Score([.. LabelledSet.RutfordHour(50, 150, (a, b) => correlation(a, b) - change)
                .Families.Index().GroupBy(item => item.Item, item => item.Index).Select(group => group.ToArray())]);
            Console.WriteLine(
                $"Full correlation itself, linked at {0.9 + change:F2} and not 0.90: {precision:F3} {recall:F3}");
        }
    }

    private static void ReportIcequakes(string name, List<double[]> pulses)
    {
        foreach (double noise in new[] { 0.03, 0.1 })
        {
            foreach ((int families, int copies) in new[] { (15, 6), (10, 2) })
            {
                ReportDraws(seed => LabelledSet.Repeated(
                    $"{name}, {families} x {copies}, noise to {noise:P0} of peak",
                    pulses, 1000, families, copies, noise, seed));
            }

            double grouped = Enumerable.Range(1, Draws).Average(seed => CoherentMethod
                .Group(LabelledSet.Repeated("", pulses, 1000, 0, 0, noise, seed).Screen()).Sum(group => group.Length));
            Console.WriteLine($"  with no repeats, {grouped:F1} of the {pulses.Count} are wrongly grouped");
        }
    }

    private static void ReportDraws(Func<int, LabelledSet> draw) =>
        Report([.. Enumerable.Range(1, Draws).Select(draw)]);

    /// <summary>Prints the mean over the sets, which are draws of one kind.</summary>
    /// <returns>The default method's groups in the first.</returns>
    private static List<int[]> Report(params LabelledSet[] sets)
    {
        var runs = (from set in sets
                    let events = set.Screen()
                    let groups = CoherentMethod.Group(events)
                    select new
                    {
                        Groups = groups,
                        Refused = events.Count(item => item.Records.Count == 0),
                        Coherent = set.Score(groups),
                        Paper = set.Score(PaperMethod.Group(events)),
                    }).ToList();
        Console.WriteLine($"{sets[0].Name,-52} {sets[0].Events.Count,6} {runs.Average(run => run.Refused),7:F0}  "
            + $"{runs.Average(run => run.Coherent.Precision),7:F3} {runs.Average(run => run.Coherent.Recall):F3}  "
            + $"{runs.Average(run => run.Paper.Precision):F3} {runs.Average(run => run.Paper.Recall):F3}");
        if (runs.Count > 1)
        {
            Console.WriteLine($"  the mean of {runs.Count} draws; coherent's lowest are "
                + $"{runs.Min(run => run.Coherent.Precision):F3} and {runs.Min(run => run.Coherent.Recall):F3}");
        }

        return runs[0].Groups;
    }

    /// <summary>
    /// Single linkage is fickle near its threshold, so the groups are also held to the correlations themselves.
    /// </summary>
    private static void ReportPairs(List<int[]> groups, int count, Func<int, int, double> correlation)
    {
        double[] grouped =
            [.. groups.SelectMany(members => from a in members from b in members where a < b select correlation(a, b))];
        int alike = Enumerable.Range(0, count).Sum(a => Enumerable.Range(0, a).Count(b => correlation(a, b) > 0.9));
        Console.WriteLine(
            $"  of grouped pairs, {grouped.Average(value => value > 0.8 ? 1 : 0):F3} correlate above 0.8; "
            + $"of pairs above 0.9, {grouped.Count(value => value > 0.9) / (double)alike:F3} are grouped");
    }
}
