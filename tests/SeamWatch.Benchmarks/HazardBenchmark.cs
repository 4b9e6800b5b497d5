using SeamWatch.Analysis.Hazard;
using SeamWatch.Analysis.Tests.Hazard;
using SeamWatch.Formats;
using SeamWatch.Surface;
using SeamWatch.Surface.Hazard;
using SeamWatch.Surface.Processing;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Benchmarks;

/// <summary>
/// The skill of Z with one set of defaults, on simulated quiet mines and on the Elk Creek catalogue and its parts.
/// </summary>
internal static class HazardBenchmark
{
    public static void Run()
    {
        Console.WriteLine(
            $"{"Brier skill over the running base rate",-44} exceeding  ensemble  linear  moving rate    AUC");
        foreach ((string name, SimulatedCatalogue mine) in new (string, SimulatedCatalogue)[]
        {
            ("nothing to predict", new()), ("slow swings", new(Swing: 1)),
            ("a working week", new(Swing: 0.7, Weekly: true)), ("aftershocks", new(Offspring: 0.5)),
        })
        {
            Print($"quiet mine, {name}",
                [.. Enumerable.Range(1, 10).Select(seed => BackTest.Run(mine.Shifts(seed), SimulatedCatalogue.Rules))]);
        }

        if (!Repository.HasSharedData)
        {
            Console.WriteLine("The Elk Creek catalogue is absent.");
            return;
        }

        List<Tremor> all = ReadElkCreek();
        Replay("Elk Creek (target 0.48)", all, 8, 1e5);
        Replay("Elk Creek (target 0.43)", all, 8, 1e6);
        Replay("Elk Creek", all, 8, 1e4);
        Replay("Elk Creek", all, 8, 1e7);
        Replay("Elk Creek", all, 1, 1e5);
        Replay("Elk Creek", all, 24, 1e6);
        Replay("its first half", all[..(all.Count / 2)], 8, 1e5);
        Replay("its second half", all[(all.Count / 2)..], 8, 1e5);
        Replay("its tremors over 1e6 J", all.FindAll(tremor => tremor.Joules > 1e6), 8, 1e7);
        TimeTheStage(all);
    }

    private static List<Tremor> ReadElkCreek()
    {
        using Table table = Table.Open(Repository.SharedData("mine-elk-creek/catalogue.csv.gz"));
        TableColumn time = table.Require("time"), energy = table.Require("energy_j");
        List<Tremor> tremors = [];
        while (table.Read())
        {
            tremors.Add(new Tremor(table.Time(time), table.Number(energy)));
        }

        return tremors;
    }

    private static void Replay(string name, List<Tremor> tremors, int hours, double thresholdJoules)
    {
        var calendar = Calendar.ByClock(TimeSpan.FromHours(hours));
        var tally = new Tally(calendar);
        tremors.ForEach(tremor => tally.Add(tremor.Time, tremor.Joules));
        Print($"{name}, {hours} h, {thresholdJoules:0e0} J", [BackTest.Run(
            calendar.Over(tally.Span!.Value).Select(period => tally.TotalsOf(period, 1)),
            new HazardRules(thresholdJoules, calendar.UsualLength))]);
    }

    private static void Print(string name, List<Score>[] runs) => Console.WriteLine(
        $"{name,-44} {runs.Average(run => (double)run[0].Exceedances / run[0].Periods),9:P0} "
        + $"{runs.Average(run => run[0].BrierSkill),9:F3} {runs.Average(run => run[1].BrierSkill),7:F3} "
        + $"{runs.Average(run => run[2].BrierSkill),12:F3} {runs.Average(run => run[0].Auc),6:F2}");

    private static void TimeTheStage(List<Tremor> tremors)
    {
        using var folder = new ScratchFolder();
        using var archive = Archive.OpenOrCreate(folder.PathOf("a.db"));
        int imported = 0;
        void Import(Tremor tremor) => archive.Execute(
            "INSERT INTO events (time, kind, energy_j, imported_id) VALUES (?1, 'tremor', ?2, ?3)", tremor.Time,
            tremor.Joules, $"{imported++}");
        double Update(DateTime from)
        {
            TimeSpan before = Environment.CpuUsage.TotalTime;
            HazardStage.Update(archive, Site.OfCatalogue, new TimeRange(from, tremors[^1].Time));
            return (Environment.CpuUsage.TotalTime - before).TotalSeconds;
        }

        archive.Write(() => tremors.ForEach(Import));
        double whole = Update(tremors[0].Time);
        double one = Enumerable.Range(0, 5).Min(_ =>
        {
            Import(tremors[^1]);
            return Update(tremors[^1].Time);
        });
        Console.WriteLine(
            $"The archive's hazard: {whole:F1} s of CPU for all {tremors.Count} events, "
            + $"and {one * 1000:F0} ms for one more.");
    }

    private sealed record Tremor(DateTime Time, double Joules);
}
