using System.Globalization;

namespace SeamWatch.Web.Markup;

/// <summary>
/// Shows and reads times by the mine's wall clock, whatever the zone of the server or of the browser.
/// </summary>
internal sealed class MineClock(TimeZoneInfo zone)
{
    public DateTime ToLocal(DateTime utc) => TimeZoneInfo.ConvertTimeFromUtc(utc, zone);

    public DateTime ToUtc(DateTime local) => Surface.Sites.Calendar.ToUtc(local, zone);

    /// <summary>Such as "UTC+1".</summary>
    public string Offset(DateTime utc) => zone.GetUtcOffset(utc) switch
    {
        { Ticks: 0 } => "UTC",
        var offset =>
            $"UTC{(offset.Ticks < 0 ? '−' : '+')}{offset.ToString(offset.Minutes == 0 ? "%h" : @"h\:mm", null)}",
    };

    /// <summary>Such as "mine time, Europe/Warsaw (UTC+1)".</summary>
    public string Name(DateTime utc) => zone.Id == "UTC" ? "UTC" : $"mine time, {zone.Id} ({Offset(utc)})";

    public string Minute(DateTime utc) => Format(utc, "yyyy-MM-dd HH:mm");

    public string Second(DateTime utc) => Format(utc, "yyyy-MM-dd HH:mm:ss");

    public string Span(Period period) => $"{Minute(period.Start)} to "
        + (ToLocal(period.Start).Date == ToLocal(period.End).Date ? Format(period.End, "HH:mm") : Minute(period.End));

    /// <summary>In the hour that the clocks show twice, a time carries its offset.</summary>
    public string Format(DateTime utc, string pattern) =>
        ToLocal(utc)
            .ToString(pattern, CultureInfo.InvariantCulture) + (zone.IsAmbiguousTime(utc) ? $" {Offset(utc)}" : "");
}
