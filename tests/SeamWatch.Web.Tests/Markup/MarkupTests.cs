using SeamWatch.Analysis.Energy;
using SeamWatch.Analysis.Hazard;
using SeamWatch.Analysis.Location;
using SeamWatch.Formats;
using SeamWatch.Web.Markup;
using SeamWatch.Web.Plots;

namespace SeamWatch.Web.Tests.Markup;

public class MarkupTests
{
    private static readonly MineClock Warsaw = new(TimeZoneInfo.FindSystemTimeZoneById("Europe/Warsaw"));

    [Fact]
    public void Values_are_escaped_once_however_deep_they_lie()
    {
        Html inner = $"<i title=\"{"\"'"}\">{"<&>"}</i>";
        Assert.Equal("<b><i title=\"&quot;&apos;\">&lt;&amp;&gt;</i></b>", Html.Of($"<b>{inner}</b>").ToString());
    }

    [Theory]
    [InlineData(0, "0")]
    [InlineData(0.02449, "0.024")]
    [InlineData(9.97, "10")]
    [InlineData(318.4, "318")]
    [InlineData(999.7, "1.0×10³")]
    [InlineData(-2.44e15, "−2.4×10¹⁵")]
    [InlineData(3.06e-7, "3.1×10⁻⁷")]
    [InlineData(double.NaN, "–")]
    public void Numbers_are_rounded_for_reading(double value, string text) => Assert.Equal(text, Units.Rounded(value));

    [Fact]
    public void Rounding_claims_no_certainty() =>
        Assert.Equal(["< 0.01", "> 0.99", "99%", "0"],
            [Units.Probability(0.001), Units.Probability(0.999), Units.Share(0.999), Units.Fixed(-0.2, 0)]);

    [Fact]
    public void The_hour_that_comes_twice_is_told_apart()
    {
        var first = new DateTime(2026, 10, 25, 0, 30, 0, DateTimeKind.Utc);
        Assert.Equal(
            ["2026-10-25 02:30 UTC+2", "2026-10-25 02:30 UTC+1", "2026-10-25 03:30"],
            Enumerable.Range(0, 3).Select(hours => Warsaw.Minute(first.AddHours(hours))));
    }

    [Fact]
    public void An_axis_of_time_is_labelled_by_the_mines_clock()
    {
        var midnight = new DateTime(2026, 6, 30, 22, 0, 0, DateTimeKind.Utc);
        Scale scale = Scale.Time(new TimeRange(midnight.AddHours(-7), midnight.AddHours(7)), Warsaw, ticks: 3);
        Assert.Equal(["18:00", "1 Jul", "06:00"], scale.Ticks.Select(tick => tick.Label));
        Assert.Equal(0.5, scale.Share(scale.Ticks[1].Value), 9);
    }

    [Fact]
    public void Every_doubt_has_plain_words()
    {
        static void Check<T>(Func<T, IEnumerable<string>> words)
            where T : struct, Enum => Assert.All(
            Enum.GetValues<T>().Skip(1),
            doubt => Assert.NotEqual(FlagText.Of(doubt).Replace('_', ' '), words(doubt).Single()));

        Check<EmissionDoubts>(Words.Of);
        Check<HazardDoubts>(Words.Of);
        Check<ShakingDoubts>(Words.Of);
        Check<LocationDoubts>(doubt => Words.OfEvent(FlagText.Of(doubt)));
    }
}
