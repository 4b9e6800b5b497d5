namespace SeamWatch.Node.Timing;

/// <summary>Dates as 100 ns ticks from the year 1, as the host counts them, without DateTime's exceptions.</summary>
internal static class Calendar
{
    public const long TicksPerSecond = 10_000_000;
    public const long TicksPerDay = 86_400 * TicksPerSecond;
    public const long NoDate = -1;

    public static long ToTicks(int yyyymmdd) => ToTicks(yyyymmdd / 10_000, yyyymmdd / 100 % 100, yyyymmdd % 100);

    /// <summary>The day's midnight, or <see cref="NoDate"/> if there is no such day.</summary>
    public static long ToTicks(int year, int month, int day)
    {
        if (year < 1 || month < 1 || month > 12 || day < 1)
        {
            return NoDate;
        }

        int first = DaysBefore(year, month);
        return first + day > DaysBefore(year, month + 1) ? NoDate : (first + day - 1) * TicksPerDay;
    }

    // Years are counted from March, which puts the leap day last and gives every five months 153 days.
    private static int DaysBefore(int year, int month)
    {
        const int DaysFromMarchToJanuary = 306;
        int years = month < 3 ? year - 1 : year;
        int months = month < 3 ? month + 9 : month - 3;
        int leapDays = (years / 4) - (years / 100) + (years / 400);
        return (years * 365) + leapDays + (((153 * months) + 2) / 5) - DaysFromMarchToJanuary;
    }
}
