using SeamWatch.Node.Signal;

namespace SeamWatch.Benchmarks.Detection;

/// <summary>
/// The detector of older systems: a pulse begins where the wave passes a set level. It gets our high-pass and hold.
/// </summary>
internal static class FixedThreshold
{
    public static List<(int Onset, double Peak)> Detect(int[] counts, int rateHz, double level)
    {
        DetectorSettings settings = DetectorSettings.ForRate(rateHz);
        List<(int Onset, double Peak)> pulses = [];
        double baseline = counts[0];
        int heldUntil = -1;
        for (int index = 0; index < counts.Length; index++)
        {
            double y = Math.Abs(counts[index] - baseline);
            baseline += (counts[index] - baseline) / settings.HighPassSamples;
            if (y < level)
            {
                continue;
            }

            if (index > heldUntil)
            {
                pulses.Add((index, y));
            }

            pulses[^1] = (pulses[^1].Onset, Math.Max(pulses[^1].Peak, y));
            heldUntil = index + settings.HoldSamples;
        }

        return pulses;
    }

    /// <summary>The share of hits at the one level, in the files' units, that suits the set best.</summary>
    public static double BestHitPercent(List<LabelledRecord> records)
    {
        double typicalPeak = Math.Exp(records.Average(record => Math.Log(Formats.Counts.Peak / record.CountsPerUnit)));
        return Enumerable.Range(0, 50).Select(step => typicalPeak * Math.Pow(2, -step / 3.0))
            .Max(level => 100 * records.Average(record =>
                Detect(record.Counts, record.RateHz, level * record.CountsPerUnit) is [_, ..] pulses
                && record.IsHit(pulses.MaxBy(pulse => pulse.Peak).Onset) ? 1.0 : 0));
    }
}
