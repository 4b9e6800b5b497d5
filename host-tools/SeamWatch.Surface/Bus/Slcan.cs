namespace SeamWatch.Surface.Bus;

/// <summary>The text of the Lawicel serial protocol, and of CANable's dialect of it.</summary>
internal static class Slcan
{
    public const string Endings = "\r\n\a";

    /// <summary>S7 is left out: it is 800 kbit/s on some adapters and 750 on others.</summary>
    public static readonly IReadOnlyDictionary<int, string> BitRates = new SortedDictionary<int, string>
    {
        [10_000] = "S0",
        [20_000] = "S1",
        [50_000] = "S2",
        [100_000] = "S3",
        [125_000] = "S4",
        [250_000] = "S5",
        [500_000] = "S6",
        [1_000_000] = "S8",
    };

    public static string Format(BusFrame frame) => $"T{frame.Id:X8}{frame.Length}{frame.HexData}\r";

    /// <summary>The frame on a line from an adapter. Any other line but a reply to a command is counted.</summary>
    public static BusFrame? Parse(ReadOnlySpan<char> line, BusCounters counters)
    {
        const int IdDigits = 8, DataAt = 10, StampDigits = 4;
        switch (line[0])
        {
            case 'T' or 'x' when line.Length >= DataAt && char.IsAsciiDigit(line[DataAt - 1]):
                int digits = 2 * (line[DataAt - 1] - '0');
                if (line.Length - DataAt - digits is 0 or StampDigits
                    && BusFrame.FromHex(line.Slice(1, IdDigits), line.Slice(DataAt, digits)) is { } frame)
                {
                    return frame;
                }

                break;
            case 't' or 'r' or 'R' or 'd' or 'D' or 'b' or 'B' when line.Length >= 5:
                counters.Foreign++;
                return null;
            case 'z' or 'Z' when line.Length == 1:
            case 'V' or 'v' or 'N' or 'F' when line.Length <= 5:
                return null;
        }

        counters.Unreadable++;
        return null;
    }
}
