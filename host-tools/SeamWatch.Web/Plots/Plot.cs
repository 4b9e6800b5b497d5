namespace SeamWatch.Web.Plots;

/// <summary>A plot's size in the units of its drawing, which are about pixels where it is shown.</summary>
internal readonly record struct Size(int Width, int Height)
{
    public const int Left = 56, Right = 24, Top = 8, Bottom = 40;

    public int InnerWidth => Width - Left - Right;

    public int InnerHeight => Height - Top - Bottom;
}

/// <summary>
/// A plot as SVG, which the page and the report both hold inline. It needs no script, prints sharply, and takes its
/// colours from the style sheet by class.
/// </summary>
internal sealed class Plot(string description, Size size, Scale x, Scale y)
{
    private readonly Html _marks = Html.Empty;

    public Scale Across => x;

    public Scale Up => y;

    public double X(double value) => x.Share(value) * size.InnerWidth;

    public double Y(double value) => (1 - y.Share(value)) * size.InnerHeight;

    public bool Holds((double X, double Y) point) =>
        x.Share(point.X) is >= 0 and <= 1 && y.Share(point.Y) is >= 0 and <= 1;

    public void Add(Html marks) => _marks.AppendFormatted(marks);

    public void Line(string style, IEnumerable<(double X, double Y)> points) => Path($"line {style}", Through(points));

    /// <summary>A level for each stretch, joined where stretches meet and broken where they do not.</summary>
    public void Steps(string style, IEnumerable<(double From, double To, double Y)> steps)
    {
        Html path = Html.Empty;
        double end = double.NaN;
        foreach ((double from, double to, double level) in steps)
        {
            path.AppendFormatted(Html.Of($"{(from == end ? 'L' : 'M')}{X(from):0.#} {Y(level):0.#}H{X(to):0.#}"));
            end = to;
        }

        Path($"line {style}", path);
    }

    /// <param name="gap">The share of its width that is left free beside a box.</param>
    public void Boxes(
        string style, IEnumerable<(double From, double To, double Low, double High)> boxes, double gap = 0) =>
        Path(style, Html.Each(boxes, box =>
        {
            double width = X(box.To) - X(box.From), margin = width > 4 ? width * gap / 2 : 0;
            double left = X(box.From) + margin, right = Math.Max(X(box.To) - margin, left + 0.5);
            return $"M{left:0.#} {Y(box.Low):0.#}V{Y(box.High):0.#}H{right:0.#}V{Y(box.Low):0.#}Z";
        }));

    public void Level(double value, string label)
    {
        Line("limit", [(x.Low, value), (x.High, value)]);
        Add($"""<text class="label" x="4" y="{(Y(value) < 16 ? Y(value) + 13 : Y(value) - 4):0.#}">{label}</text>""");
    }

    /// <param name="link">Where a click leads; null in the report.</param>
    public void Dot(string style, double atX, double atY, double radius, string title, string? link = null)
    {
        Html dot =
            $"""
            <circle class="dot {style}" cx="{X(atX):0.#}" cy="{Y(atY):0.#}" r="{radius:0.#}">
            <title>{title}</title></circle>
            """;
        Add(link is null ? dot : $"""<a href="{link}" tabindex="-1">{dot}</a>""");
    }

    /// <summary>On linear axes, with its half-axes in their units.</summary>
    public void Ellipse(string style, double atX, double atY, double halfX, double halfY) => Add($"""
        <ellipse class="line {style}" cx="{X(atX):0.#}" cy="{Y(atY):0.#}"
        rx="{X(atX + halfX) - X(atX):0.#}" ry="{Y(atY) - Y(atY + halfY):0.#}"/>
        """);

    /// <summary>Any number of points, as small squares that are darker where more fall.</summary>
    /// <returns>How many lie within the axes.</returns>
    public int Density(IEnumerable<(double X, double Y)> points)
    {
        const int Cell = 4, Shades = 5;
        int columns = (size.InnerWidth / Cell) + 1;
        int[] counts = new int[columns * ((size.InnerHeight / Cell) + 1)];
        foreach ((double atX, double atY) in points)
        {
            (double left, double top) = (X(atX), Y(atY));
            if (left >= 0 && left <= size.InnerWidth && top >= 0 && top <= size.InnerHeight)
            {
                counts[((int)top / Cell * columns) + ((int)left / Cell)]++;
            }
        }

        double fullest = Math.Log(Math.Max(counts.Max(), 16) + 1);
        foreach (IGrouping<int, int> shade in Enumerable.Range(0, counts.Length).Where(cell => counts[cell] > 0)
            .GroupBy(cell => (int)(Shades * Math.Log(counts[cell]) / fullest)))
        {
            Path($"density shade{shade.Key}",
                Html.Each(shade, cell => $"M{cell % columns * Cell} {cell / columns * Cell}h4v4h-4z"));
        }

        return counts.Sum();
    }

    /// <param name="brush">The query parameters that dragging a box over the plot sets: "area" or "time".</param>
    public Html ToHtml(string? brush = null)
    {
        (int width, int height) = (size.InnerWidth, size.InnerHeight);
        Html across =
            Html.Each(
                x.Ticks,
                tick =>
                    $"""
                    <path d="M{X(tick.Value):0.#} 0V{height}"/>
                    <text x="{X(tick.Value):0.#}" y="{height + 16}">{tick.Label}</text>
                    """);
        Html up =
            Html.Each(
                y.Ticks,
                tick =>
                    $"""
                    <path d="M0 {Y(tick.Value):0.#}H{width}"/>
                    <text x="-6" y="{Y(tick.Value) + 4:0.#}">{tick.Label}</text>
                    """);

        // The inner svg element cuts off whatever is drawn outside the axes.
        return $"""
            <svg class="plot" viewBox="0 0 {size.Width} {size.Height - (x.Title.Length == 0 ? 18 : 0)}"
            role="img" aria-label="{description}">
            <g transform="translate({Size.Left} {Size.Top})">
            <g class="axis across">{across}<text x="{width / 2}" y="{height + 34}">{x.Title}</text></g>
            <g class="axis up">{up}</g>
            <text class="axis across" transform="translate({13 - Size.Left} {height / 2}) rotate(-90)">{y.Title}</text>
            <svg width="{width}" height="{height}" data-x="{x.Low} {x.High}" data-y="{y.Low} {y.High}"
            data-brush="{brush}">
            <rect class="frame" width="{width}" height="{height}"/>{_marks}</svg></g></svg>
            """;
    }

    private Html Through(IEnumerable<(double X, double Y)> points) =>
        Html.Each(
            points.Index(), point => $"{(point.Index == 0 ? 'M' : 'L')}{X(point.Item.X):0.#} {Y(point.Item.Y):0.#}");

    private void Path(string style, Html path) =>
        Add(Html.If(!path.IsEmpty, $"""<path class="{style}" d="{path}"/>"""));
}
