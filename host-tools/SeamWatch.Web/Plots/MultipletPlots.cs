using SeamWatch.Analysis;
using SeamWatch.Surface.Processing.Multiplets;

namespace SeamWatch.Web.Plots;

internal static class MultipletPlots
{
    private const int Width = 720;

    /// <summary>The mean on top, and the members beneath it in order of time.</summary>
    public static Html Stack(MultipletStack stack)
    {
        int count = stack.Traces.Count;
        double gap = 1 + (count / 12.0);
        double Milliseconds(int sample) => 1000 * (stack.FirstSeconds + (sample / stack.RateHz));
        var plot = new Plot(
            "Each member’s waveform, and their mean", new Size(Width, 520),
            Scale.Linear("Time from the P onset, ms", Milliseconds(0), Milliseconds(stack.Mean.Length - 1), ticks: 10),
            new Scale("", count, -2 * gap, [
                (-gap, "mean"),
                .. stack.Traces.Index().Where(each => each.Index % (1 + (count / 25)) == 0)
                .Select(each => ((double)each.Index, $"{each.Item.Event}"))]));
        void Draw(string style, float[] samples, double lane, double height) => plot.Line(
            style,
            WaveformPlot.Thin(
                [.. samples.Select((value, index) => (Milliseconds(index), lane - (height * value)))], Width / 2));

        Draw("main", stack.Mean, -gap, 0.7 * gap);
        foreach ((int index, StackedTrace trace) in stack.Traces.Index())
        {
            Draw("trace", trace.Samples, index, count > 12 ? 0.9 : 0.55);
        }

        return plot.ToHtml();
    }

    public static Html Growth(Mine mine, List<ListedEvent> members)
    {
        // The line runs on to the end of the data, so that a multiplet which has stopped looks stopped.
        DateTime[] times = [.. members.Select(member => member.Time), mine.End];
        var plot = new Plot(
            "The number of members against time", new Size(Width, 220),
                Scale.Time(new TimeRange(times[0], times[^1]), mine.Clock, ticks: 8),
            Scale.Linear("Events so far", 0, members.Count * 1.1, leastStep: 1));
        plot.Steps("main", times.Zip(times.Skip(1))
            .Select((pair, index) => (Scale.Seconds(pair.First), Scale.Seconds(pair.Second), index + 1.0)));
        return plot.ToHtml();
    }

    public static Html Histogram(ChannelHistogram found)
    {
        IReadOnlyList<(double Threshold, int Clusters)> bins = found.Histogram.Bins;
        var plot = new Plot(
            "The number of clusters at each threshold", new Size(Width, 220),
                Scale.Linear("Threshold of distance between envelopes", 0, bins[^1].Threshold, ticks: 8),
            Scale.Linear("Clusters of two or more", 0, 1.15 * bins.Max(bin => bin.Clusters), leastStep: 1));
        double half = bins[0].Threshold / 2;
        plot.Boxes("classless",
            bins.Select(bin => (bin.Threshold - half, bin.Threshold + half, 0.0, (double)bin.Clusters)), gap: 0.2);
        plot.Line("limit", [(found.Threshold, 0), (found.Threshold, plot.Up.High)]);
        plot.Add(
            $"""
            <text class="label" x="{plot.X(found.Threshold) + 5:0.#}"
            y="13">chosen: {Units.Rounded(found.Threshold)}</text>
            """);
        return plot.ToHtml();
    }

    public static Html Relocated(RelocatedMultiplet relocated, Projection view)
    {
        List<RelocatedMember> placed =
            [.. relocated.Members.Where(member => member.Place is not null).OrderBy(member => member.Flag == "master")];
        double reach = placed.Max(member => member.Place!.Offset.Length + member.Place.ErrorMetres);
        Projection offsets = view with
        {
            AcrossTitle = $"Δ{view.AcrossTitle}",
            UpTitle = view == Projection.Plan ? $"Δ{view.UpTitle}" : "Δz, m (up)"
        };
        Plot plot = offsets.Fit(new Size(480, 400), (-reach, reach), (-reach, reach), leastMetres: 2);
        foreach (ListedEvent alone in placed.Select(member => member.Event).Where(each => each.Position is not null))
        {
            Point3 offset = alone.Position!.Value - relocated.Master!.Position!.Value;
            plot.Dot("grade", view.Across(offset), view.Up(offset), 2.5, $"Event {alone.Id}, as located alone");
        }

        foreach (RelocatedMember member in placed)
        {
            (double x, double y, double error) =
                (view.Across(member.Place!.Offset), view.Up(member.Place.Offset), member.Place.ErrorMetres);
            plot.Ellipse("error", x, y, error, error);
            plot.Dot(member.Flag == "master" ? "series1" : "main", x, y, 4.5, $"Event {member.Event.Id}",
                $"/events/{member.Event.Id}");
        }

        return $"<h3>{view.Name}</h3>{plot.ToHtml()}";
    }
}
