using System.Text.Json.Serialization;
using static SeamWatch.Formats.StrictJson;

namespace SeamWatch.Surface.Sites;

internal enum PeriodBasis
{
    Clock,
    Shift,
    Pass,
}

/// <summary>How time is cut into the periods that energy is summed over.</summary>
internal sealed record Periods : IJsonOnDeserialized
{
    public PeriodBasis By { get; init; }

    /// <summary>By the clock, the length (an hour by default). By pass, the longest that a period runs (8 h).</summary>
    public TimeSpan? Length { get; init; }

    /// <param name="passes">Of the longwall in question, if there is one.</param>
    public Calendar ToCalendar(Site site, IReadOnlyList<DateTime>? passes = null) => By switch
    {
        PeriodBasis.Shift => site.Shifts,
        PeriodBasis.Pass => Calendar.ByPass(passes ?? [], Length ?? TimeSpan.FromHours(8)),
        _ => Calendar.ByClock(Length ?? TimeSpan.FromHours(1)),
    };

    void IJsonOnDeserialized.OnDeserialized()
    {
        Require(By != PeriodBasis.Shift || Length is null, "shifts take no length: they follow shift_starts.");
        Require(Length is not { } length || (length >= TimeSpan.FromMinutes(1) && length <= TimeSpan.FromDays(7)),
            "length must be from 1m to 7d.");
    }
}

internal sealed partial record Site
{
    /// <summary>By the wall clock of the site's time zone.</summary>
    public IReadOnlyList<TimeOnly> ShiftStarts { get; init; } = [new(6, 0), new(14, 0), new(22, 0)];

    /// <summary>Of E and γ. Null for hours.</summary>
    public Periods? Periods { get; init; }

    [JsonIgnore]
    public Calendar Shifts => Calendar.ByShift(ShiftStarts, Zone);

    public Calendar CalendarOf(Longwall longwall) => (Periods ?? new Periods()).ToCalendar(this, longwall.Passes);

    private void CheckPeriods() => Require(
        ShiftStarts.Count is >= 1 and <= 24 && ShiftStarts.Distinct().Count() == ShiftStarts.Count,
        "shift_starts must be 1 to 24 different times, such as \"06:00\".");
}
