using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using SeamWatch.Cli.Output;
using SeamWatch.Surface;
using SeamWatch.Surface.Bus;
using SeamWatch.Surface.Sites;

namespace SeamWatch.Cli;

/// <summary>Options that several commands take, so that they read and refuse values alike.</summary>
internal static class Options
{
    public static Option<OutputFormat> Format() => new("--format")
    {
        Description = "How to print the rows.",
        HelpName = "table|csv|json",
        DefaultValueFactory = _ => OutputFormat.Table,
        CustomParser = result => result.Tokens[0].Value.ToUpperInvariant() switch
        {
            "TABLE" => OutputFormat.Table,
            "CSV" => OutputFormat.Csv,
            "JSON" => OutputFormat.Json,
            _ => Refuse<OutputFormat>(result, "--format", "table, csv or json"),
        },
    };

    public static Option<string> Database() =>
        new("--db") { Description = "The archive.", HelpName = "FILE", Required = true };

    public static Option<string> Site() =>
        new("--site") { Description = "The site file.", HelpName = "JSON", Required = true };

    public static Argument<string[]> Files(string description) =>
        new("FILE") { Description = description, Arity = ArgumentArity.OneOrMore };

    public static Option<int> Seed() =>
        new("--seed")
        {
            Description = "Chooses the mine's random history.",
            HelpName = "N",
            DefaultValueFactory = _ => 1,
        };

    public static Option<BusAddress> Bus() => new("--bus")
    {
        Description = $"{BusAddress.Forms}.",
        HelpName = "BUS",
        Required = true,
        CustomParser = result => ParseBus(result, result.Tokens[0].Value),
    };

    public static BusAddress? ParseBus(ArgumentResult result, string text)
    {
        try
        {
            return BusAddress.Parse(text);
        }
        catch (FormatException wrong)
        {
            result.AddError(wrong.Message);
            return null;
        }
    }

    /// <summary>A finite number over zero, or from zero if <paramref name="allowZero"/>. Null when not given.</summary>
    public static Option<double?> Positive(
        string name, string unit, string description, bool required = false, bool allowZero = false) => new(name)
        {
            Description = description,
            HelpName = unit,
            Required = required,
            CustomParser = result =>
                TryNumber(result.Tokens[0].Value, out double value) && (value > 0 || (allowZero && value == 0))
                    ? value
                    : Refuse<double?>(result, name, allowZero ? "a number from 0 up" : "a number over 0"),
        };

    /// <summary>A number within limits. Null when not given.</summary>
    public static Option<double?> Between(string name, string unit, string description, double least, double most) =>
        new(name)
        {
            Description = description,
            HelpName = unit,
            CustomParser = result =>
                TryNumber(result.Tokens[0].Value, out double value) && value >= least && value <= most
                    ? value
                    : Refuse<double?>(
                        result, name, FormattableString.Invariant($"a number from {least:G3} to {most:G4}")),
        };

    /// <summary>Finite numbers with commas between them. Empty when not given.</summary>
    /// <param name="expected">What a refusal says that the option takes, if not just its form.</param>
    public static Option<double[]?> Numbers(
        string name, string form, string description, Func<double[], bool> isValid, string? expected = null) =>
        new(name)
        {
            Description = description,
            HelpName = form,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result =>
            {
                string[] texts = result.Tokens[0].Value.Split(',');
                double[] values = [.. texts.Select(text => TryNumber(text, out double value) ? value : double.NaN)];
                return !values.Any(double.IsNaN) && isValid(values)
                    ? values
                    : Refuse<double[]?>(result, name, expected ?? $"{form}, each in its range");
            },
        };

    /// <summary>A duration such as 90s, 5m, 8h or 7d. Null when not given.</summary>
    public static Option<TimeSpan?> Duration(string name, string description, bool required = false) => new(name)
    {
        Description = description,
        HelpName = "DURATION",
        Required = required,
        CustomParser = result => Formats.Durations.TryParse(result.Tokens[0].Value, out TimeSpan duration)
            ? duration
            : Refuse<TimeSpan?>(result, name, "a duration such as 90s, 5m, 8h or 7d"),
    };

    /// <summary>A time, in UTC unless it carries an offset. Null when not given.</summary>
    public static Option<DateTime?> Time(string name, string description) => new(name)
    {
        Description = description,
        HelpName = "TIME",
        CustomParser = result => Formats.Times.TryParse(result.Tokens[0].Value, out DateTime utc)
            ? utc
            : Refuse<DateTime?>(result, name, "a time such as 2026-03-01T06:00:00Z"),
    };

    /// <summary>From one time option up to another, open at an end that was not given.</summary>
    public static TimeRange Range(ParseResult call, Option<DateTime?> from, Option<DateTime?> end) =>
        TimeRange.UpTo(call.GetValue(from), call.GetValue(end))
        ?? throw new UsageException($"{from.Name} must be before {end.Name}.");

    public static Option<Origin?> Origin() => new("--origin")
    {
        Description = "Where the grid's x = 0, y = 0 lies on the globe, if the site file does not say.",
        HelpName = "LAT,LON",
        CustomParser = result => result.Tokens[0].Value.Split(',') is [var north, var east]
            && TryNumber(north, out double latitude) && Math.Abs(latitude) <= 90
            && TryNumber(east, out double longitude) && Math.Abs(longitude) <= 180
                ? new Origin { Latitude = latitude, Longitude = longitude }
                : Refuse<Origin?>(result, "--origin", "a latitude and a longitude such as 50.2,18.9"),
    };

    public static bool TryNumber(string text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);

    public static T? Refuse<T>(ArgumentResult result, string name, string expected)
    {
        result.AddError($"{name} takes {expected}, not '{result.Tokens[0].Value}'.");
        return default;
    }
}
