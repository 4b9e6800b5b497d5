namespace SeamWatch.Analysis.Location;

/// <summary>Locates a source from P times, or P and S.</summary>
public static class Locator
{
    /// <summary>
    /// A source is sought up to this many apertures outside its stations, or farther if S - P says so.
    /// </summary>
    private const double MarginApertures = 2;

    /// <summary>Residuals this many times their stated errors are more than chance.</summary>
    private const double ExcessScatter = 1.5;

    /// <summary>Minima nearer each other than this share of the distance to the stations are one.</summary>
    private const double DistinctShare = 0.02;

    private const double DepthErrorShare = 0.1, EpicentreErrorShare = 0.25;

    /// <summary>
    /// Searches the whole volume around the stations, leaves out the picks that do not fit, and says how far the result
    /// can be trusted. It takes no starting point, and the order of the arrivals does not matter.
    /// </summary>
    /// <returns>Null with fewer than four usable arrivals (three at a held depth), or than three stations.</returns>
    /// <exception cref="ArgumentException">A time or a place is not finite, or an error is not over 0.</exception>
    public static Hypocentre? Locate(
        IReadOnlyList<Arrival> arrivals, VelocityModel model, LocatorSettings? settings = null)
    {
        settings ??= new LocatorSettings();
        if (arrivals.Any(each => !double.IsFinite(each.TimeSeconds + each.Station.Length + each.ErrorSeconds)
            || each.ErrorSeconds <= 0))
        {
            throw new ArgumentException("An arrival needs a finite time and place, and an error over 0.");
        }

        Arrival[] usable =
        [
            .. arrivals.Where(arrival => arrival.Phase == Phase.P || model.HasS)
                .OrderBy(arrival => (arrival.TimeSeconds, arrival.Station.X, arrival.Station.Y, arrival.Station.Z)),
        ];
        if (usable.Length < (settings.HeldZMetres is null ? 4 : 3)
            || usable.DistinctBy(each => each.Station).Count() < 3)
        {
            return null;
        }

        var array = SearchVolume.Bounding(usable.Select(arrival => arrival.Station));
        double margin = Math.Max(MarginApertures * array.Size.Length, 2 * RangeFromSMinusP(usable, model));
        var fit = new ArrivalFit(usable, model, array.Widened(margin).Within(settings));
        (List<Trial> minima, double[] weights) = Search(fit, ExpectedWeights(usable, array, model, settings), settings);
        Hypocentre located = Judge(fit, weights, minima, settings);

        HashSet<Arrival> used = [.. usable.Where((_, index) => weights[index] > 0)];
        double? Late(Arrival arrival) => arrival.Phase == Phase.P || model.HasS
            ? arrival.TimeSeconds - located.OriginSeconds
                - model.TravelSeconds(located.Position, arrival.Station, arrival.Phase)
            : null;
        return located with { Residuals = [.. arrivals.Select(each => new Residual(Late(each), used.Contains(each)))] };
    }

    /// <returns>The weights of the picks that are kept, and the minima of their misfit, best first.</returns>
    private static (List<Trial> Minima, double[] Weights) Search(
        ArrivalFit fit, double[] expected, LocatorSettings settings)
    {
        var search = new RobustSearch(fit, expected);
        List<Point3> starts = search.Starts();
        (Trial found, double[] weights) = search.Solve(starts);
        double scatter = Math.Sqrt(found.SumOfSquares / Math.Max(weights.Count(each => each > 0) - fit.Unknowns, 1));
        if (scatter > ExcessScatter && settings.VelocityError > 0)
        {
            // The rock is worse than stated, far more often than the picks are. So the near stations count for more.
            double share = settings.VelocityError * Math.Min(scatter, 4);
            double[] worse =
            [
                .. fit.Arrivals.Select((each, index) => Weight(each, share * fit.Trace(found.Position, index).Seconds)),
            ];
            (found, weights) = new RobustSearch(fit, worse).Solve([found.Position]);
        }

        starts.Add(Reflected(found.Position, fit.Arrivals));
        IEnumerable<Trial> minima = starts.Select(start => fit.Descend(start, weights)).Prepend(found);
        return ([.. minima.OrderBy(trial => trial.SumOfSquares)], weights);
    }

    /// <summary>Chooses among the minima, which come best first, and gives the choice its errors and doubts.</summary>
    private static Hypocentre Judge(ArrivalFit fit, double[] weights, List<Trial> minima, LocatorSettings settings)
    {
        int[] used = [.. Enumerable.Range(0, weights.Length).Where(index => weights[index] > 0)];
        var region = new ConfidenceRegion(fit, weights, minima[0]);
        Trial best = minima[0];
        double distance = used.Average(index => fit.Arrivals[index].Station.DistanceTo(best.Position));
        Trial? mirror = minima
            .Where(rival => rival.Position.DistanceTo(best.Position) > DistinctShare * distance
                && region.CannotRuleOut(rival))
            .Cast<Trial?>().FirstOrDefault();
        if (mirror is { } other && IsLikelier(other, best, fit, settings))
        {
            (best, mirror) = (other, best);
            distance = used.Average(index => fit.Arrivals[index].Station.DistanceTo(best.Position));
            region = new ConfidenceRegion(fit, weights, best);
        }

        ErrorEllipsoid ellipsoid = region.Ellipsoid(distance);
        return new Hypocentre
        {
            Position = best.Position,
            OriginSeconds = best.OriginSeconds,
            RmsSeconds = Math.Sqrt(used.Average(index => Math.Pow(fit.Residual(best, index), 2))),
            Ellipsoid = ellipsoid,
            Mirror = mirror?.Position,
            Residuals = [],
            Doubts = When(ellipsoid.VerticalMetres > DepthErrorShare * distance, LocationDoubts.DepthUnresolved)
                | When(ellipsoid.HorizontalMetres > EpicentreErrorShare * distance, LocationDoubts.EpicentreUnresolved)
                | When(mirror is not null, LocationDoubts.Mirror)
                | When(fit.Volume.IsOnBoundary(best.Position), LocationDoubts.Boundary)
                | When(used.Length == fit.Unknowns, LocationDoubts.FewPicks)
                | When(used.Length < weights.Length, LocationDoubts.Outliers)
                | When(fit.Volume.HoldsDepth, LocationDoubts.DepthHeld),
        };
    }

    private static LocationDoubts When(bool condition, LocationDoubts doubt) => condition ? doubt : LocationDoubts.None;

    /// <summary>Where the times cannot decide, whether the site speaks for the rival over the best fit.</summary>
    private static bool IsLikelier(Trial rival, Trial best, ArrivalFit fit, LocatorSettings settings)
    {
        (double z, double bestZ) = (rival.Position.Z, best.Position.Z);
        if (fit.Volume.IsOnBoundary(rival.Position) != fit.Volume.IsOnBoundary(best.Position))
        {
            return fit.Volume.IsOnBoundary(best.Position);
        }

        if (settings.SeamZMetres is double seam)
        {
            // Of two that are much as far from the seam and fit alike, the upper: it is mostly the roof that breaks.
            double nearness = Math.Abs(bestZ - seam) / Math.Abs(z - seam);
            return nearness > 2 || (nearness > 0.5 && z > bestZ && rival.SumOfSquares - best.SumOfSquares < 1);
        }

        // Above every station there may be only air.
        return z < bestZ && bestZ > fit.Arrivals.Max(arrival => arrival.Station.Z);
    }

    /// <summary>
    /// A longer path gathers more of the velocities' error. Its length is judged from the times alone, since weights
    /// that moved with the source would pull it outwards.
    /// </summary>
    private static double[] ExpectedWeights(
        Arrival[] byTime, SearchVolume array, VelocityModel model, LocatorSettings settings)
    {
        double crossing = model.TravelSeconds(array.Low, array.High, Phase.P);
        double middle = byTime[byTime.Length / 2].TimeSeconds;
        double first = byTime.First(arrival => arrival.TimeSeconds >= middle - (2 * crossing)).TimeSeconds;
        return
        [
            .. from arrival in byTime
               let travel = Math.Clamp(arrival.TimeSeconds - first, 0, 2 * crossing) + (crossing / 4)
               select Weight(arrival, settings.VelocityError * travel),
        ];
    }

    /// <summary>The speed of S is the less sure: cracks, water and bedding change it more than that of P.</summary>
    private static double Weight(Arrival arrival, double pathErrorSeconds) =>
        1 / (Math.Pow(arrival.ErrorSeconds, 2) + Math.Pow((arrival.Phase == Phase.S ? 1.5 : 1) * pathErrorSeconds, 2));

    private static double RangeFromSMinusP(Arrival[] arrivals, VelocityModel model)
    {
        double[] ranges =
        [
            .. from s in arrivals
               where s.Phase == Phase.S
               join p in arrivals.Where(arrival => arrival.Phase == Phase.P) on s.Station equals p.Station
               select (s.TimeSeconds - p.TimeSeconds)
                   / ((1 / model.SpeedAt(s.Station.Z, Phase.S)) - (1 / model.SpeedAt(s.Station.Z, Phase.P))),
        ];
        return ranges.Order().ElementAtOrDefault(ranges.Length / 2);
    }

    /// <summary>The image of a place in the plane that best fits the stations.</summary>
    private static Point3 Reflected(Point3 place, Arrival[] arrivals)
    {
        Point3 centre =
            arrivals.Aggregate(default(Point3), (sum, each) => sum + each.Station) * (1.0 / arrivals.Length);
        Point3 normal = arrivals
            .Aggregate(default(Symmetric3), (sum, each) => sum + Symmetric3.Outer(each.Station - centre, 1))
            .Eigen()[0].Axis;
        return place - (normal * (2 * (place - centre).Dot(normal)));
    }
}
