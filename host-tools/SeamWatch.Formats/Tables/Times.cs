using System.Globalization;
using System.Text.RegularExpressions;

namespace SeamWatch.Formats;

/// <summary>
/// Dates and times as people write them. Without an offset a time is UTC, never the zone of this machine.
/// </summary>
internal static partial class Times
{
    private const int LongestTime = 80;
    private const RegexOptions Loose = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    private static readonly string[] WithMonthNames =
        ["d MMM yyyy", "d MMMM yyyy", "MMM d yyyy", "MMMM d yyyy", "yyyy MMM d", "d MMM yy"];

    /// <summary>For a time that stands alone: one whose day and month could be swapped is refused.</summary>
    public static bool TryParse(string text, out DateTime utc)
    {
        Readings<DateTime> readings = Read(text.Trim());
        utc = readings.Either.GetValueOrDefault();
        return readings is { Either: not null, IsAmbiguous: false };
    }

    public static Readings<DateTime> Read(string text)
    {
        if (text is [_, _, _, _, '-', _, _, '-', _, _, 'T' or ' ', _, _, ':', ..] && Iso(text) is DateTime iso)
        {
            return new(iso, iso);
        }

        if (text.Length > LongestTime
            || DateThenClock().Match(Spaces().Replace(text, " ")) is not { Success: true } parts)
        {
            return default;
        }

        string date = parts.Groups["date"].Value;
        string clock = Clock(parts.Groups);
        if (YearLast().Match(date) is { Success: true, Groups: var numbers })
        {
            (string first, string second, string year) = (numbers[1].Value, numbers[3].Value, numbers[4].Value);
            DateTime? dayFirst = Iso($"{year}-{second}-{first} {clock}");

            // Nobody who puts dots in a date puts the month first.
            return new(numbers[2].Value == "." ? dayFirst : Iso($"{year}-{first}-{second} {clock}"), dayFirst);
        }

        DateTime? time = IsoDate(date) is { } day ? Iso($"{day} {clock}") : null;
        return new(time, time);
    }

    public static bool IsTimeOfDay(string text) => text is [_, ':', ..] or [_, _, ':', ..];

    private static string? IsoDate(string date)
    {
        if (YearFirst().Match(date) is { Success: true, Groups: var numbers })
        {
            return $"{numbers["year"]}-{numbers["month"]}-{numbers["day"]}";
        }

        string words = Punctuation().Replace(date, " ").Trim();
        return DateOnly.TryParseExact(
            words, WithMonthNames, CultureInfo.InvariantCulture, DateTimeStyles.None, out DateOnly day)
            ? day.ToString("O", CultureInfo.InvariantCulture)
            : null;
    }

    private static string Clock(GroupCollection parts)
    {
        string Part(string name, string absent) => parts[name].Success ? parts[name].Value : absent;
        return $"{Part("hour", "00")}:{Part("minute", "00")}:{Part("second", "00")}.{Part("fraction", "0")}"
            + $" {Part("half", "")} {Part("offset", "+00:00")}";
    }

    private static DateTime? Iso(string text) => DateTime.TryParse(
        text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal,
        out DateTime utc)
        ? utc
        : null;

    [GeneratedRegex(
        """
        ^((mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\ )?(?<date>.+?)
        (((T|_|,?\ )(?<hour>[0-9]{1,2}):(?<minute>[0-9]{2})(:(?<second>[0-9]{2})([.,](?<fraction>[0-9]+))?)?
          |T(?<hour>[0-9]{2})(?<minute>[0-9]{2})(?<second>[0-9]{2})([.,](?<fraction>[0-9]+))?)
         \ ?(?<half>[AP]M)?\ ?(Z|UTC|GMT)?(?<offset>[+-][0-9]{1,2}(:?[0-9]{2})?)?)?$
        """, Loose | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex DateThenClock();

    [GeneratedRegex(@"^([0-9]{1,2})([-./]) ?([0-9]{1,2})\2 ?([0-9]{4})$")]
    private static partial Regex YearLast();

    [GeneratedRegex(
        @"^(?<year>[0-9]{4})([-./])(?<month>[0-9]{1,2})\1(?<day>[0-9]{1,2})$"
        + "|^(?<year>(19|20)[0-9]{2})(?<month>[0-9]{2})(?<day>[0-9]{2})$")]
    private static partial Regex YearFirst();

    [GeneratedRegex(@"[-./, ]+")]
    private static partial Regex Punctuation();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();
}
