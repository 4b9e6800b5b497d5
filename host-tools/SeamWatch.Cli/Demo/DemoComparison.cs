using SeamWatch.Simulation.Mine;
using SeamWatch.Surface;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Demo;

internal sealed record PeriodPair(EmissionRow Estimate, double TrueJoules, double TrueGammaPerMetre);

/// <param name="Estimate">Null if no event was located within half a second of the tremor.</param>
internal sealed record TremorPair(Tremor Truth, DateTime Time, ListedEvent? Estimate)
{
    public double? MissMetres => Estimate?.Position?.DistanceTo(Truth.Position);
}

/// <summary>What the virtual mine did, beside what the archive made of it.</summary>
internal sealed class DemoComparison
{
    private static readonly TimeSpan SameWithin = TimeSpan.FromSeconds(0.5);

    public DemoComparison(VirtualMine mine, DateTime start, TimeSpan duration, Archive archive)
    {
        List<Source> sources = [.. mine.SourcesUntil(duration.TotalSeconds)];
        double Seconds(DateTime time) => (time - start).TotalSeconds;
        Periods = [.. archive.EmissionsIn(new TimeRange(start, start + duration))
            .Where(row => row.Period.Start >= start && row.Period.End <= start + duration)
            .Select(row => new PeriodPair(
                row,
                sources.OfType<FacePulse>()
                    .Where(pulse =>
                        pulse.Seconds >= Seconds(row.Period.Start) && pulse.Seconds < Seconds(row.Period.End))
                    .Sum(pulse => pulse.EnergyJoules),
                VirtualMine.GammaAt((Seconds(row.Period.Start) + Seconds(row.Period.End)) / 2)))];

        List<ListedEvent> unclaimed =
            [.. archive.EventsIn(TimeRange.All).Where(each => each.Kind == Analysis.Association.EventKind.Tremor)];
        foreach (Tremor tremor in sources.OfType<Tremor>())
        {
            DateTime time = start.AddSeconds(tremor.Seconds);
            ListedEvent? found = unclaimed
                .Where(each => each.Position is not null && (each.Time - time).Duration() < SameWithin)
                .MinBy(each => (each.Time - time).Duration());
            unclaimed.RemoveAll(each => each.Id == found?.Id);
            Tremors.Add(new TremorPair(tremor, time, found));
        }

        FalseTremors = unclaimed.Count;
    }

    public List<PeriodPair> Periods { get; }

    public List<TremorPair> Tremors { get; } = [];

    /// <summary>Events called tremors that match no true one.</summary>
    public int FalseTremors { get; }

    public double MedianEnergyError => Median(
        Periods.Select(each => Math.Abs((each.Estimate.Smoothed.EnergyJoules?.Value / each.TrueJoules) - 1 ?? 1)));

    public double MedianGammaError => Median(
        Periods.Select(each => Math.Abs((each.Estimate.Smoothed.GammaPerMetre.Value / each.TrueGammaPerMetre) - 1)));

    public double MedianMissMetres => Median(Tremors.Select(each => each.MissMetres).OfType<double>());

    /// <summary>Of estimate over truth.</summary>
    public double MedianTremorEnergyRatio =>
        Median(Tremors.Select(each => each.Estimate?.EnergyJoules / each.Truth.EnergyJoules).OfType<double>());

    private static double Median(IEnumerable<double> values) => MathNet.Numerics.Statistics.Statistics.Median(values);
}
