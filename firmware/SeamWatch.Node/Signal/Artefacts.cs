namespace SeamWatch.Node.Signal;

/// <summary>
/// Recognises triggers that no ground motion can have made. Whatever passes a geophone and the ADC's own filter rings
/// for several samples, and comes back to where it was.
/// </summary>
internal static class Artefacts
{
    public const int BeforeSamples = 20;

    /// <summary>An edge may take this long to settle. A glitch has this much calm before it, and twice after.</summary>
    public const int Reach = 3;

    /// <summary>The index of a lone wild sample at or just before the trigger, or -1.</summary>
    /// <param name="noise">The level of the surrounding record as an RMS, in counts.</param>
    public static int FindGlitch(int[] counts, int length, int trigger, int noise)
    {
        for (int index = trigger; index >= trigger - 2 && index >= 1; index--)
        {
            if (index + 1 < length && IsGlitch(counts, length, index, noise))
            {
                return index;
            }
        }

        return -1;
    }

    /// <summary>The index of a lone wild sample that towers over the pulse after the trigger, or -1.</summary>
    public static int FindLaterGlitch(int[] counts, int length, int trigger, int noise)
    {
        int origin = counts[0];
        int largest = 0;
        int at = -1;
        for (int index = trigger + 1; index < length - 1; index++)
        {
            int swing = counts[index] - origin;
            if (swing > largest || -swing > largest)
            {
                largest = swing < 0 ? -swing : swing;
                at = index;
            }
        }

        return at >= 0 && largest > 20L * noise && IsGlitch(counts, length, at, noise) ? at : -1;
    }

    /// <summary>The first index after a jump from one steady level to another, or -1.</summary>
    public static int FindStep(int[] counts, int length, int trigger, int noise)
    {
        int edge = trigger;
        for (int index = trigger - 12 > 1 ? trigger - 12 : 1; index < trigger; index++)
        {
            edge = Jump(counts, index) > Jump(counts, edge) ? index : edge;
        }

        if (edge < Reach + 3 || length - edge < 4 * Reach)
        {
            return -1;
        }

        // A wave that is driven into the rail is flat too, and is the last thing to throw away.
        int level = MeanOfFour(counts, edge + Reach);
        int old = MeanOfFour(counts, edge - Reach - 3);
        int jump = FixedPoint.Abs(level - old);
        if (jump < 5L * noise || FixedPoint.Abs(level) >= PulseMeter.ClipCounts)
        {
            return -1;
        }

        long slack = (jump / 32) + (5L * noise);
        slack = slack < jump / 2 ? slack : jump / 2;
        return Stays(counts, 0, edge - Reach, old, slack) && Stays(counts, edge + Reach, length, level, slack)
            ? edge
            : -1;
    }

    private static bool Stays(int[] counts, int from, int to, int level, long slack)
    {
        while (from < to && FixedPoint.Abs(counts[from] - level) <= slack)
        {
            from++;
        }

        return from >= to;
    }

    private static int MeanOfFour(int[] counts, int first) =>
        counts[first] + ((counts[first + 1] + counts[first + 2] + counts[first + 3] - (3 * counts[first])) >> 2);

    private static int Jump(int[] counts, int index) => FixedPoint.Abs(counts[index] - counts[index - 1]);

    private static bool IsGlitch(int[] counts, int length, int at, int noise)
    {
        int level = (counts[at - 1] + counts[at + 1]) >> 1;
        int size = FixedPoint.Abs(counts[at] - level);
        long slack = (size / 16) + (5L * noise);
        slack = slack < size / 3 ? slack : size / 3;
        return slack > 0
            && Stays(counts, at > Reach ? at - Reach : 0, at, level, slack)
            && Stays(counts, at + 1, at + (2 * Reach) < length ? at + (2 * Reach) + 1 : length, level, slack);
    }
}
