namespace SeamWatch.Web.Plots;

/// <summary>A plot under a title and a line of explanation.</summary>
internal sealed record Panel(string Title, string Note, Plot Plot);

/// <summary>Plots of one size, laid out as an SVG file that needs nothing else.</summary>
internal static class Figure
{
    private const int HeadingHeight = 40;

    public static string Of(IReadOnlyList<Panel> panels, Size size, int columns)
    {
        int rowHeight = size.Height + HeadingHeight;
        (int width, int height) = (columns * size.Width, (panels.Count + columns - 1) / columns * rowHeight);
        Html drawn = Html.Each(panels.Index(), each => $"""
            <g transform="translate({each.Index % columns * size.Width} {each.Index / columns * rowHeight})">
            <text class="title" x="{Size.Left}" y="20">{Printable(each.Item.Title)}</text>
            <text class="note" x="{Size.Left}" y="37">{each.Item.Note}</text>
            <svg y="{HeadingHeight}" width="{size.Width}" height="{size.Height}">{each.Item.Plot.ToHtml()}</svg></g>
            """);
        return Html.Of($"""
            <svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">
            <style>{Assets.Inline("figure.css")}</style><rect width="{width}" height="{height}" fill="#fff"/>
            {drawn}</svg>

            """).ToString();
    }

    /// <summary>XML has no way to hold a control character, and a file's channel name may have any.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) ? '?' : letter));
}
