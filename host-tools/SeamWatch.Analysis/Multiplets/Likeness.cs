namespace SeamWatch.Analysis.Multiplets;

/// <summary>Whether two events repeat one waveform, by a vote of the channels that both have.</summary>
/// <param name="Margin">Correlation reached over correlation required, in Fisher's z, on the median channel.</param>
/// <param name="Excuse">
/// How much of the loss that noise causes must be forgiven for a link, in steps of <see cref="ExcuseStep"/>: 0 for a
/// link outright, 1 for all of it, and infinite where no excuse will do.
/// </param>
/// <param name="Corrected">Correlation over what noise leaves of it, on the median channel: 1 for a repeat.</param>
internal readonly record struct Likeness(double Margin, double Excuse, double Corrected)
{
    /// <summary>What is asked of even the most intricate waveforms, once noise is allowed for.</summary>
    public const double DefaultLeastSimilarity = 0.6;

    public const double ExcuseStep = 0.25;

    /// <summary>
    /// Chance gives a z that falls as the root of the complexity. This asks 0.80 at 5, and 0.63 at 10.
    /// </summary>
    private const double BeyondChance = 2.25;

    /// <summary>The part of the complexity that every pulse shares, and that tells none apart.</summary>
    private const double CommonComplexity = 0.7;

    /// <summary>No more than this is asked by chance alone, or no real pair could pass.</summary>
    private const double MostRequired = 0.94;

    /// <summary>Noise excuses no greater loss of correlation than this, since its level is only an estimate.</summary>
    private const double LowestCeiling = 0.7;

    /// <summary>
    /// A waveform under this complexity is too plain to vouch for its source without its arrival time.
    /// </summary>
    private const double PlainComplexity = 8;

    public bool IsLink => Margin >= 1;

    public static Likeness Between(ScreenedEvent first, ScreenedEvent second, double leastSimilarity)
    {
        Vote[] votes = InStep(
            [.. from a in first.Records let b = second.On(a.Channel) where b is not null
                select new Vote(a, b, Correlation.Between(a, b))]);
        double Margin(double excuse) => Median(votes, vote => vote.Margin(leastSimilarity, excuse, votes.Length));

        double excuse = 0;
        while (double.IsFinite(excuse) && Margin(excuse) < 1)
        {
            excuse = excuse > 1 ? double.PositiveInfinity : excuse + ExcuseStep;
        }

        return new Likeness(
            Margin(0), excuse, Median(votes, vote => vote.Correlation.Value / vote.Correlation.Ceiling));
    }

    /// <summary>
    /// A channel that fits only at another shift than most do counts against the pair. But where three or more keep
    /// step, one that is out by more than the whole event has caught something else, such as a train, and abstains.
    /// </summary>
    private static Vote[] InStep(Vote[] votes)
    {
        if (votes.Length < 2)
        {
            return votes;
        }

        Vote leader = votes.MaxBy(
            vote =>
                votes.Where(other => other.IsInStepWith(vote)).Sum(other => other.Weight * other.Correlation.Value));
        bool quorum = !leader.A.IsPicked && votes.Count(vote => vote.IsInStepWith(leader)) >= 3;
        return
        [
            .. votes
                .Where(vote => !quorum || vote.SecondsFrom(leader) <= (leader.A.To - leader.A.From) / leader.A.RateHz)
                .Select(vote => vote.IsInStepWith(leader) || !vote.NeedsTiming
                    ? vote
                    : vote with { Correlation = vote.Correlation with { Value = 0 } }),
        ];
    }

    /// <summary>The margin that more than half of the weight reaches. Of two like channels, both must.</summary>
    private static double Median(Vote[] votes, Func<Vote, double> margin)
    {
        double left = votes.Sum(vote => vote.Weight) * (votes.Length == 2 ? 0.7 : 0.5);
        return votes.OrderByDescending(margin).Where(vote => (left -= vote.Weight) < 0).Select(margin).FirstOrDefault();
    }

    private readonly record struct Vote(EventRecord A, EventRecord B, Correlation Correlation)
    {
        /// <summary>A channel that is mostly noise has little say, for or against.</summary>
        public double Weight => Math.Pow(Correlation.Ceiling, 4);

        public bool NeedsTiming => A.IsPicked || Complexity < PlainComplexity;

        private double Complexity => Math.Min(A.Complexity, B.Complexity);

        public double Margin(double leastSimilarity, double excuse, int channels)
        {
            // Chance seldom favours most of several channels at once, so less is asked of each.
            double z = BeyondChance * (0.6 + (0.4 / Math.Sqrt(channels))) / Math.Sqrt(
                Math.Max(1, Complexity - CommonComplexity));
            double ceiling = Math.Max(LowestCeiling, Correlation.Ceiling);
            double required =
                Math.Max(leastSimilarity * ceiling, Math.Min(MostRequired, Math.Tanh(z)) * Math.Pow(ceiling, excuse));
            return Math.Atanh(Math.Min(Correlation.Value, 0.999999)) / Math.Atanh(required);
        }

        public double SecondsFrom(Vote other) => Math.Abs((Correlation.Shift - other.Correlation.Shift).TotalSeconds);

        /// <summary>Sources a fraction of a wavelength apart keep their moveout to within a period.</summary>
        public bool IsInStepWith(Vote other) =>
            SecondsFrom(other) <= Math.Max(A.PeriodSamples / A.RateHz, B.PeriodSamples / B.RateHz);
    }
}
