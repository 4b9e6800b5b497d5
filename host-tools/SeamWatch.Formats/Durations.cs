using System.Globalization;

namespace SeamWatch.Formats;

/// <summary>Durations as people write them in flags and settings: 250ms, 90s, 5m, 8h, 7d.</summary>
internal static class Durations
{
    private static readonly TimeSpan Longest = TimeSpan.FromDays(36_500);

    private static readonly (string Suffix, long Ticks)[] Units =
    [
        ("d", TimeSpan.TicksPerDay),
        ("h", TimeSpan.TicksPerHour),
        ("m", TimeSpan.TicksPerMinute),
        ("s", TimeSpan.TicksPerSecond),
        ("ms", TimeSpan.TicksPerMillisecond),
    ];

    /// <summary>
    /// Accepts a positive duration of up to a century. A bare number is refused: its unit is a guess.
    /// </summary>
    public static bool TryParse(string text, out TimeSpan duration)
    {
        foreach ((string suffix, long ticks) in Units)
        {
            if (text.EndsWith(suffix, StringComparison.OrdinalIgnoreCase)
                && double.TryParse(
                    text[..^suffix.Length], NumberStyles.Float, CultureInfo.InvariantCulture, out double count)
                && count * ticks >= 1 && count * ticks <= Longest.Ticks)
            {
                duration = TimeSpan.FromTicks((long)Math.Round(count * ticks));
                return true;
            }
        }

        duration = default;
        return false;
    }

    /// <summary>Writes the duration in the largest unit that divides it.</summary>
    public static string Format(TimeSpan duration)
    {
        (string suffix, long ticks) = Units.FirstOrDefault(unit => duration.Ticks % unit.Ticks == 0, Units[^1]);
        return string.Create(CultureInfo.InvariantCulture, $"{(double)duration.Ticks / ticks}{suffix}");
    }
}
