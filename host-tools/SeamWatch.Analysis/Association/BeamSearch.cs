using SeamWatch.Analysis.Location;

namespace SeamWatch.Analysis.Association;

/// <summary>
/// Splits the volume into ever smaller cells, and keeps at each level those from which the most onsets could have come.
/// Coarse levels find events in rock whose velocities are poorly known; fine ones untangle events that overlap.
/// </summary>
internal sealed class BeamSearch(Neighbourhood near, Network network)
{
    private const int FirstCells = 8, Width = 24, Levels = 8;

    /// <returns>For each level, its best cell's centre with the picks that could come from that cell.</returns>
    public IEnumerable<(Point3 Centre, List<Pick> Picks)> Guesses()
    {
        Point3 size = network.Volume.Size * (1.0 / FirstCells);
        Point3[] cells = [.. network.Volume.Grid(FirstCells)];
        for (int level = 0; level < Levels; level++)
        {
            double radius = 0.4 * size.Length;
            double[] scores = Array.ConvertAll(cells, cell => -Score(cell, radius, null));
            Array.Sort(scores, cells);
            List<Pick> picks = [];
            Score(cells[0], radius, picks);
            if (picks.Count < SourceSearch.FewestPicks)
            {
                yield break;
            }

            yield return (cells[0], picks);
            size *= 0.5;
            Point3 half = size;
            cells = [.. cells.Take(Width).SelectMany(cell => new SearchVolume(cell - half, cell + half).Grid(2))];
        }
    }

    private double Score(Point3 centre, double radius, List<Pick>? picks)
    {
        Onset seed = near.Seed;
        Ray toSeed = network.Trace(centre, seed.Station, Phase.P);
        double origin = seed.TimeSeconds - toSeed.Seconds, score = 0;

        // Near a station the wavefront curves within the cell, which the difference of two rays does not show.
        double crossing = radius * toSeed.Slowness.Length;
        double curve = crossing * crossing / (2 * Math.Max(crossing, toSeed.Seconds));
        foreach (NearStation station in near.Stations)
        {
            Onset? p = null;
            foreach (Phase phase in near.Phases)
            {
                Ray ray = network.Trace(centre, station.Index, phase);
                Onset? onset = station.Index == seed.Station && phase == Phase.P
                    ? seed
                    : station.Nearest(origin + ray.Seconds, after: p);
                if (onset is null)
                {
                    continue;
                }

                double tolerance = (radius * (ray.Slowness - toSeed.Slowness).Length) + curve
                    + (2 * (onset.ErrorSeconds + seed.ErrorSeconds));
                double miss = (onset.TimeSeconds - origin - ray.Seconds) / tolerance;
                if (Math.Abs(miss) < 1)
                {
                    score += (phase == Phase.P ? 1 : 0.7) * (1 - (miss * miss / 2));
                    picks?.Add(new Pick(onset, phase));
                    p = onset;
                }
            }
        }

        return score;
    }
}
