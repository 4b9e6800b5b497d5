using SeamWatch.Analysis;
using SeamWatch.Analysis.Association;
using SeamWatch.Analysis.Location;

namespace SeamWatch.Surface.Storage;

/// <summary>An event as the archive lists it. The columns are described in Schema/1-events.sql.</summary>
internal sealed record ListedEvent(
    long Id, DateTime Time, EventKind Kind, Point3? Position, double? RmsSeconds, double? ErrorMetres,
    double? EnergyJoules, string Flag)
{
    public long? Stations { get; init; }

    public double? ErrorHorizontalMetres { get; init; }

    public double? ErrorVerticalMetres { get; init; }

    public double? Magnitude { get; init; }

    public double? MomentNewtonMetres { get; init; }

    public double? CornerHz { get; init; }

    public long? Multiplet { get; init; }
}

internal enum Picker
{
    Node,
    Host,
    Person,
}

/// <summary>An arrival of an event.</summary>
internal sealed record EventPick(
    string Station, string Channel, Phase Phase, DateTime Time, double ErrorSeconds, Picker Picker)
{
    public double? ResidualSeconds { get; init; }

    /// <summary>It counts in the location.</summary>
    public bool Used { get; init; }

    /// <summary>Where it was before a person moved it.</summary>
    public DateTime? AutomaticTime { get; init; }
}

/// <summary>Reads the archive's events.</summary>
internal static class EventList
{
    private const string Shared = "time, kind, x_m, y_m, z_m, rms_s, error_m, energy_j, flag";

    private const string Select = $"""
        SELECT id, {Shared}, stations, error_horizontal_m, error_vertical_m, magnitude, moment_n_m, corner_hz,
            (SELECT multiplet FROM multiplet_members WHERE event = events.id)
        FROM events
        """;

    /// <summary>In order of time, streamed.</summary>
    public static IEnumerable<ListedEvent> EventsIn(this Archive archive, TimeRange range) =>
        archive.Query($"{Select} WHERE time BETWEEN ?1 AND ?2 ORDER BY time, id", ReadWhole, range.From, range.To);

    public static ListedEvent? FindEvent(this Archive archive, long id) =>
        archive.Query($"{Select} WHERE id = ?1", ReadWhole, id).FirstOrDefault();

    /// <summary>What an event would be without its edits; null if it has none.</summary>
    public static ListedEvent? FindAutomaticEvent(this Archive archive, long id) =>
        archive.Query($"SELECT event, {Shared} FROM automatic_events WHERE event = ?1", ReadShared, id)
            .FirstOrDefault();

    public static List<EventPick> PicksOf(this Archive archive, long id) =>
    [
        .. archive.Query(
            """
            SELECT station, channel, phase, time, time_error_s, picker, residual_s, used, automatic_time
            FROM picks WHERE event = ?1 ORDER BY time, station
            """,
            row => new EventPick(
                row.Text(0), row.Text(1), row.Named<Phase>(2), row.Time(3), row.Real(4), row.Named<Picker>(5))
            {
                ResidualSeconds = row.RealOrNull(6),
                Used = row.Flag(7),
                AutomaticTime = row.TimeOrNull(8),
            },
            id),
    ];

    private static ListedEvent ReadShared(Row row) => new(
        row.Integer(0), row.Time(1), row.Named<EventKind>(2),
        (row.RealOrNull(3), row.RealOrNull(4), row.RealOrNull(5)) is (double x, double y, double z)
            ? new Point3(x, y, z)
            : null,
        row.RealOrNull(6), row.RealOrNull(7), row.RealOrNull(8), row.Text(9));

    private static ListedEvent ReadWhole(Row row) => ReadShared(row) with
    {
        Stations = row.IntegerOrNull(10),
        ErrorHorizontalMetres = row.RealOrNull(11),
        ErrorVerticalMetres = row.RealOrNull(12),
        Magnitude = row.RealOrNull(13),
        MomentNewtonMetres = row.RealOrNull(14),
        CornerHz = row.RealOrNull(15),
        Multiplet = row.IntegerOrNull(16),
    };
}
