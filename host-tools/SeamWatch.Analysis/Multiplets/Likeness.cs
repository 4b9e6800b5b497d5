namespace SeamWatch.Analysis.Multiplets;

/// <summary>Whether two events repeat one waveform, by a vote of the channels that both have.</summary>
/// <param name="Margin">Correlation reached over correlation required, in Fisher's z, on the median channel.</param>
/// <param name="Similarity">The correlation on that channel.</param>
internal readonly record struct Likeness(double Margin, double Similarity)
{
    /// <summary>What is asked of even the most intricate waveforms, once noise is allowed for.</summary>
    public const double DefaultLeastSimilarity = 0.6;

    /// <summary>Chance gives a z that falls as the root of the complexity. This asks 0.9 of a bare pulse.</summary>
    private static readonly double BeyondChance = Tune.Get("BC", 2.7);

    /// <summary>No more than this is asked by chance alone, or no real pair could pass.</summary>
    private static readonly double MostRequired = Tune.Get("MR", 0.95);

    /// <summary>Noise excuses no greater loss of correlation than this, since its level is only an estimate.</summary>
    private static readonly double LowestCeiling = Tune.Get("LC", 0.7);

    /// <summary>A waveform under this complexity is too plain to vouch for its source without its arrival time.</summary>
    private const double PlainComplexity = 8;

    public bool IsLink => Margin >= 1;

    public static Likeness Between(ScreenedEvent first, ScreenedEvent second, double leastSimilarity)
    {
        List<(EventRecord A, EventRecord B)> shared = [];
        foreach (EventRecord record in first.Records)
        {
            if (second.On(record.Channel) is { } other)
            {
                shared.Add((record, other));
            }
        }

        if (shared.Count == 0)
        {
            return default;
        }

        Vote[] votes = [.. shared.Select(pair => Vote.Of(pair.A, pair.B, shared.Count, leastSimilarity))];
        TimeSpan shift = votes.MaxBy(vote => votes.Where(other => other.IsInStep(vote.Shift)).Sum(other => other.Weight * other.Margin)).Shift;
        return Median([.. votes.Select(vote => vote.NeedsTiming && !vote.IsInStep(shift) ? vote with { Margin = 0 } : vote)]);
    }

    /// <summary>The margin that more than half of the weight reaches.</summary>
    private static Likeness Median(Vote[] votes)
    {
        double left = votes.Sum(vote => vote.Weight) * (votes.Length == 2 ? 0.6 : Tune.Get("MED", 0.5));
        Vote median = votes.OrderByDescending(vote => vote.Margin).First(vote => (left -= vote.Weight) < 0);
        return new Likeness(median.Margin, median.Similarity);
    }

    private readonly record struct Vote(
        double Margin, double Similarity, double Weight, TimeSpan Shift, double PeriodSeconds, bool NeedsTiming)
    {
        public static Vote Of(EventRecord a, EventRecord b, int channels, double leastSimilarity)
        {
            var correlation = Correlation.Between(a, b);
            double complexity = Math.Min(a.Complexity, b.Complexity);

            // Chance seldom favours most of several channels at once, so less is asked of each.
            double byChance = Math.Tanh(BeyondChance * (0.7 + (0.3 / Math.Sqrt(channels))) / Math.Sqrt(complexity));
            double required = Math.Max(leastSimilarity, Math.Min(MostRequired, byChance))
                * Math.Pow(Math.Max(LowestCeiling, correlation.Ceiling), Tune.Get("CP", 1));
            return new Vote(
                Math.Atanh(Math.Min(correlation.Value, 0.999999)) / Math.Atanh(required),
                correlation.Value,
                Math.Pow(correlation.Ceiling, Tune.Get("WP", 4)),
                correlation.Shift,
                Math.Max(a.PeriodSamples / a.RateHz, b.PeriodSamples / b.RateHz),
                a.IsPicked || complexity < PlainComplexity);
        }

        /// <summary>Sources a fraction of a wavelength apart keep their moveout to within a period.</summary>
        public bool IsInStep(TimeSpan shift) => Math.Abs((Shift - shift).TotalSeconds) <= PeriodSeconds;
    }
}

internal static class Tune
{
    private static readonly System.Collections.Concurrent.ConcurrentDictionary<string, string?> Seen = new();
    public static double Get(string name, double usual) => double.TryParse(Seen.GetOrAdd(name, Environment.GetEnvironmentVariable), out double v) ? v : usual;
}
