using SeamWatch.Node.Calibration;

namespace SeamWatch.Cli.Sensors;

/// <summary>The stretch of a recording in which a sensor swings freely, with what the node's fit makes of it.</summary>
/// <param name="Error">The standard errors of the damping and, as a fraction, of the frequency, added up.</param>
internal sealed record RecordedSwing(
    int FirstSample, double Seconds, double NaturalHz, double Damping, double Misfit, double Error)
{
    private const int MostPoints = 512;
    private const int LobesTried = 4;
    private const double WorstMisfit = 0.1;
    private const double WorstMisfitInWhiteNoise = 0.3;
    private const double WhiteColour = 2;
    private const double WorstError = 0.05;

    // Among many small wiggles of noise, one will always look like a swing.
    private const double LeastShareOfPeak = 0.1;

    // In radians of the natural frequency. Less than this can be fitted closely whatever it is.
    private const double ShortestSwing = 4;

    /// <summary>
    /// Whether the window runs until the swing has died, or for three periods. A real spring is not quite linear, so
    /// the first lobe alone can fit very closely and still be a quarter out.
    /// </summary>
    public bool IsWhole => NaturalHz * Seconds * Math.Max(Math.Tau * Damping / 6, 1.0 / 3) >= 1;

    /// <summary>
    /// A node knows when it let go. Here a hand may have been on the mass past the peak, and may come back, so windows
    /// that begin after the largest peak are tried, and the whole one that pins the sensor down best is kept.
    /// </summary>
    public static RecordedSwing? Find(int[] counts, double sampleRateHz)
    {
        if (counts.Length < SwingFit.LeastSamples)
        {
            return null;
        }

        // The lesser of two neighbours, so that a one-sample glitch is not taken for the peak.
        int rest = counts.Order().ElementAt(counts.Length / 2);
        int peakAt = Enumerable.Range(0, counts.Length - 1)
            .MaxBy(i => Math.Min(Math.Abs(counts[i] - rest), Math.Abs(counts[i + 1] - rest)));
        double leastRange = LeastShareOfPeak * Math.Abs(counts[peakAt] - rest);
        return Starts(counts, rest, peakAt)
            .SelectMany(first =>
                Lengths(counts.Length - first).Select(length => new ArraySegment<int>(counts, first, length)))
            .Select(window => Fit(window, leastRange, sampleRateHz))
            .OfType<RecordedSwing>()
            .MinBy(swing => swing.IsWhole ? (0, swing.Error) : (1, -swing.Seconds));
    }

    /// <summary>Where the largest lobe and the next few have begun to fall, and where each has ended.</summary>
    private static IEnumerable<int> Starts(int[] counts, int rest, int at)
    {
        for (int lobe = 0; lobe < LobesTried && at < counts.Length; lobe++)
        {
            int sign = counts[at] > rest ? 1 : -1;
            int[] heights =
                [.. counts.Skip(at).Select(value => sign * (value - rest)).TakeWhile(height => height >= 0)];
            int peak = heights.Max();
            yield return at + Array.FindLastIndex(heights, height => height >= 0.9 * peak) + 1;
            at += heights.Length;
            yield return at;
        }
    }

    private static IEnumerable<int> Lengths(int longest)
    {
        for (int length = longest; length >= SwingFit.LeastSamples; length = length * 2 / 3)
        {
            yield return length;
        }
    }

    private static RecordedSwing? Fit(ArraySegment<int> window, double leastRange, double sampleRateHz)
    {
        // Means of equal groups swing at the same frequency and damping as the samples do.
        int group = (window.Count + MostPoints - 1) / MostPoints;
        int[] means = [.. Enumerable.Range(0, window.Count / group)
            .Select(i => (int)Math.Round(window.Slice(i * group, group).Average()))];
        var fit = new SwingFit();
        fit.Start(means, means.Length);
        while (fit.Poll())
        {
        }

        double naturalHz = fit.Natural * sampleRateHz / group / Math.Tau;
        var swing = new RecordedSwing(
            window.Offset, window.Count / sampleRateHz, naturalHz, fit.Damping, fit.Misfit,
            fit.NaturalError + fit.DampingError);

        // A few cycles of a tremor or a microseism fit roughly too. What they leave is smooth, unlike an ADC's noise.
        double worstMisfit = fit.Colour < WhiteColour ? WorstMisfitInWhiteNoise : WorstMisfit;
        bool endsWithRecord = window.Offset + window.Count == window.Array!.Length;
        bool believed = fit is { Found: true, NaturalError: > 0 and < WorstError, DampingError: < WorstError }
            && fit.Misfit < worstMisfit && (swing.IsWhole || endsWithRecord)
            && fit.Natural * means.Length >= ShortestSwing && means.Max() - means.Min() >= leastRange;
        return believed ? swing : null;
    }
}
