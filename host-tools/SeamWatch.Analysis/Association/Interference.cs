using SeamWatch.Analysis.Location;

namespace SeamWatch.Analysis.Association;

/// <summary>Interference comes down the cables, so it is everywhere at once: it has no moveout.</summary>
internal static class Interference
{
    private const int FewestStations = 3;
    private const double WidestSeconds = 0.03;

    /// <summary>
    /// A wave must need this many times the picks' error to cross the stations, or no moveout could be seen.
    /// </summary>
    private const double LeastCrossingErrors = 15;

    /// <summary>
    /// A tremor deep under a small array has little moveout either; but it rings on for longer than this.
    /// </summary>
    private const double LongestSurgeSeconds = 1;

    /// <returns>The free onsets that came together with the first, or null if a wave in the rock could be the
    /// cause.</returns>
    public static List<Onset>? StartingAt(Onset first, List<Onset> onsets, Network network)
    {
        double time = first.TimeSeconds;
        List<Onset> together =
        [
            .. onsets.Between(time, time + WidestSeconds).Where(onset => !onset.Taken && onset.First.Timed
                && onset.TimeSeconds - time <= 3 * double.Hypot(first.ErrorSeconds, onset.ErrorSeconds)),
        ];
        if (together.Count < FewestStations || !first.First.Timed || !IsWideEnough(together, network)
            || 2 * together.Count(RingsOn) > together.Count)
        {
            return null;
        }

        // A few stations are often as far as each other from a real source; but then others hear it before or after.
        HashSet<int> stations = [.. together.Select(onset => onset.Station)];
        bool faceOnly = stations.All(station => network.Listeners[station].AtFace);
        int others = onsets.Between(time - network.CrossingSeconds, time + network.CrossingSeconds)
            .Where(onset => network.Listeners[onset.Station].AtFace == faceOnly && !stations.Contains(onset.Station))
            .DistinctBy(onset => onset.Station).Count();
        return 5 * others <= stations.Count ? together : null;
    }

    private static bool RingsOn(Onset onset) =>
        onset.Strongest.DurationSeconds > LongestSurgeSeconds && !EventKinds.IsSteady(onset);

    private static bool IsWideEnough(List<Onset> together, Network network)
    {
        Point3[] places = [.. together.Select(onset => network.Listeners[onset.Station].Position).Distinct()];
        var box = SearchVolume.Bounding(places);
        return places.Length >= FewestStations && network.Model.TravelSeconds(box.Low, box.High, Phase.P)
            >= LeastCrossingErrors * together.Average(onset => onset.ErrorSeconds);
    }
}
