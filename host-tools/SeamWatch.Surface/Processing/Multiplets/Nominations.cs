using System.Numerics.Tensors;
using SeamWatch.Analysis.Multiplets;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Processing.Multiplets;

/// <summary>The stored spectra, which say which events are worth correlating with a new one.</summary>
internal static class Nominations
{
    /// <summary>
    /// How far a search looks each way in time, in events on one channel. This is what bounds its cost.
    /// </summary>
    private const int Horizon = 2000;

    private const int ChannelsSearched = 3;

    private const string Columns = "SELECT event, spectrum FROM multiplet_spectra WHERE channel = ?1";

    public static void StoreSpectrum(this Archive archive, long id, EventRecord record) => archive.Execute(
        "INSERT INTO multiplet_spectra (channel, time, event, spectrum) "
        + "SELECT ?1, time, id, ?3 FROM events WHERE id = ?2",
        record.Channel, id,
        Array.ConvertAll(record.Spectrum, amplitude => (byte)Math.Round(amplitude * byte.MaxValue)));

    /// <summary>
    /// The events on this one's clearest channels that may lie within reach of it, the most like it first.
    /// </summary>
    public static List<long> Nominees(
        this Archive archive, ListedEvent listed, ScreenedEvent screened, double reachMetres)
    {
        float[] other = new float[EventRecord.SpectrumBins];
        double Cosine(EventRecord record, byte[] spectrum)
        {
            TensorPrimitives.ConvertChecked<byte, float>(spectrum, other);
            return TensorPrimitives.CosineSimilarity(record.Spectrum, other);
        }

        return
        [
            .. screened.Records.OrderByDescending(record => record.PeakOverNoise).Take(ChannelsSearched)
                .SelectMany(record => archive.Query(
                    $"""
                    SELECT event, spectrum FROM (
                        SELECT * FROM ({Columns} AND time < ?2 ORDER BY time DESC LIMIT {Horizon})
                        UNION ALL SELECT * FROM ({Columns} AND time >= ?2 ORDER BY time LIMIT {Horizon})
                    ) CROSS JOIN events ON id = event
                    WHERE id <> ?3 AND coalesce(
                        (x_m - ?4) * (x_m - ?4) + (y_m - ?5) * (y_m - ?5) + (z_m - ?6) * (z_m - ?6)
                            <= (error_m + ?7) * (error_m + ?7), 1)
                    """,
                    row => (Event: row.Integer(0), Cosine: Cosine(record, row.Bytes(1))),
                    record.Channel, listed.Time, listed.Id, listed.Position?.X, listed.Position?.Y, listed.Position?.Z,
                    reachMetres + listed.ErrorMetres))
                .GroupBy(nominee => nominee.Event, nominee => nominee.Cosine)
                .OrderByDescending(nominee => nominee.Average()).ThenBy(nominee => nominee.Key)
                .Select(nominee => nominee.Key),
        ];
    }
}
