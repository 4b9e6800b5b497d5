using Microsoft.Data.Sqlite;
using SeamWatch.Formats;
using SeamWatch.Surface.Exchange;
using SeamWatch.Surface.Sites;

namespace SeamWatch.Surface.Storage;

/// <summary>
/// One connection to the SQLite file that holds everything a site has recorded. A thread opens its own. Statements
/// take their values as ?1, ?2...; each is prepared once.
/// </summary>
internal sealed class Archive : IDisposable
{
    private readonly SqliteConnection _connection;
    private readonly Dictionary<string, SqliteCommand> _idle = [];
    private bool _inTransaction;

    private Archive(string path, SqliteOpenMode mode)
    {
        Path = path;

        // A full path, because SQLite gives names such as ":memory:" and "file:x" meanings of its own.
        _connection = new SqliteConnection(new SqliteConnectionStringBuilder
        {
            DataSource = System.IO.Path.GetFullPath(path),
            Mode = mode,
            Pooling = false,
            ForeignKeys = true,
            DefaultTimeout = 60,
        }.ToString());
    }

    public string Path { get; }

    /// <summary>Opens an archive that exists.</summary>
    public static Archive Open(string path) => File.Exists(path)
        ? Connect(path, SqliteOpenMode.ReadWrite)
        : throw new FileNotFoundException($"{path}: there is no such archive.", path);

    public static Archive OpenOrCreate(string path) => Connect(path, SqliteOpenMode.ReadWriteCreate);

    /// <summary>
    /// For a command that is about to write a file of another kind: a slip of the hand must not cost an archive.
    /// </summary>
    public static void RefuseToReplace(string path)
    {
        if (File.Exists(path))
        {
            using FileStream file = File.Open(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            if (file.CanSeek && InputFile.Head(file, 16).AsSpan().SequenceEqual("SQLite format 3\0"u8))
            {
                throw new IOException($"{path} is an archive, and is not written over.");
            }
        }
    }

    /// <summary>
    /// The site file as it was last stored, or null in an archive that holds only an imported catalogue.
    /// </summary>
    public Site? ReadSite() => LatestSiteJson() is { } json ? SiteFile.Parse(json, $"the site in {Path}") : null;

    /// <summary>Keeps every version of the site file that the archive has been run with.</summary>
    public void StoreSite(Site site)
    {
        if (this.CatalogueOrigin() is { } placedBy && site.Origin is not null && site.Origin != placedBy)
        {
            throw new InvalidDataException(
                $"{Path}: its imported events were placed from the origin {placedBy.Latitude},{placedBy.Longitude}, "
                + "and the site has another.");
        }

        string json = SiteFile.ToJson(site);
        if (json != LatestSiteJson())
        {
            Execute("INSERT INTO sites (stored_at, json) VALUES (?1, ?2)", DateTime.UtcNow, json);
        }
    }

    /// <summary>Asks for whatever is derived from this stretch to be worked out again.</summary>
    public void MarkChanged(TimeRange range) =>
        Execute("INSERT INTO pending (from_time, to_time) VALUES (?1, ?2)", range.From, range.To);

    /// <summary>All or nothing, and on the disk when it returns. It holds up the collector, so keep it short.</summary>
    public void Write(Action changes)
    {
        if (_inTransaction)
        {
            changes();
            return;
        }

        Execute("BEGIN IMMEDIATE");
        _inTransaction = true;
        try
        {
            changes();
            Execute("COMMIT");
        }
        finally
        {
            _inTransaction = false;

            // After some failures, a full disk among them, SQLite has rolled back already.
            if (SQLitePCL.raw.sqlite3_get_autocommit(_connection.Handle) == 0)
            {
                Execute("ROLLBACK");
            }
        }
    }

    /// <returns>The number of rows changed.</returns>
    public int Execute(string sql, params object?[] values)
    {
        SqliteCommand command = Take(sql, values);
        try
        {
            return command.ExecuteNonQuery();
        }
        finally
        {
            PutBack(command);
        }
    }

    /// <summary>Streams the rows. Finish with them before writing on this connection.</summary>
    public IEnumerable<T> Query<T>(string sql, Func<Row, T> read, params object?[] values)
    {
        SqliteCommand command = Take(sql, values);
        try
        {
            using SqliteDataReader reader = command.ExecuteReader();
            while (reader.Read())
            {
                yield return read(new Row(reader));
            }
        }
        finally
        {
            PutBack(command);
        }
    }

    /// <summary>
    /// For hundreds of thousands of rows of numbers. It steps the statement itself, because the reader's own work on
    /// each row costs more than SQLite's.
    /// </summary>
    public void Scan(string sql, Action<NumberRow> read, params object?[] values)
    {
        SqliteCommand command = Take(sql, values);
        try
        {
            using SqliteDataReader reader = command.ExecuteReader();
            int state = reader.Read() ? SQLitePCL.raw.SQLITE_ROW : SQLitePCL.raw.SQLITE_DONE;
            var statement = reader.Handle!;
            for (; state == SQLitePCL.raw.SQLITE_ROW; state = SQLitePCL.raw.sqlite3_step(statement))
            {
                read(new NumberRow(statement));
            }

            SqliteException.ThrowExceptionForRC(state, _connection.Handle);
        }
        finally
        {
            PutBack(command);
        }
    }

    /// <summary>The first cell of the first row; null if there is none.</summary>
    public long? Integer(string sql, params object?[] values) =>
        Query(sql, row => row.IntegerOrNull(0), values).FirstOrDefault();

    /// <summary>Copies the archive as it is at one instant, without holding up those who write to it.</summary>
    public void BackUp(string path)
    {
        // Swapped arguments must not put last week's copy over the live archive.
        if (System.IO.Path.Exists(path))
        {
            throw new IOException($"{path} exists already, and a backup replaces nothing.");
        }

        string partial = $"{path}.{Guid.NewGuid():N}.partial";
        try
        {
            using (var copy = new Archive(partial, SqliteOpenMode.ReadWriteCreate))
            {
                copy._connection.Open();
                _connection.BackupDatabase(copy._connection);
                string verdict = copy.Query("PRAGMA quick_check(1)", row => row.Text(0)).First();
                if (verdict != "ok")
                {
                    throw new InvalidDataException($"{Path} is damaged: {verdict}");
                }
            }

            File.Move(partial, path);
        }
        catch (SqliteException failure)
        {
            throw new IOException($"{path}: the backup could not be written. {failure.Message}", failure);
        }
        finally
        {
            if (File.Exists(partial))
            {
                File.Delete(partial);
            }
        }
    }

    public void Dispose()
    {
        foreach (SqliteCommand command in _idle.Values)
        {
            command.Dispose();
        }

        _connection.Dispose();
    }

    private static Archive Connect(string path, SqliteOpenMode mode)
    {
        var archive = new Archive(path, mode);
        try
        {
            archive._connection.Open();
            Schema.Prepare(archive, mayCreate: mode == SqliteOpenMode.ReadWriteCreate);
            return archive;
        }
        catch (SqliteException failure)
        {
            archive.Dispose();
            throw new InvalidDataException($"{path}: cannot be opened as an archive. {failure.Message}", failure);
        }
        catch
        {
            archive.Dispose();
            throw;
        }
    }

    private string? LatestSiteJson() =>
        Query("SELECT json FROM sites ORDER BY id DESC LIMIT 1", row => row.Text(0)).FirstOrDefault();

    private SqliteCommand Take(string sql, object?[] values)
    {
        if (!_idle.Remove(sql, out SqliteCommand? command))
        {
            command = _connection.CreateCommand();
            command.CommandText = sql;
            for (int index = 1; index <= values.Length; index++)
            {
                command.Parameters.Add(new SqliteParameter { ParameterName = $"?{index}" });
            }
        }

        for (int index = 0; index < values.Length; index++)
        {
            command.Parameters[index].ResetSqliteType();
            command.Parameters[index].Value = Row.ToStored(values[index]);
        }

        return command;
    }

    private void PutBack(SqliteCommand command)
    {
        if (!_idle.TryAdd(command.CommandText, command))
        {
            command.Dispose();
        }
    }
}
