using System.Globalization;

namespace SeamWatch.Web.Plots;

/// <summary>One axis of a plot: what lies at its ends, and where it is labelled.</summary>
internal sealed record Scale(
    string Title, double Low, double High, IReadOnlyList<(double Value, string Label)> Ticks, bool IsLog = false)
{
    private const int DayMinutes = 1440, MonthMinutes = 30 * DayMinutes;

    private static readonly int[] MinuteSteps =
    [
        1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, DayMinutes, 2 * DayMinutes, 7 * DayMinutes, 14 * DayMinutes,
        MonthMinutes, 3 * MonthMinutes, 6 * MonthMinutes,
    ];

    private static readonly double[] RoundSteps = [1, 2, 5, 10];

    /// <summary>0 at the low end and 1 at the high. What is off the scale is kept near enough to be drawn.</summary>
    public double Share(double value) => Math.Clamp(
        IsLog ? Math.Log(Math.Max(value, double.Epsilon) / Low) / Math.Log(High / Low) : (value - Low) / (High - Low),
        -20, 20);

    public static double Seconds(DateTime utc) => (utc - DateTime.UnixEpoch).TotalSeconds;

    public static Scale Linear(string title, double low, double high, int ticks = 5, double leastStep = 0)
    {
        // Past 1e12 a step of one is lost in the rounding.
        high = Math.Max(high, low + Math.Max(Math.Abs(low) * 1e-9, high > low ? 0 : 1));
        double wanted = Math.Max((high - low) / ticks, leastStep), decade = Math.Pow(
            10, Math.Floor(Math.Log10(wanted)));
        double step = decade * RoundSteps.FirstOrDefault(round => round * decade >= wanted * 0.999, 10);
        int decimals = Math.Clamp(-(int)Math.Floor(Math.Log10(step) + 1e-9), 0, 12);
        return new Scale(title, low, high,
        [
            .. Enumerable.Range(0, ticks + 1).Select(index => (Math.Ceiling(low / step) + index) * step)
                .Where(value => value <= high + (step * 1e-9)).Select(value => (value, Units.Fixed(value, decimals))),
        ]);
    }

    /// <summary>The whole decades that hold the positive values.</summary>
    public static Scale Log(string title, IEnumerable<double> values)
    {
        (double least, double most) = (double.MaxValue, 0);
        foreach (double value in values.Where(value => value is > 1e-100 and < 1e100))
        {
            (least, most) = (Math.Min(least, value), Math.Max(most, value));
        }

        int low = most > 0 ? (int)Math.Ceiling(Math.Log10(least)) - 1 : 0,
        high = most > 0 ? (int)Math.Floor(Math.Log10(most)) + 1 : 1;
        return Log(title, low, high);
    }

    public static Scale Log(string title, int lowDecade, int highDecade) => new(
        title, Math.Pow(10, lowDecade), Math.Pow(10, highDecade),
        [
            .. Enumerable.Range(lowDecade, highDecade - lowDecade + 1)
            .Where(decade => decade % (1 + ((highDecade - lowDecade) / 8)) == 0)
                .Select(decade => (Math.Pow(10, decade), Units.PowerOfTen(decade))),
        ],
        IsLog: true);

    /// <summary>In <see cref="Seconds"/>, labelled at round times of the mine's clock.</summary>
    public static Scale Time(TimeRange range, MineClock clock, int ticks = 7)
    {
        // A range up to 14:00 holds its last tick just before, and its axis should still read 14:00.
        range = range with { To = range.To.AddTicks(1) };
        range = range.To - range.From < TimeSpan.FromMinutes(2) ? range.Widened(TimeSpan.FromMinutes(1)) : range;
        double wanted = (range.To - range.From).TotalMinutes / ticks;
        long step = MinuteSteps.Select(minutes => (long)minutes).FirstOrDefault(
            minutes => minutes >= wanted, 12L * MonthMinutes * (long)Math.Ceiling(wanted / (12 * MonthMinutes)));
        DateTime first = clock.ToLocal(range.From), last = clock.ToLocal(range.To);
        List<(double, string)> labels = [];
        for (DateTime local = step >= MonthMinutes ? new DateTime(first.Year, 1, 1) : first.Date; local <= last;
            local = step >= MonthMinutes ? local.AddMonths((int)(step / MonthMinutes)) : local.AddMinutes(step))
        {
            string pattern = step >= MonthMinutes ? "MMM yyyy" : local.TimeOfDay == TimeSpan.Zero ? "d MMM" : "HH:mm";
            if (local >= first)
            {
                labels.Add((Seconds(clock.ToUtc(local)), local.ToString(pattern, CultureInfo.InvariantCulture)));
            }
        }

        return new Scale(
            $"{clock.Span(new Period(range.From, range.To))}, {clock.Name(range.To)}", Seconds(range.From),
                Seconds(range.To), labels);
    }
}
