using System.Globalization;

namespace SeamWatch.Surface.Bus;

/// <summary>The log that `candump -l` writes: (1700000000.000345) can0 000002A5#01FF</summary>
internal static class Candump
{
    private const long LastSecond = 99_999_999_999;

    public static string Seconds(DateTime utc)
    {
        (long seconds, long ticks) = Math.DivRem((utc - DateTime.UnixEpoch).Ticks, TimeSpan.TicksPerSecond);
        return string.Create(CultureInfo.InvariantCulture, $"{seconds:D10}.{ticks / TimeSpan.TicksPerMicrosecond:D6}");
    }

    public static string Format(BusFrame frame, DateTime utc, string interfaceName) =>
        $"({Seconds(utc)}) {interfaceName} {frame.Id:X8}#{frame.HexData}";

    /// <summary>Streams a log's frames with their times. Every other line is counted.</summary>
    public static IEnumerable<(BusFrame Frame, DateTime Time)> Read(Stream log, BusCounters counters)
    {
        List<(BusFrame, DateTime)> frames = [];
        var splitter = new LineSplitter("\r\n", counters, line =>
        {
            if (Parse(line.ToString(), counters) is { } frame)
            {
                counters.Received++;
                frames.Add(frame);
            }
        });
        byte[] buffer = new byte[1 << 16];
        for (int count = -1; count != 0; frames.Clear())
        {
            count = log.Read(buffer);
            splitter.Feed(count > 0 ? buffer.AsSpan(0, count) : "\n"u8);
            foreach ((BusFrame, DateTime) frame in frames)
            {
                yield return frame;
            }
        }
    }

    private static (BusFrame, DateTime)? Parse(string line, BusCounters counters)
    {
        // The byte order mark of a log that was saved from an editor, read as single bytes.
        string[] words = line.TrimStart('\u00EF', '\u00BB', '\u00BF')
            .Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        if (words is [['(', .. var stamp, ')'], _, var text, ..] && ParseTime(stamp) is { } time)
        {
            switch (text.Split('#'))
            {
                case [{ Length: 3 }, _] or [_, ['R' or 'r', ..]] or [_, "", _]:
                    counters.Foreign++;
                    return null;
                case [['2' or '3', ..] and { Length: 8 }, _]:
                    counters.Errors++;
                    return null;
                case [var id, var data] when BusFrame.FromHex(id, data.Split('_')[0].Replace(".", "")) is { } frame:
                    return (frame, time);
            }
        }

        counters.Unreadable++;
        return null;
    }

    private static DateTime? ParseTime(string stamp) =>
        decimal.TryParse(stamp, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out decimal seconds)
        && seconds <= LastSecond
            ? DateTime.UnixEpoch.AddTicks((long)(seconds * TimeSpan.TicksPerSecond))
            : null;
}
