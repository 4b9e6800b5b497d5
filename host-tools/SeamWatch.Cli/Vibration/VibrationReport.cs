using SeamWatch.Analysis.Vibration;
using SeamWatch.Cli.Output;
using SeamWatch.Formats;
using SeamWatch.Surface.Sites;
using SeamWatch.Web.Plots;

namespace SeamWatch.Cli.Vibration;

/// <summary>The vibration of some files' records, as rows and as plots.</summary>
/// <param name="site">For its classes of damage.</param>
internal sealed class VibrationReport(List<FileTrace> records, bool isAcceleration, Site? site)
{
    private readonly List<(Horizontals Pair, object?[] Cells)> _stations =
    [
        .. from pair in SurfaceFiles.PairsAmong(records)
           let shaking = pair.Measure(isAcceleration)
           select (pair, VibrationColumns.Cells(shaking, DamageClass(site, pair, shaking))),
    ];

    public bool HasStations => _stations.Count > 0;

    /// <summary>Worked out on first use, since the stations' figures do not need them.</summary>
    private List<(FileTrace Record, VibrationFit Fit)> Fits => field ??=
    [
        .. records.AsParallel().AsOrdered()
            .Select(record => (record, VibrationFit.Of(record.Trace.Samples, record.Trace.SampleRateHz))),
    ];

    /// <summary>Why each channel that lacks a time-domain figure does.</summary>
    public List<string> Doubts() =>
    [
        .. from each in Fits
           let count = each.Fit.Resonances.Count
           where count != 1
           select $"{each.Record.Path}, {each.Record.Trace.Id}: " + (count == 0
               ? "no vibration stands clear of the noise."
               : $"with {count} resonances the time-domain figure does not apply."),
    ];

    public List<Panel> Panels()
    {
        List<Panel> panels = [];
        foreach (((string path, Trace trace), VibrationFit fit) in Fits)
        {
            var plots = new VibrationPlots(trace.Samples, trace.SampleRateHz, fit);
            panels.AddRange(plots.Record($"{Path.GetFileName(path)}, {trace.Id}"), plots.Spectrum());
        }

        return panels;
    }

    /// <summary>A table for the eye has the stations under the channels; one for a program has them beside.</summary>
    public void WriteChannels(TextWriter output, OutputFormat format, double endShare)
    {
        bool beside = format != OutputFormat.Table;
        string[] columns = ["file", "channel", .. VibrationColumns.OfFit, .. beside ? VibrationColumns.OfShaking : []];
        Listing.Write(output, format, columns,
            from each in Fits
            let trace = each.Record.Trace
            let onset = each.Fit.OnsetSeconds is double seconds ? trace.Start.AddSeconds(seconds) : (DateTime?)null
            from row in VibrationColumns.Rows(each.Fit, onset, endShare)
            select (object?[])[each.Record.Path, trace.Id, .. row, .. beside ? StationOf(each.Record) : []]);
        if (!beside && HasStations)
        {
            output.WriteLine();
            WriteStations(output, format);
        }
    }

    public void WriteStations(TextWriter output, OutputFormat format) => Listing.Write(
        output, format, ["station", "start", .. VibrationColumns.OfShaking],
        _stations.Select(each => (object?[])[each.Pair.First.Instrument, each.Pair.Start, .. each.Cells]));

    private static string? DamageClass(Site? site, Horizontals pair, Shaking shaking) =>
        site is not null && pair.First.Trace.IsCounts
            ? throw new InvalidDataException($"{pair.First.Path}: it holds counts, so a class of damage needs --gain.")
            : site?.DamageClassOf(shaking);

    private object?[] StationOf(FileTrace record) => _stations
        .Where(each => each.Pair.First.Instrument == record.Instrument && each.Pair.First.Overlaps(record))
        .OrderBy(each => each.Pair.First.Path != record.Path)
        .Select(each => each.Cells)
        .FirstOrDefault(VibrationColumns.Cells(null, null));
}
