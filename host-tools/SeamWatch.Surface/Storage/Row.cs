using Microsoft.Data.Sqlite;

namespace SeamWatch.Surface.Storage;

/// <summary>
/// How values are kept in the archive: a time as 100 ns ticks since 1970 UTC, an enum as its lower-case name, and
/// whatever is unknown as NULL.
/// </summary>
internal readonly struct Row(SqliteDataReader reader)
{
    public static object ToStored(object? value) => value switch
    {
        null => DBNull.Value,
        double number when !double.IsFinite(number) => DBNull.Value,
        DateTime time => (time - DateTime.UnixEpoch).Ticks,
        TimeSpan duration => duration.Ticks,
        Enum name => name.ToString().ToLowerInvariant(),
        _ => value,
    };

    public long Integer(int column) => reader.GetInt64(column);

    public long? IntegerOrNull(int column) => reader.IsDBNull(column) ? null : Integer(column);

    public double Real(int column) => reader.GetDouble(column);

    public double? RealOrNull(int column) => reader.IsDBNull(column) ? null : Real(column);

    public string Text(int column) => reader.GetString(column);

    public string? TextOrNull(int column) => reader.IsDBNull(column) ? null : Text(column);

    public DateTime Time(int column) => DateTime.UnixEpoch.AddTicks(Integer(column));

    public DateTime? TimeOrNull(int column) => reader.IsDBNull(column) ? null : Time(column);

    public bool Flag(int column) => Integer(column) != 0;

    public byte[] Bytes(int column) => reader.GetFieldValue<byte[]>(column);

    public T Named<T>(int column)
        where T : struct, Enum => Enum.Parse<T>(Text(column), ignoreCase: true);
}
