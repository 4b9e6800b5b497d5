using System.Globalization;
using Microsoft.AspNetCore.Http;
using SeamWatch.Analysis.Association;
using SeamWatch.Formats;

namespace SeamWatch.Web.Hosting;

/// <summary>
/// A request's parameters. One that cannot be read is refused, since ignoring a filter would show the wrong events.
/// </summary>
internal sealed class Query(HttpRequest request)
{
    private static readonly string[] WallClock = ["yyyy-MM-dd'T'HH:mm", "yyyy-MM-dd'T'HH:mm:ss"];

    /// <summary>The number in the path.</summary>
    public long Id => long.Parse((string)request.RouteValues["id"]!, CultureInfo.InvariantCulture);

    public static T? Named<T>(string name, string? text)
        where T : struct, Enum => text is null
        ? null
        : Enum.GetValues<T>().Cast<T?>()
            .FirstOrDefault(each => text.Equals(each.ToString(), StringComparison.OrdinalIgnoreCase))
            ?? throw Wrong(
                name, $"one of {string.Join(", ", Enum.GetValues<T>().Select(each => Cells.Text(each)))}", text);

    /// <param name="clock">Reads a time that has no offset, as a form sends it. Null for UTC.</param>
    public static DateTime ParseTime(string name, string text, MineClock? clock = null)
    {
        bool isLocal = DateTime.TryParseExact(
            text, WallClock, CultureInfo.InvariantCulture, DateTimeStyles.None, out DateTime local);
        return Times.TryParse(text, out DateTime utc) && utc.Year is >= 1900 and < 2200
            ? isLocal && clock is not null ? clock.ToUtc(local) : utc
            : throw Wrong(name, "a time such as 2026-03-02T06:00:00Z", text);
    }

    public string? Text(string name) =>
        request.Query[name].LastOrDefault()?.Trim() is { Length: > 0 } text ? text : null;

    public T? Named<T>(string name)
        where T : struct, Enum => Named<T>(name, Text(name));

    public DateTime? Time(string name, MineClock? clock = null) =>
        Text(name) is { } text ? ParseTime(name, text, clock) : null;

    public long Integer(string name, long usual, long least = 0, long most = long.MaxValue) =>
        Text(name) is not { } text ? usual
        : long.TryParse(text, CultureInfo.InvariantCulture, out long value) && value >= least && value <= most ? value
        : throw Wrong(name, $"a whole number from {least}{(most < long.MaxValue ? $" to {most}" : "")}", text);

    public double? Number(string name) => Text(name) is not { } text ? null
        : TryNumber(text, out double value) ? value
        : throw Wrong(name, "a number such as 2500 or 1e5", text);

    /// <summary>From `from` up to `to`, open at an end that is not given.</summary>
    public TimeRange Range() => InOrder(Time("from"), Time("to"));

    /// <summary>For a page: `from` and `to` in mine time, or else the `last` stretch of the data.</summary>
    public TimeRange Range(Mine mine, string usual)
    {
        (DateTime? from, DateTime? to) = (Time("from", mine.Clock), Time("to", mine.Clock));
        if (from is not null || to is not null)
        {
            TimeRange asked = InOrder(from, to);
            return new TimeRange(
                from ?? new[] { mine.Data?.From, asked.To }.Min()!.Value,
                to is null ? new[] { mine.End, asked.From }.Max() : asked.To);
        }

        string last = Text("last") ?? usual;
        return last == "all" ? mine.Data ?? mine.Last(TimeSpan.FromDays(1))
            : Durations.TryParse(last, out TimeSpan length) ? mine.Last(length)
            : throw Wrong("last", "all, or a duration such as 8h", last);
    }

    public EventFilter Events(TimeRange range, EventKind? usualKind) => new(
        range, Text("kind") == "all" ? null : Named<EventKind>("kind") ?? usualKind, Number("min_energy_j"),
        Number("max_energy_j"), Area());

    /// <summary>Refuses a parameter that means nothing here, which is most likely a filter that is misspelt.</summary>
    public void Allow(string[] names)
    {
        if (request.Query.Keys.FirstOrDefault(key => !names.Contains(key)) is { } unknown)
        {
            throw RefusalException.Wrong(
                $"'{unknown}' is not a parameter here. There are: {string.Join(", ", names.DefaultIfEmpty("none"))}.");
        }
    }

    /// <summary>This request's address with some parameters changed. Null removes one.</summary>
    public string With(params (string Name, object? Value)[] changes) => request.Path + QueryString.Create(
        request.Query.Keys.Except(changes.Select(change => change.Name))
            .Select(name => (Name: name, Value: (object?)Text(name)))
            .Concat(changes).Where(each => each.Value is not null)
            .Select(each => KeyValuePair.Create<string, string?>(each.Name, Cells.Text(each.Value))));

    private static TimeRange InOrder(DateTime? from, DateTime? to) =>
        TimeRange.UpTo(from, to) ?? throw RefusalException.Wrong("The range of time must end after it begins.");

    private static bool TryNumber(string text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && Math.Abs(value) < 1e100;

    private static RefusalException Wrong(string name, string expected, string text) =>
        RefusalException.Wrong($"'{name}' takes {expected}, not '{text}'.");

    private Area? Area() => Text("area") is not { } text ? null
        : text.Split(',').Select(part => TryNumber(part, out double value) ? value : double.NaN).ToArray()
            is [var west, var east, var south, var north] && west <= east && south <= north
                ? new Area(west, east, south, north)
        : throw Wrong("area", "west,east,south,north in metres", text);
}
