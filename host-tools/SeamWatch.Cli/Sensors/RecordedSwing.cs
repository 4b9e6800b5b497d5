using SeamWatch.Node.Calibration;

namespace SeamWatch.Cli.Sensors;

/// <summary>The stretch of a recording in which a sensor swings freely, with what the node's fit makes of it.</summary>
internal sealed record RecordedSwing(
    int FirstSample, int Samples, double NaturalHz, double Damping, double NaturalErrorHz, double DampingError, double Misfit)
{
    private const int MostPoints = 512;
    private const int LobesTried = 4;
    private const double WorstMisfit = 0.3;
    private const double WorstError = 0.05;

    // In radians of the natural frequency. Less than this can be fitted closely whatever it is.
    private const double ShortestSwing = 4;

    /// <summary>
    /// A node knows when it let go. Here a hand may have been on the mass past the peak, and may come back, so windows
    /// that begin after the largest peak are tried, and the one that pins the sensor down best is kept.
    /// </summary>
    public static RecordedSwing? Find(int[] counts, double sampleRateHz) => Starts(counts)
        .SelectMany(first => Lengths(counts.Length - first).Select(length => Fit(counts, first, length, sampleRateHz)))
        .OfType<RecordedSwing>()
        .MinBy(swing => (swing.NaturalErrorHz / swing.NaturalHz) + swing.DampingError);

    /// <summary>Where the largest lobe and the next few have begun to fall, and where each has ended.</summary>
    private static IEnumerable<int> Starts(int[] counts)
    {
        if (counts.Length < SwingFit.LeastSamples)
        {
            yield break;
        }

        // The lesser of two neighbours, so that a one-sample glitch is not taken for the peak.
        int rest = counts.Order().ElementAt(counts.Length / 2);
        int at = Enumerable.Range(0, counts.Length - 1)
            .MaxBy(i => Math.Min(Math.Abs(counts[i] - rest), Math.Abs(counts[i + 1] - rest)));
        for (int lobe = 0; lobe < LobesTried && at < counts.Length; lobe++)
        {
            int sign = counts[at] > rest ? 1 : -1;
            int[] heights = [.. counts.Skip(at).Select(value => sign * (value - rest)).TakeWhile(height => height >= 0)];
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

    private static RecordedSwing? Fit(int[] counts, int first, int length, double sampleRateHz)
    {
        // Means of equal groups swing at the same frequency and damping as the samples do.
        int group = (length + MostPoints - 1) / MostPoints;
        int[] means = [.. Enumerable.Range(0, length / group)
            .Select(i => (int)Math.Round(new ArraySegment<int>(counts, first + (i * group), group).Average()))];
        var fit = new SwingFit();
        fit.Start(means, means.Length);
        while (fit.Poll())
        {
        }

        double naturalHz = fit.Natural * sampleRateHz / group / Math.Tau;
        return fit is { Found: true, Misfit: < WorstMisfit, NaturalError: > 0 and < WorstError, DampingError: < WorstError }
            && fit.Natural * means.Length >= ShortestSwing
            ? new(first, length, naturalHz, fit.Damping, fit.NaturalError * naturalHz, fit.DampingError, fit.Misfit)
            : null;
    }
}
