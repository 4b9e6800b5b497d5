namespace SeamWatch.Analysis.Association;

/// <summary>Look-ups in a list of onsets that is in order of time.</summary>
internal static class OnsetLists
{
    /// <summary>How busy a station is, is judged over this many crossings of the network.</summary>
    private const double SpanCrossings = 10;

    /// <summary>The onsets a second on each station that has any near this one in time.</summary>
    public static Dictionary<int, double> RatesAround(this List<Onset> onsets, Onset middle, Network network)
    {
        double span = SpanCrossings * network.CrossingSeconds;
        return onsets.Between(middle.TimeSeconds - (span / 2), middle.TimeSeconds + (span / 2))
            .CountBy(onset => onset.Station).ToDictionary(count => count.Key, count => count.Value / span);
    }

    public static IEnumerable<Onset> Between(this List<Onset> onsets, double fromSeconds, double toSeconds)
    {
        int low = 0, high = onsets.Count;
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = onsets[middle].TimeSeconds < fromSeconds ? (middle + 1, high) : (low, middle);
        }

        for (; low < onsets.Count && onsets[low].TimeSeconds <= toSeconds; low++)
        {
            yield return onsets[low];
        }
    }
}
