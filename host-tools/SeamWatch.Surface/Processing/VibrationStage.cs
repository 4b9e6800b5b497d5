using System.Security.Cryptography;
using System.Text;
using SeamWatch.Formats;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Processing;

/// <summary>Measures the shaking of each tremor at each surface station.</summary>
internal static class VibrationStage
{
    public static void Update(Archive archive, Site site, TimeRange changed)
    {
        // A tremor's record runs on after its origin time, and may come later than its detections or be cut by the
        // next.
        DateTime from = changed.From - DateTime.MinValue > SurfaceRecord.Longest
            ? changed.From - SurfaceRecord.Longest
            : changed.From;
        Station[] stations = [.. site.Stations.Where(station => station.Surface)];
        if (stations.Length == 0)
        {
            return;
        }

        const string Stale = """
            FROM shakings WHERE event IN (SELECT id FROM events WHERE time BETWEEN ?1 AND ?2 AND kind != 'tremor')
            """;
        if (archive.Integer($"SELECT count(*) {Stale}", from, changed.To) > 0)
        {
            archive.Write(() => archive.Execute($"DELETE {Stale}", from, changed.To));
        }

        List<(long Id, DateTime Time)> tremors = [.. archive.Query(
            "SELECT id, time FROM events WHERE time BETWEEN ?1 AND ?2 AND kind = 'tremor' AND imported_id IS NULL",
            row => (row.Integer(0), row.Time(1)), from, changed.To)];
        foreach ((long id, DateTime time) in tremors)
        {
            foreach (Station station in stations)
            {
                Update(archive, site, id, SurfaceRecord.Read(archive, station, id, time));
            }
        }
    }

    private static void Update(Archive archive, Site site, long id, SurfaceRecord record)
    {
        string basis = Convert.ToHexString(
            SHA256.HashData(Encoding.UTF8.GetBytes(record.Summary + StrictJson.Write(site.DamageClasses))), 0, 12);
        string? stored = archive.Query(
            "SELECT basis FROM shakings WHERE event = ?1 AND station = ?2",
            row => row.Text(0), id, record.Station.Name).FirstOrDefault();

        // The figures outlive a waveform that has been pruned.
        if (stored == basis || (stored is not null && record is { Felt: true, Channels.Count: 0 }))
        {
            return;
        }

        StationShaking shaking = record.Measure();
        shaking = shaking with { DamageClass = shaking.Horizontal is { } felt ? site.DamageClassOf(felt) : null };
        archive.Write(() => archive.StoreShaking(id, shaking, basis));
    }
}
