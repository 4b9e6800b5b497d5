namespace SeamWatch.Web.Reading;

/// <summary>The archive and its site at one moment, for the length of one request, message or report.</summary>
internal sealed class Mine
{
    public Mine(Archive archive, DateTime now)
    {
        (Archive, Now) = (archive, now);
        Site = archive.ReadSite() ?? Site.OfCatalogue;
        Clock = new MineClock(Site.Zone);
        Sums = archive.SumSpan();
        (DateTime? first, DateTime? last) = archive.Query(
            "SELECT (SELECT min(time) FROM events), (SELECT max(time) FROM events)", row => (row.TimeOrNull(0), row.TimeOrNull(1))).Single();
        if (new[] { Sums?.From, first }.Min() is { } from)
        {
            Data = new TimeRange(from, new[] { Sums?.To, last }.Max()!.Value);
        }
    }

    public Archive Archive { get; }

    /// <summary>By this computer's clock. It serves only to tell how old the data is.</summary>
    public DateTime Now { get; }

    public Site Site { get; }

    public MineClock Clock { get; }

    /// <summary>When the nodes were listening. Null if none has sent a sum.</summary>
    public TimeRange? Sums { get; }

    /// <summary>From the first sum or event to the last. Null in an empty archive.</summary>
    public TimeRange? Data { get; }

    /// <summary>What views count back from, so that an old archive shows its last hours and not an empty today.</summary>
    public DateTime End => Data?.To ?? Now;

    public string Name => Site.Name.Length > 0 ? Site.Name : Path.GetFileName(Archive.Path);

    /// <summary>Reads one unchanging state of the archive, without holding up those who write to it.</summary>
    public static T Read<T>(Archive archive, DateTime now, Func<Mine, T> read)
    {
        archive.Execute("BEGIN");
        try
        {
            return read(new Mine(archive, now));
        }
        finally
        {
            archive.Execute("ROLLBACK");
        }
    }

    /// <summary>The last stretch of the data, or all of it if there is less.</summary>
    public TimeRange Last(TimeSpan length) => new(Data is { } data && End - data.From < length ? data.From : End - length, End);
}
