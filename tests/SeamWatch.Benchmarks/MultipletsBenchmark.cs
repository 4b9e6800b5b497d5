using SeamWatch.Analysis.Multiplets;
using SeamWatch.Cli.Tests.Multiplets;

namespace SeamWatch.Benchmarks;

/// <summary>Pair precision and recall of both methods on the public recordings.</summary>
internal static class MultipletsBenchmark
{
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
            Report(LabelledSet.Repeated(
                $"NCEDC, 40 repeated 5 times, noise to {noise:P0} of peak", quakes, 100, 40, 5, noise, 2));
        }

        Report(LabelledSet.Repeated("NCEDC, 50 repeated 50 times, noise to 5 %", quakes, 100, 50, 50, 0.05, 3));

        Func<int, int, double> correlation = LabelledSet.FullCorrelation();
        List<double[]> icequakes = LabelledSet.Icequakes(150, 250);
        List<int> unlike = [];
        foreach (int index in Enumerable.Range(0, icequakes.Count)
            .OrderByDescending(index => icequakes[index].Max() - icequakes[index].Min()))
        {
            if (unlike.Count < 30 && unlike.TrueForAll(other => correlation(index, other) < 0.75))
            {
                unlike.Add(index);
            }
        }

        foreach (double noise in new[] { 0.03, 0.1 })
        {
            Report(LabelledSet.Repeated(
                $"Rutford, 15 repeated 6 times, noise to {noise:P0} of peak",
                    unlike.ConvertAll(index => icequakes[index]), 1000, 15, 6, noise, 4));
        }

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

    private static List<int[]> Report(LabelledSet set)
    {
        ScreenedEvent[] events = set.Screen();
        List<int[]> groups = CoherentMethod.Group(events);
        (double precision, double recall) = set.Score(groups);
        (double paperPrecision, double paperRecall) = set.Score(PaperMethod.Group(events));
        Console.WriteLine($"{set.Name,-52} {events.Length,6} {events.Count(item => item.Records.Count == 0),7}  "
            + $"{precision,7:F3} {recall:F3}  {paperPrecision:F3} {paperRecall:F3}");
        return groups;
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
