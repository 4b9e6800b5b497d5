namespace SeamWatch.Analysis.Hazard;

/// <summary>
/// Turns consecutive periods into their indicators and alarms. A file and an archive both go through here.
/// </summary>
internal sealed class HazardTracker
{
    /// <summary>
    /// Raise this whenever a figure or the saved state changes, so that archives work theirs out again.
    /// </summary>
    public const int Version = 1;

    /// <summary>Deviations are taken from the mean of this many periods, and no alarm of Z rests on fewer.</summary>
    private const int ReferencePeriods = 8;

    private const int LearningPeriods = 30;
    private const double WholeCoverage = 0.98;

    private readonly HazardRules _rules;
    private readonly double[] _activities, _energies, _learnt, _stale;

    // For each kind of alarm, how many calm periods it still waits for.
    private readonly double[] _latches;

    public HazardTracker(HazardRules rules)
    {
        _rules = rules;
        Forecaster = new HazardForecaster(rules.ThresholdJoules, rules.Period, State);
        (_activities, _energies) = (State.Take(ReferencePeriods), State.Take(ReferencePeriods));
        (_learnt, _stale, _latches) = (State.Take(1), State.Take(1), State.Take(3));
    }

    public Slab State { get; } = new();

    public HazardForecaster Forecaster { get; }

    public HazardFigure Next(PeriodTotals period)
    {
        double probability = Forecaster.Probability;
        bool? exceeded = period.EnergyJoules >= _rules.ThresholdJoules ? true
            : period.IsWhole && !AllUnsized(period) ? false : null;
        double? activity = Deviation(period.Activity, _activities), energy = Deviation(period.EnergyJoules, _energies);

        // Part of a period can prove a high class, but not the lowest.
        HazardClass? level = _rules.Classify(period.EnergyJoules, new[] { activity, energy }.Max());
        level = period.IsWhole || level > HazardClass.A ? level : null;
        AlarmKinds alarms = ProbabilityAlarm(probability)
            | Latch(AlarmKinds.Energy, 1, exceeded == true, calm: exceeded == false)
            | Latch(AlarmKinds.Class, 2, level >= _rules.AlarmClass, calm: period.IsWhole);
        var figure = new HazardFigure(period, probability, exceeded, activity, energy, level, alarms, Doubts(period));
        Remember(period, known: exceeded is not null);
        return figure;
    }

    /// <summary>
    /// Tremors were heard but none has an energy, as on a site with no gains: that is not a quiet period.
    /// </summary>
    private static bool AllUnsized(PeriodTotals period) =>
        period.Doubts.HasFlag(HazardDoubts.Unsized) && period.EnergyJoules == 0;

    private double? Deviation(double? value, double[] previous) =>
        _learnt[0] >= ReferencePeriods && previous.Average() is > 0 and var mean ? 100 * (value - mean) / mean : null;

    private AlarmKinds ProbabilityAlarm(double probability)
    {
        bool raised = probability >= _rules.RaiseProbability && _learnt[0] >= ReferencePeriods;

        // Nothing has been heard since an outage began, so nothing can show that the hazard has passed.
        bool held = _latches[0] > 0 && (probability > _rules.ClearProbability || _stale[0] > 0);
        _latches[0] = raised || held ? 1 : 0;
        return raised || held ? AlarmKinds.Probability : AlarmKinds.None;
    }

    private AlarmKinds Latch(AlarmKinds kind, int latch, bool raised, bool calm)
    {
        bool stands = raised || _latches[latch] > 0;
        _latches[latch] = raised ? _rules.CalmPeriods : Math.Max(0, _latches[latch] - (calm ? 1 : 0));
        return stands ? kind : AlarmKinds.None;
    }

    private HazardDoubts Doubts(PeriodTotals period) => period.Doubts
        | (_learnt[0] < LearningPeriods ? HazardDoubts.Learning : 0)
        | (_stale[0] > 0 ? HazardDoubts.Stale : 0)
        | (period.Doubts.HasFlag(HazardDoubts.Open) ? 0
            : period.Coverage < PeriodTotals.EnoughCoverage ? HazardDoubts.Outage
            : period.Coverage < WholeCoverage ? HazardDoubts.Partial : 0);

    private void Remember(PeriodTotals period, bool known)
    {
        Forecaster.Add(known ? period.Tremors.WithEmission(period.EmissionJoules) : null);
        _stale[0] = known ? 0 : 1;
        if (known && period.IsWhole)
        {
            int slot = (int)(_learnt[0]++ % ReferencePeriods);
            (_activities[slot], _energies[slot]) = (period.Activity!.Value, period.EnergyJoules!.Value);
        }
    }
}
