namespace SeamWatch.Node.Signal;

/// <summary>
/// Recognises triggers that no ground motion can have made. Whatever passes a geophone and the ADC's own filter rings
/// for several samples, and comes back to where it was.
/// </summary>
internal static class Artefacts
{
    public const int BeforeSamples = 20;

    /// <summary>The samples on either side of a glitch that must be calm, and that an edge may take to settle.</summary>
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

    /// <summary>The first index after a jump to a level at which the record then stays, or -1.</summary>
    public static int FindStep(int[] counts, int length, int trigger, int noise)
    {
        int edge = trigger;
        for (int index = trigger - 12 > 1 ? trigger - 12 : 1; index < trigger; index++)
        {
            edge = Jump(counts, index) > Jump(counts, edge) ? index : edge;
        }

        if (edge < Reach || length - edge < 4 * Reach)
        {
            return -1;
        }

        // A wave that is driven into the rail is flat too, and is the last thing to throw away.
        int level = counts[edge + Reach];
        int jump = FixedPoint.Abs(level - counts[edge - Reach]);
        if (jump < 5L * noise || FixedPoint.Abs(level) >= PulseMeter.ClipCounts)
        {
            return -1;
        }

        long slack = (jump / 32) + (5L * noise);
        slack = slack < jump / 2 ? slack : jump / 2;
        for (int index = edge + Reach; index < length; index++)
        {
            if (FixedPoint.Abs(counts[index] - level) > slack)
            {
                return -1;
            }
        }

        return edge;
    }

    private static int Jump(int[] counts, int index) => FixedPoint.Abs(counts[index] - counts[index - 1]);

    private static bool IsGlitch(int[] counts, int length, int at, int noise)
    {
        int level = (counts[at - 1] + counts[at + 1]) / 2;
        int size = FixedPoint.Abs(counts[at] - level);
        long slack = (size / 16) + (5L * noise);
        slack = slack < size / 3 ? slack : size / 3;
        for (int index = at > Reach ? at - Reach : 0; index <= at + Reach && index < length; index++)
        {
            if (index != at && FixedPoint.Abs(counts[index] - level) >= slack)
            {
                return false;
            }
        }

        return true;
    }
}
