namespace SeamWatch.Formats;

internal enum WaveformFormat
{
    MiniSeed2,
    MiniSeed3,
    Sac,
    Csv,
}

/// <summary>Writes traces in the format that a file's extension names, whole or not at all.</summary>
internal static class WaveformWriter
{
    public const string Extensions = ".mseed, .mseed3, .sac or .csv";

    public static WaveformFormat? FormatOf(string path) => Path.GetExtension(path).ToUpperInvariant() switch
    {
        ".MSEED" or ".MSEED2" or ".MINISEED" => WaveformFormat.MiniSeed2,
        ".MSEED3" => WaveformFormat.MiniSeed3,
        ".SAC" => WaveformFormat.Sac,
        ".CSV" => WaveformFormat.Csv,
        _ => null,
    };

    /// <param name="warn">Told, once each, of whatever the format cannot hold exactly.</param>
    public static void Write(string path, IReadOnlyList<Trace> traces, Action<string> warn)
    {
        WaveformFormat format =
            FormatOf(path) ?? throw new ArgumentException($"{path}: the name must end in {Extensions}.");
        if (format == WaveformFormat.Sac && traces.Count != 1)
        {
            throw new InvalidDataException(
                $"{path}: a SAC file holds one continuous segment, and there are {traces.Count}.");
        }

        RefuseMergedChannels(path, traces, format);
        List<string> losses = [];
        OutputFile.Write(path, stream => Write(stream, traces, format, losses.Add));
        foreach (string loss in losses.Distinct())
        {
            warn($"{path}: {loss}");
        }
    }

    private static void Write(Stream stream, IReadOnlyList<Trace> traces, WaveformFormat format, Action<string> warn)
    {
        if (format == WaveformFormat.Csv)
        {
            WriteCsv(stream, traces, warn);
            return;
        }

        Action<Stream, Trace, Action<string>> write = format switch
        {
            WaveformFormat.MiniSeed2 => MiniSeed2Writer.Write,
            WaveformFormat.MiniSeed3 => MiniSeed3Writer.Write,
            _ => SacWriter.Write,
        };
        foreach (Trace trace in traces)
        {
            write(stream, trace, warn);
        }
    }

    /// <summary>A row a sample, so that one table holds any mix of channels, rates and gaps exactly.</summary>
    private static void WriteCsv(Stream stream, IReadOnlyList<Trace> traces, Action<string> warn)
    {
        using var text = new StreamWriter(stream, bufferSize: 1 << 16, leaveOpen: true) { NewLine = "\n" };
        text.WriteLine("time,channel,sample_rate_hz,value");
        foreach (Trace trace in traces)
        {
            Losses.Report("CSV", trace, Fit(trace.Id, WaveformFormat.Csv), trace.Start, trace.SampleRateHz, warn);
            string middle = $",{Cells.CsvLine([Fit(trace.Id, WaveformFormat.Csv), trace.SampleRateHz])},";
            for (int i = 0; i < trace.Samples.Length; i++)
            {
                text.Write(Cells.Time(trace.TimeAt(i)));
                text.Write(middle);
                text.WriteLine(Cells.Text(trace.Samples[i]));
            }
        }
    }

    private static ChannelId Fit(ChannelId id, WaveformFormat format) => format switch
    {
        WaveformFormat.MiniSeed2 => MiniSeed2Writer.Fit(id),
        WaveformFormat.MiniSeed3 => MiniSeed3Writer.Fit(id),
        WaveformFormat.Sac => SacWriter.Fit(id),
        _ => new(id.Network.Replace('.', '-'), id.Station.Replace('.', '-'), id.Location.Replace('.', '-'),
            id.Channel.Replace('.', '-')),
    };

    private static void RefuseMergedChannels(string path, IReadOnlyList<Trace> traces, WaveformFormat format)
    {
        IEnumerable<ChannelId> ids = traces.Select(trace => trace.Id).Distinct();
        foreach (IGrouping<ChannelId, ChannelId> same in ids.GroupBy(id => Fit(id, format)))
        {
            if (same.ToArray() is [var one, var other, ..])
            {
                throw new InvalidDataException(
                    $"{path}: {Table.Quote(one.ToString())} and {Table.Quote(other.ToString())} "
                    + $"would both become '{same.Key}' in this format. "
                    + "Write .mseed3 or .csv, which hold longer codes.");
            }
        }
    }
}
