using SeamWatch.Analysis.Energy;
using SeamWatch.Analysis.Hazard;
using SeamWatch.Formats;

namespace SeamWatch.Web.Plots;

/// <summary>Hazard and emission, period by period, on one axis of time.</summary>
/// <param name="marked">A stretch to shade, such as the shift that a report is of.</param>
internal sealed class PeriodPlots(Mine mine, TimeRange range, Size size, Period? marked = null)
{
    private readonly Scale _time = Scale.Time(range, mine.Clock, size.Width / 85);

    public Html Energy(IReadOnlyList<HazardFigure> figures)
    {
        double threshold = mine.Site.Hazard.ThresholdJoules;
        Plot plot = Begin(
            "Energy of tremors and emission in each period",
            Scale.Log("Energy, J", figures.Select(figure => figure.Totals.EnergyJoules ?? 0).Append(threshold)));
        List<HazardFigure> outages = [.. figures.Where(figure => figure.Doubts.HasFlag(HazardDoubts.Outage))];
        plot.Boxes("outage", outages.Select(figure => Box(figure, plot.Up.Low, plot.Up.High)));
        var bars = figures.Where(figure => figure.Totals.EnergyJoules > 0).GroupBy(Style)
            .OrderBy(group => group.Key).ToList();
        foreach (var group in bars)
        {
            plot.Boxes(group.Key.Style,
                group.Select(figure => Box(figure, plot.Up.Low, figure.Totals.EnergyJoules!.Value)), gap: 0.2);
        }

        plot.Level(threshold, $"threshold {Units.Joules(threshold)}");
        var keys = bars.Select(group => group.Key).Concat(outages.Take(1).Select(_ => ("outage", "outage")));
        return $"{plot.ToHtml()}{Parts.Legend(keys)}";
    }

    public Html Probability(IReadOnlyList<HazardFigure> figures)
    {
        Plot plot = Begin("Indicator Z in each period", Scale.Linear("Indicator Z", -0.02, 1.02, ticks: 6));
        plot.Steps(
            "main", figures.Select(
                figure => (Scale.Seconds(figure.Totals.Start), Scale.Seconds(figure.Totals.End), figure.Probability)));
        plot.Level(
            mine.Site.Hazard.RaiseProbability, $"alarm from {Units.Fixed(mine.Site.Hazard.RaiseProbability, 2)}");
        return plot.ToHtml();
    }

    public Html Emission(IReadOnlyList<EmissionRow> rows)
    {
        double[] values = [.. rows.Select(row => row.Smoothed.EnergyJoules?.Value ?? 0)];
        return Estimates(
            "Emitted energy in each period",
                Scale.Log("E, J", values.SelectMany(value => new[] { value / 1.5, value * 1.5 })),
            rows, each => each.EnergyJoules);
    }

    public Html Gamma(IReadOnlyList<EmissionRow> rows) => Estimates(
        "Absorption in each period",
        Scale.Linear(
            "γ, per m", 0, rows.Select(row => 1.6 * row.Smoothed.GammaPerMetre.Value).Append(0.05).Max(), ticks: 6),
        rows, each => each.GammaPerMetre);

    private static (string Style, string Meaning) Style(HazardFigure figure) => figure switch
    {
        { Class: { } level } => ($"class-{Cells.Text(level)}", $"class {Cells.Text(level)}"),
        { Exceeded: true } => ("exceeded", "reached the threshold"),
        { Exceeded: false } => ("classless", "under the threshold"),
        _ => ("running", "incomplete"),
    };

    private static (double, double, double, double) Box(HazardFigure figure, double low, double high) =>
        (Scale.Seconds(figure.Totals.Start), Scale.Seconds(figure.Totals.End), low, high);

    private Html Estimates(
        string description, Scale scale, IReadOnlyList<EmissionRow> rows, Func<EmissionValues, Estimate?> choose)
    {
        Plot plot = Begin(description, scale);
        var known = (
            from row in rows
            let estimate = choose(row.Smoothed)
            where estimate is not null
            select (From: Scale.Seconds(row.Period.Start), To: Scale.Seconds(row.Period.End), Estimate: estimate.Value,
                Flagged: row.Smoothed.Doubts != EmissionDoubts.None)).ToList();
        foreach (var band in known.GroupBy(each => each.Flagged))
        {
            plot.Boxes(band.Key ? "band-flagged" : "band",
                band.Select(each => (each.From, each.To, each.Estimate.Low, each.Estimate.High)));
        }

        // A quiet period has no energy, which a logarithmic axis can only show at its foot.
        plot.Steps("main", known.Select(each => (each.From, each.To, Math.Max(each.Estimate.Value, scale.Low))));
        (string, string)[] keys = [("band", "90% interval"), .. known.Where(each => each.Flagged).Take(1)
            .Select(_ => ("band-flagged", "the same, where there are doubts"))];
        return $"{plot.ToHtml()}{Parts.Legend(keys)}";
    }

    private Plot Begin(string description, Scale scale)
    {
        var plot = new Plot(description, size, _time, scale);
        if (marked is { } period)
        {
            plot.Boxes("marked", [(Scale.Seconds(period.Start), Scale.Seconds(period.End), scale.Low, scale.High)]);
        }

        return plot;
    }
}
