using SeamWatch.Analysis;
using SeamWatch.Analysis.Vibration;

namespace SeamWatch.Web.Plots;

/// <summary>
/// Predicted shaking in plan. The law depends on distance alone, so its contours are rings about the epicentre.
/// </summary>
internal static class ShakingMap
{
    public static readonly Size Size = new(Side + Size.Left + Size.Right, Side + Size.Top + Size.Bottom);

    private const int Side = 600, Rings = 5;

    /// <param name="forecast">By distance in plan from the epicentre.</param>
    public static Plot Of(
        Point3 source, double reachMetres, Func<double, ShakingForecast> forecast,
        IEnumerable<(string Name, Point3 Place)> marks)
    {
        var plot = new Plot(
            "A map of predicted shaking", Size, Scale.Linear("x, m", source.X - reachMetres, source.X + reachMetres, 8),
            Scale.Linear("y, m", source.Y - reachMetres, source.Y + reachMetres, 8));
        for (int ring = 0; ring <= Rings; ring++)
        {
            double share = ring / (Rings + 0.25), radius = share * Side / 2;
            ShakingForecast there = forecast(share * reachMetres);
            string label = $"{Units.Rounded(there.Median)} ({Units.Rounded(there.Low)} to {Units.Rounded(there.High)})"
                + (there.Extrapolated ? " *" : "");
            plot.Add($"""<circle class="ring" cx="{Side / 2}" cy="{Side / 2}" r="{radius:0.#}"/>""");
            double top = (Side / 2) - radius - (ring == 0 ? 9 : 3);
            plot.Add($"""<text class="label middle" x="{Side / 2}" y="{top:0.#}">{label}</text>""");
        }

        plot.Dot("series1", source.X, source.Y, 5, "The epicentre");
        foreach ((string name, Point3 place) in marks)
        {
            plot.Dot("station", place.X, place.Y, 4, Figure.Printable(name));
            (double left, double top) = (plot.X(place.X) + 6, plot.Y(place.Y) + 13);
            plot.Add($"""<text class="label" x="{left:0.#}" y="{top:0.#}">{Figure.Printable(name)}</text>""");
        }

        return plot;
    }
}
