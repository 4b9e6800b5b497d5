using System.Globalization;
using SeamWatch.Analysis;

namespace SeamWatch.Web.Markup;

/// <summary>Quantities as a person reads them. What is unknown is a dash, never a zero.</summary>
internal static class Units
{
    public const string Unknown = "–";

    private const string Superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹";

    public static string Fixed(double? value, int decimals, string unit = "") =>
        value is double number && double.IsFinite(number)
        ? WithUnit((Math.Round(number, decimals) + 0.0).ToString($"F{decimals}", CultureInfo.InvariantCulture)
            .Replace('-', '−'), unit)
        : Unknown;

    /// <summary>Two or three figures: 0.024, 310, 2.4×10⁵.</summary>
    public static string Rounded(double? value, string unit = "")
    {
        if (value is not double number || !double.IsFinite(number))
        {
            return Unknown;
        }

        string[] parts = number.ToString("0.0e0", CultureInfo.InvariantCulture).Split('e');
        int exponent = int.Parse(parts[1], CultureInfo.InvariantCulture);
        return exponent is >= -3 and < 3
            ? Fixed(number, number == 0 ? 0 : Math.Max(0, 1 - exponent), unit)
            : WithUnit($"{parts[0].Replace('-', '−')}×{PowerOfTen(exponent)}", unit);
    }

    public static string Joules(double? joules) => Rounded(joules, "J");

    public static string PowerOfTen(int exponent) => "10" + string.Concat(
        exponent.ToString(CultureInfo.InvariantCulture)
            .Select(digit => char.IsDigit(digit) ? Superscripts[digit - '0'] : '⁻'));

    /// <summary>An estimate is never certain, so it does not round to 0 or 1.</summary>
    public static string Probability(double? value) => value switch
    {
        < 0.005 => "< 0.01",
        >= 0.995 => "> 0.99",
        _ => Fixed(value, 2),
    };

    /// <summary>Rounded down, so that 100% means all.</summary>
    public static string Share(double share) => $"{Fixed(Math.Floor((100 * share) + 1e-3), 0)}%";

    public static string Count(long? count) =>
        count?.ToString("N0", CultureInfo.InvariantCulture).Replace(',', '\u202F') ?? Unknown;

    public static string Count(long count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";

    public static string Place(Point3? place, int decimals = 0) =>
        place is { } at ? $"{Fixed(at.X, decimals)}, {Fixed(at.Y, decimals)}, {Fixed(at.Z, decimals)}" : Unknown;

    public static string Duration(TimeSpan span) => span.Duration() switch
    {
        { TotalSeconds: < 120 } length => Fixed(Math.Floor(length.TotalSeconds), 0, "s"),
        { TotalMinutes: < 120 } length => Fixed(Math.Floor(length.TotalMinutes), 0, "min"),
        { TotalHours: < 48 } length => Fixed(length.TotalHours, length.Minutes < 3 ? 0 : 1, "h"),
        var length => $"{Count((long)length.TotalDays)}\u00A0days",
    };

    private static string WithUnit(string number, string unit) => unit.Length == 0 ? number : $"{number}\u00A0{unit}";
}
