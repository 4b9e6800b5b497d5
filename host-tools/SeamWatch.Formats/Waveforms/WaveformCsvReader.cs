using System.Text.RegularExpressions;

namespace SeamWatch.Formats;

/// <summary>
/// Waveforms in a table. A row has a time (UTC, or seconds) and either a channel and a value, or a value
/// for each channel.
/// </summary>
internal sealed partial class WaveformCsvReader
{
    private const int MostChannels = 1000;

    private static readonly string[] ValueNames = ["value", "amplitude", "counts", "count", "velocity", "data"];
    private static readonly string[] CounterNames = ["", "index", "sample", "no", "nr", "row"];

    private readonly Table _table;
    private readonly FileStream _samples;
    private readonly TableColumn _time;
    private readonly TableColumn? _channel, _station, _rate;
    private readonly TableColumn[] _values;
    private readonly List<TableColumn> _unused;
    private readonly bool _timeIsSeconds;
    private readonly OrderedDictionary<(string? Station, string Name), CsvChannel> _channels = [];
    private int _segments;

    /// <param name="table">On its first row.</param>
    private WaveformCsvReader(Table table, TableColumn time, FileStream samples)
    {
        (_table, _time, _samples) = (table, time, samples);
        (_channel, _rate) = (table.Find("channel"), table.Find("sample_rate_hz"));
        _station = table.Columns.FirstOrDefault(column => ColumnNames.Key(column.Name) == "station");
        _timeIsSeconds = IsNumber(time);
        int?[] taken = [time.Index, _channel?.Index, _station?.Index, _rate?.Index];
        TableColumn[] others = [.. table.Columns.Where(column => !taken.Contains(column.Index))];
        _values = Values(others);
        _unused = [.. others.Where(column => column.Name.Length > 0)];
    }

    /// <param name="samples">A temporary file, which is given the samples.</param>
    public static List<Segment> Read(FileStream file, FileStream samples, string name, Action<string> warn)
    {
        using var table = new Table(file, name, "time_s", "t_s", "channel", "value");
        TableColumn time = table.Find("time_s", "t", "seconds")
            ?? throw table.Lacks("'time', so this is not a waveform in CSV; nor is it miniSEED or SAC");
        if (!table.Read())
        {
            throw new InvalidDataException($"{name}: there are no samples below the header.");
        }

        var reader = new WaveformCsvReader(table, time, samples);
        do
        {
            reader.ReadRow();
        }
        while (table.Read());
        if (reader._unused.Count > 0)
        {
            IEnumerable<string> names = reader._unused.Select(column => Table.Quote(column.Name));
            warn($"these columns give no samples: {string.Join(", ", names)}.");
        }

        List<Segment> segments = [.. reader._channels.Values.SelectMany(channel => channel.Finish())];
        return segments.Count > 0 ? segments : throw new InvalidDataException($"{name}: no column holds samples.");
    }

    /// <summary>"NET.STA.LOC.CHA", "STA.CHA", a component such as "Z" or "HHZ", or else a station.</summary>
    private static ChannelId IdOf(string name) => name.Split('.') switch
    {
        [var network, var station, var location, var channel] => new(network, station, location, channel),
        [var station, var channel] => new("", station, "", channel),
        _ when Component().IsMatch(name) => new("", "", "", name.ToUpperInvariant()),
        _ => new("", name, "", ""),
    };

    [GeneratedRegex("^([A-Z]{2}[ZNEXYRT123]|[ZNEXYzenxy])$")]
    private static partial Regex Component();

    private static bool IsNamed(TableColumn column, string[] names) => names.Contains(ColumnNames.Key(column.Name));

    private bool IsNumber(TableColumn column) => Numbers.Read(_table.OptionalText(column) ?? "").Either is not null;

    /// <summary>A column of words, or one that only numbers the rows, is no channel.</summary>
    private TableColumn[] Values(TableColumn[] columns)
    {
        if (_channel is not null && Array.Find(columns, column => IsNamed(column, ValueNames)) is { } value)
        {
            return [value];
        }

        TableColumn[] numeric =
            [.. columns.Where(column => IsNumber(column) || _table.IsUnknown(column) || IsNamed(column, ValueNames))];
        TableColumn[] values =
            numeric.Where(column => !IsNamed(column, CounterNames)).ToArray() is [_, ..] named ? named : numeric;
        return _channel is not null && values.Length > 1 ? throw _table.Lacks("'value'")
            : values.CountBy(column => column.Name).FirstOrDefault(name => name.Value > 1).Key is { } twice
                ? throw _table.Bad($"two columns are named {Table.Quote(twice)}.")
                : values;
    }

    private void ReadRow()
    {
        long ticks = _timeIsSeconds ? TicksFromSeconds() : _table.Time(_time).Ticks;
        double? rateHz = _table.OptionalNumber(_rate);
        if (rateHz is < Segment.LowestRateHz or > Segment.HighestRateHz)
        {
            throw _table.Bad(_rate!, "is not a possible sample rate");
        }

        foreach (TableColumn column in _values)
        {
            // An empty cell is a gap.
            if (_table.OptionalNumber(column) is double value)
            {
                _segments += Channel(column).Add(new CsvSample(ticks, value, rateHz, _table.Line));
            }
        }

        if (_segments > WaveformFile.MostSegments)
        {
            throw _table.Bad($"the file is in over {WaveformFile.MostSegments} pieces, which is the limit.");
        }
    }

    private long TicksFromSeconds() => _table.Number(_time) is var seconds && Math.Abs(seconds) < 1e10
        ? DateTime.UnixEpoch.Ticks + ((long)Math.Floor(seconds) * TimeSpan.TicksPerSecond)
            + (long)Math.Round((seconds - Math.Floor(seconds)) * TimeSpan.TicksPerSecond)
        : throw _table.Bad(_time, "is too large for seconds");

    private CsvChannel Channel(TableColumn column)
    {
        (string? station, string name) =
            (_table.OptionalText(_station), _channel is null ? column.Name : _table.Text(_channel));
        if (!_channels.TryGetValue((station, name), out CsvChannel? channel))
        {
            _unused.Remove(column);
            ChannelId id = _channel is null && IsNamed(column, ValueNames) ? new("", station ?? "", "", "")
                : station is null || name.Contains('.') ? IdOf(name)
                : new("", station, "", name);
            _channels[(station, name)] = channel = _channels.Count < MostChannels
                ? new CsvChannel(id, _samples, _table.Name)
                : throw _table.Bad($"a table holds at most {MostChannels} channels.");
        }

        return channel;
    }
}
