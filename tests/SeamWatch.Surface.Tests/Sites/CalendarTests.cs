using SeamWatch.Surface.Sites;

namespace SeamWatch.Surface.Tests.Sites;

public class CalendarTests
{
    private static readonly TimeZoneInfo Warsaw = TimeZoneInfo.FindSystemTimeZoneById("Europe/Warsaw");

    [Theory]
    [InlineData("06:00 14:00 22:00", "2026-03-29T01:00Z", "2026-03-28T21:00Z", 7)]
    [InlineData("06:00 14:00 22:00", "2026-10-25T01:30Z", "2026-10-24T20:00Z", 9)]
    [InlineData("06:00 14:00 22:00", "2026-07-01T04:00Z", "2026-07-01T04:00Z", 8)]
    [InlineData("14:30 02:30", "2026-03-29T02:00Z", "2026-03-29T01:30Z", 11)]
    [InlineData("14:30 02:30", "2026-10-25T01:45Z", "2026-10-25T00:30Z", 13)]
    public void Shifts_follow_the_wall_clock_across_its_changes(string starts, string time, string start, int hours)
    {
        Period shift = Calendar.ByShift([.. starts.Split(' ').Select(Clock)], Warsaw).At(Utc(time));
        Assert.Equal((Utc(start), TimeSpan.FromHours(hours)), (shift.Start, shift.Length));
    }

    [Fact]
    public void Passes_run_from_one_to_the_next_and_a_long_wait_is_cut()
    {
        var calendar = Calendar.ByPass(
            [Utc("2026-03-02T06:10Z"), Utc("2026-03-02T07:00Z"), Utc("2026-03-02T12:00Z")], TimeSpan.FromHours(4));
        Assert.Equal(
            [130, 50, 240, 60, 240],
            calendar.Over(new TimeRange(Utc("2026-03-02T05:00Z"), Utc("2026-03-02T12:00Z")))
                .Select(period => period.Length.TotalMinutes));
    }

    [Fact]
    public void Periods_before_1970_are_aligned_to_midnight_too() =>
        Assert.Equal(
            Utc("1969-12-31T16:00Z"), Calendar.ByClock(TimeSpan.FromHours(8)).At(Utc("1969-12-31T23:59Z")).Start);

    private static TimeOnly Clock(string text) =>
        TimeOnly.Parse(text, System.Globalization.CultureInfo.InvariantCulture);

    private static DateTime Utc(string text) =>
        DateTimeOffset.Parse(text, System.Globalization.CultureInfo.InvariantCulture).UtcDateTime;
}
