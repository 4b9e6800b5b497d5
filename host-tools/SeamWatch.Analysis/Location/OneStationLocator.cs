namespace SeamWatch.Analysis.Location;

/// <summary>
/// Locates from one three-component station: P's line of motion gives the direction, and S - P the distance.
/// </summary>
internal static class OneStationLocator
{
    /// <summary>The radius, in standard deviations, of the 90% ellipsoid in three dimensions.</summary>
    private const double Sigmas = 2.5;

    /// <summary>Past this the motion is too far from a line to point anywhere.</summary>
    private const double WorstAxisErrorRadians = 0.25;

    /// <param name="arrivals">The station's P, then its S, then any other stations' arrivals, which settle the
    /// side.</param>
    /// <param name="onSurface">The ground's surface bends the motion away from the ray, and no source is above
    /// it.</param>
    /// <returns>Null if the speed of S is unknown, or the direction is unclear.</returns>
    public static Hypocentre? Locate(
        IReadOnlyList<Arrival> arrivals, Polarisation motion, bool onSurface, VelocityModel model,
        LocatorSettings settings)
    {
        (Arrival p, Arrival s) = (arrivals[0], arrivals[1]);
        double lag = s.TimeSeconds - p.TimeSeconds;
        if (!model.HasS || lag <= 0 || motion.AxisErrorRadians > WorstAxisErrorRadians)
        {
            return null;
        }

        Point3 down = motion.Axis.Z > 0 ? motion.Axis * -1 : motion.Axis;
        Point3[] ways = onSurface ? [RayUnderSurface(down, p.Station.Z, model)] : [down, down * -1];
        Point3[] places = [.. ways.Select(way => p.Station + (way * Distance(p.Station, way, lag, model)))];
        double distance = places[0].DistanceTo(p.Station);
        double across = Sigmas * motion.AxisErrorRadians * distance;
        double along = Sigmas * distance
            * double.Hypot(double.Hypot(p.ErrorSeconds, s.ErrorSeconds) / lag, 2 * settings.VelocityError);

        double[] Residuals(Point3 place) =>
        [
            .. arrivals.Select(each => each.TimeSeconds - model.TravelSeconds(place, each.Station, each.Phase)
                - p.TimeSeconds + model.TravelSeconds(place, p.Station, Phase.P)),
        ];
        double tolerance = double.Hypot(across, along) / model.SpeedAt(p.Station.Z, Phase.P);
        double Miss(Point3 place) => Residuals(place).Max(Math.Abs);
        Point3[] possible =
        [
            .. places.Where(place => Miss(place) <= places.Min(Miss) + tolerance)
                .Where(place => place == places[0] || !(place.Z > settings.GroundZMetres))
                .OrderBy(place => settings.SeamZMetres is double z ? Math.Abs(place.Z - z) : place.Z),
        ];
        if (possible.Length == 0)
        {
            return null;
        }

        Point3 best = possible[0], radial = (best - p.Station) * (1 / best.DistanceTo(p.Station));
        var frame = Symmetric3.Outer(radial, 1).Eigen();
        double[] residuals = Residuals(best);
        return new Hypocentre
        {
            Position = best,
            OriginSeconds = p.TimeSeconds - model.TravelSeconds(best, p.Station, Phase.P),
            RmsSeconds = Math.Sqrt(residuals.Average(residual => residual * residual)),
            Ellipsoid = ErrorEllipsoid.FromAxes([frame[0].Axis * across, frame[1].Axis * across, radial * along]),
            Doubts = LocationDoubts.OneStation | (possible.Length > 1 ? LocationDoubts.Mirror : LocationDoubts.None),
            Mirror = possible.Length > 1 ? possible[1] : null,
            Residuals = [.. residuals.Select((residual, index) => new Residual(residual, Used: index < 2))],
        };
    }

    /// <summary>
    /// Wiechert's relation between the motion's angle from the vertical and the ray's: sin i = Vp/Vs · sin(ī/2).
    /// </summary>
    private static Point3 RayUnderSurface(Point3 down, double z, VelocityModel model)
    {
        double apparent = Math.Acos(Math.Min(1, -down.Z)), azimuth = Math.Atan2(down.X, down.Y);
        double sine = Math.Min(1, model.SpeedAt(z, Phase.P) / model.SpeedAt(z, Phase.S) * Math.Sin(apparent / 2));
        return new Point3(sine * Math.Sin(azimuth), sine * Math.Cos(azimuth), -Math.Sqrt(1 - (sine * sine)));
    }

    /// <summary>How far along a straight line S falls this much behind P. One step is exact in uniform rock.</summary>
    private static double Distance(Point3 station, Point3 way, double lagSeconds, VelocityModel model)
    {
        double distance = 1;
        for (int step = 0; step < 8; step++)
        {
            Point3 place = station + (way * distance);
            distance *= lagSeconds
                / (model.TravelSeconds(place, station, Phase.S) - model.TravelSeconds(place, station, Phase.P));
        }

        return distance;
    }
}
