using SQLitePCL;

namespace SeamWatch.Surface.Storage;

/// <summary>A row of <see cref="Archive.Scan"/>. It checks nothing: NULL reads as 0.</summary>
internal readonly struct NumberRow(sqlite3_stmt statement)
{
    public long Integer(int column) => raw.sqlite3_column_int64(statement, column);

    public double Real(int column) => raw.sqlite3_column_double(statement, column);

    public DateTime Time(int column) => DateTime.UnixEpoch.AddTicks(Integer(column));
}
