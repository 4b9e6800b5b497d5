using SeamWatch.Analysis.Hazard;

namespace SeamWatch.Web.Reading;

/// <summary>The archive and its site at one moment, for the length of one request, message or report.</summary>
internal sealed class Mine
{
    private bool? _knowsEnergies;

    private Mine(Archive archive, DateTime now)
    {
        (Archive, Now) = (archive, now);
        Site = archive.ReadSite() ?? Site.OfCatalogue;
        Clock = new MineClock(Site.Zone);
        Sums = archive.SumSpan();
        (DateTime? first, DateTime? last) = archive.Query(
            "SELECT (SELECT min(time) FROM events), (SELECT max(time) FROM events)",
                row => (row.TimeOrNull(0), row.TimeOrNull(1))).Single();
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

    /// <summary>
    /// What views count back from, so that an old archive shows its last hours and not an empty today.
    /// </summary>
    public DateTime End => Data?.To ?? Now;

    public string Name => Site.Name.Length > 0 ? Site.Name : Path.GetFileName(Archive.Path);

    /// <summary>Without any gain or catalogued energy every total is zero, and Z would tell of a quiet mine.</summary>
    public bool KnowsEnergies => _knowsEnergies ??=
        Site.Stations.Any(station => station.Channels.Any(channel => channel.GainAt(End) is not null))
        || Archive.Integer("SELECT 1 FROM events WHERE energy_j IS NOT NULL LIMIT 1") is not null;

    /// <summary>The number of the last change to any event.</summary>
    public long Revision => Archive.Integer("SELECT max(revision) FROM event_revisions") ?? 0;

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

    /// <summary>Those that stand, and those of the last day of data that nobody has acknowledged.</summary>
    public List<Alarm> OpenAlarms() =>
    [
        .. Archive.AlarmsIn(new TimeRange(End.AddDays(-1), DateTime.MaxValue))
            .Where(alarm => alarm.State == AlarmState.Active
                || alarm is { State: AlarmState.Cleared, AcknowledgedAt: null }),
    ];

    /// <summary>Of each longwall that is working: the last period that is over, and the one that is running.</summary>
    public IEnumerable<(Longwall Longwall, EmissionRow? Ended, EmissionRow? Running)> LatestEmissions() =>
        from longwall in Site.Longwalls
        where longwall.WorksAt(End)
        let latest = Archive.LatestEmission(longwall.Name)
        select latest?.Period.End > End
            ? (longwall,
                Archive.EmissionsIn(new TimeRange(latest.Period.Start.AddTicks(-1), latest.Period.Start.AddTicks(-1)))
                .FirstOrDefault(row => row.Longwall == longwall.Name), latest)
            : (longwall, latest, null);

    /// <summary>The period that is open, whose Z is the present one, and the one before it.</summary>
    public (HazardFigure? Ended, HazardFigure? Running) LatestHazards() => Archive.LatestHazard() is { } running
        ? (Archive.HazardIn(new TimeRange(running.Totals.Start.AddTicks(-1), running.Totals.Start.AddTicks(-1)))
            .FirstOrDefault(), running)
        : default;

    /// <summary>The last stretch of the data, or all of it if there is less.</summary>
    public TimeRange Last(TimeSpan length) =>
        new(Data is { } data && End - data.From < length ? data.From : End - length, End);
}
