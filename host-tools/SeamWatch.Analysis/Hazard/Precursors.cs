using MathNet.Numerics;

namespace SeamWatch.Analysis.Hazard;

/// <summary>
/// What the past says of the next period, as the inputs of a regression. Each is a departure from the mine's own usual
/// level, of the order of one, so that one prior serves any mine, threshold and length of period.
/// </summary>
internal sealed class Precursors
{
    /// <summary>A cycle of more periods shares its slots, since each needs many visits to mean anything.</summary>
    private const int MostSlots = 168;

    private readonly MovingMean _usualLevel, _usualLateness, _usualCount, _usualNearness, _recentLevel, _recentCount;
    private readonly MovingMean _lastLateness, _lastLateCount;
    private readonly MovingMean[] _levels, _counts, _nearness;
    private readonly Cycle[] _cycles;

    public Precursors(Slab slab, TimeSpan period)
    {
        MovingMean Mean(double memory) => new(slab, memory);
        Cycle CycleOf(TimeSpan length, double memory)
        {
            long periods = length.Ticks % period.Ticks == 0 ? length.Ticks / period.Ticks : 1;
            int slots = (int)Math.Min(periods, MostSlots);
            return new Cycle(periods, slots, new MovingMean(slab, memory, slots), new MovingMean(slab, memory, slots));
        }

        double twoDays = Math.Max(8, TimeSpan.FromDays(2) / period);
        (_usualLevel, _usualNearness) = (Mean(double.PositiveInfinity), Mean(double.PositiveInfinity));
        (_usualLateness, _usualCount, _recentLevel, _recentCount) = (Mean(100), Mean(30), Mean(twoDays), Mean(twoDays));
        (_lastLateness, _lastLateCount) = (Mean(1), Mean(1));
        _levels = [Mean(1), Mean(3), Mean(10), Mean(40)];
        _counts = [Mean(1), Mean(4)];
        _nearness = [Mean(4), Mean(16), Mean(64)];
        _cycles = [CycleOf(TimeSpan.FromDays(1), 30), CycleOf(TimeSpan.FromDays(7), 12)];
    }

    /// <summary>The weights that the inputs start with: only nearness to the threshold is trusted untried.</summary>
    public double[] PriorWeights =>
        [.. Inputs(0).Select((_, index) => index >= 1 && index <= _nearness.Length ? 0.25 : 0)];

    /// <summary>A constant, then the precursors of the period with this number.</summary>
    public double[] Inputs(long period)
    {
        double usual = _usualNearness.Towards(0.5, 1);
        return
        [
            1,
            .. _nearness.Select(mean => Logit(mean.Towards(usual, 1)) - Logit(usual)),
            .. _levels.Select(mean => mean.Value - _usualLevel.Value),
            .. _counts.Select(mean => mean.Value - _usualCount.Value),
            _lastLateness.Value - _usualLateness.Value,
            _lastLateCount.Value,
            .. _cycles.Select(cycle => cycle.Level.Towards(0, 4, cycle.SlotOf(period))),
            .. _cycles.Select(cycle => cycle.Count.Towards(0, 4, cycle.SlotOf(period))),
        ];
    }

    public void Add(long period, PeriodActivity activity, double thresholdJoules)
    {
        double ratio = activity.EnergyJoules / thresholdJoules;
        double level = Level(ratio), count = Math.Log(1 + activity.Tremors);
        double lateness = Level(activity.LateEnergyJoules / PeriodActivity.LateShare / thresholdJoules) - level;

        // A near miss says nearly as much as an exceedance does.
        double nearness = SpecialFunctions.Logistic(2.5 * Math.Log10(ratio + 1e-9));
        Add(level, [_usualLevel, _recentLevel, .. _levels]);
        Add(count, [_usualCount, _recentCount, .. _counts]);
        Add(nearness, [_usualNearness, .. _nearness]);
        Add(lateness, [_usualLateness, _lastLateness]);
        _lastLateCount.Add(Math.Log((activity.LateTremors + 1) / ((PeriodActivity.LateShare * activity.Tremors) + 1)));
        foreach (Cycle cycle in _cycles.Where(cycle => cycle.Slots > 1))
        {
            cycle.Level.Add(level - _recentLevel.Value, cycle.SlotOf(period));
            cycle.Count.Add(count - _recentCount.Value, cycle.SlotOf(period));
        }
    }

    public static double Logit(double probability) => SpecialFunctions.Logit(Math.Clamp(probability, 1e-4, 1 - 1e-4));

    private static void Add(double value, ReadOnlySpan<MovingMean> means)
    {
        foreach (MovingMean mean in means)
        {
            mean.Add(value);
        }
    }

    /// <summary>Decades from the threshold, bounded so that neither a quiet period nor a burst rules the fit.</summary>
    private static double Level(double energyOverThreshold) => Math.Min(1.5, Math.Log10(energyOverThreshold + 0.01));

    /// <summary>The working day or week: how each of its periods usually differs from those around it.</summary>
    private sealed record Cycle(long Periods, int Slots, MovingMean Level, MovingMean Count)
    {
        public int SlotOf(long period) => (int)(period % Periods * Slots / Periods);
    }
}
