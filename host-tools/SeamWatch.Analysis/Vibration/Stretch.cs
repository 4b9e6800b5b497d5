namespace SeamWatch.Analysis.Vibration;

/// <summary>The part of a record around its strongest vibration.</summary>
/// <param name="First">Where it starts in the record. Every other index counts from here.</param>
/// <param name="Weights">Zero in a spike and where the record is clipped, and otherwise one.</param>
/// <param name="Quiet">The mean square of the record's quieter part.</param>
/// <param name="Loud">Where it stands over that.</param>
internal sealed record Stretch(
    int First, double[] Samples, double[] Weights, double RateHz, double Quiet, Range Loud, List<Spike> Spikes)
{
    public const int FewestSamples = 24;

    private const int MostSamples = 1 << 17, LeastMargin = 256;

    /// <param name="level">The whole record, less its baseline.</param>
    /// <returns>Null if nothing stands over the noise.</returns>
    public static Stretch? Of(double[] level, double rateHz, List<Spike> spikes, IEnumerable<int> clipped)
    {
        double[] weights = new double[level.Length], power = Background.Squares(level);
        Array.Fill(weights, 1);
        foreach (int index in spikes.SelectMany(spike => spike.Samples()))
        {
            (weights[index], power[index]) = (0, 0);
        }

        foreach (int index in clipped)
        {
            weights[index] = 0;
        }

        double quiet = Background.Quiet(power);
        (int start, int end) = Background.Loudest(power, quiet);
        if (end == start)
        {
            return null;
        }

        // Of a long loud stretch, the part around its top is kept.
        start = Math.Max(start, Array.IndexOf(power, power[start..end].Max(), start) - (MostSamples / 4));
        end = Math.Min(end, start + MostSamples);
        int margin = Math.Max(end - start, LeastMargin);
        int first = Math.Max(0, start - margin), last =
            Math.Min(Math.Min(level.Length, end + (2 * margin)), start + MostSamples);
        return new Stretch(
            first, level[first..last], weights[first..last], rateHz, quiet, (start - first)..(end - first),
            spikes.ConvertAll(spike => spike with { First = spike.First - first }));
    }

    /// <summary>A drift cannot be told from a swing that has only a few cycles in the whole stretch.</summary>
    public bool HoldsCyclesOf(double hertz) => hertz * Samples.Length / RateHz > 5;

    /// <summary>The first loud sample that reaches a share of the largest.</summary>
    public int Reaching(double share)
    {
        IEnumerable<int> loud = Enumerable.Range(Loud.Start.Value, Loud.End.Value - Loud.Start.Value);
        double Size(int index) => Math.Abs(Samples[index]) * Weights[index];
        double level = share * loud.Max(Size);
        return loud.First(index => Size(index) >= level);
    }
}
