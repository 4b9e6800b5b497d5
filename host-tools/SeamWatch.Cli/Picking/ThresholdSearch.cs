namespace SeamWatch.Cli.Picking;

/// <summary>How a proposed level was arrived at.</summary>
internal enum Basis
{
    /// <summary>The record is long enough to show the wanted rate.</summary>
    Counted,

    /// <summary>It is too short for that, so a log-normal tail is carried on from lower levels.</summary>
    Extrapolated,

    /// <summary>Even the lowest level that makes sense triggers less often than is allowed.</summary>
    Lowest,

    /// <summary>Even the highest level triggers too often: this is not noise.</summary>
    Unreachable,
}

/// <summary>
/// Finds the on level at which a noise record triggers at a wanted rate, by running the detector on it.
/// </summary>
/// <param name="triggersAt">The number of pulses in the record at an on level.</param>
internal sealed class ThresholdSearch(Func<double, int> triggersAt)
{
    /// <summary>Under this, noise holds the trigger open, and the count falls again.</summary>
    private const double LowestLevel = 1.6;

    /// <summary>The most that a node can be set to.</summary>
    private const double HighestLevel = 100;

    /// <summary>A count says little about a rate until it reaches this.</summary>
    private const int TellingCount = 5;

    private readonly Dictionary<double, int> _counts = [];

    public int TriggersAt(double level) =>
        _counts.TryGetValue(level, out int count) ? count : _counts[level] = triggersAt(level);

    /// <param name="allowed">The wanted rate times the record's length.</param>
    /// <returns>Null if the record triggers too seldom at any level to tell.</returns>
    public (double Level, Basis Basis)? For(double allowed)
    {
        if (TriggersAt(LowestLevel) < TellingCount)
        {
            return null;
        }

        if (TriggersAt(HighestLevel) > allowed)
        {
            return (HighestLevel, Basis.Unreachable);
        }

        double counted = LowestWithAtMost(allowed);
        if (allowed >= TellingCount)
        {
            return (counted, counted == LowestLevel ? Basis.Lowest : Basis.Counted);
        }

        // In a log-normal tail, ln(count) falls along a straight line in ln²(level). It is drawn through the levels
        // that give a few triggers and eight times as many.
        (double low, double high) = (LowestWithAtMost(8 * TellingCount), LowestWithAtMost(TellingCount));
        (double many, double few) = (TriggersAt(low), Math.Max(TriggersAt(high), 1));
        if (many < 2 * few)
        {
            return null;
        }

        double perLogCount = (Math.Pow(Math.Log(high), 2) - Math.Pow(Math.Log(low), 2)) / Math.Log(many / few);
        double logSquared = Math.Pow(Math.Log(high), 2) + (perLogCount * Math.Max(0, Math.Log(few / allowed)));
        double level = Math.Exp(Math.Sqrt(logSquared));
        return (Math.Clamp(Math.Round(level, 2), counted, HighestLevel), Basis.Extrapolated);
    }

    /// <summary>Bisects to a hundredth, the step of a node's setting, or to 1% of a high level.</summary>
    private double LowestWithAtMost(double allowed)
    {
        (double low, double high) = (LowestLevel, HighestLevel);
        while (high - low > Math.Max(0.015, 0.01 * (low - 1)))
        {
            double middle = Math.Round(1 + Math.Sqrt((low - 1) * (high - 1)), 2);
            (low, high) = TriggersAt(middle) > allowed ? (middle, high) : (low, middle);
        }

        return TriggersAt(low) > allowed ? high : low;
    }
}
