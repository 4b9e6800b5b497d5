namespace SeamWatch.Surface.Bus;

/// <summary>The text of socketcand's raw mode. A message is split into its words, without its angle brackets.</summary>
internal static class Socketcand
{
    public const string Endings = "<>";

    public static string[] Words(ReadOnlySpan<char> message) =>
        message.ToString().Split(' ', StringSplitOptions.RemoveEmptyEntries);

    public static string FormatSend(BusFrame frame)
    {
        string bytes = string.Concat(frame.HexData.Chunk(2).Select(pair => $"{pair[0]}{pair[1]} "));
        return $"< send {frame.Id:X8} {frame.Length} {bytes}>";
    }

    public static string FormatFrame(BusFrame frame, DateTime utc) =>
        $"< frame {frame.Id:X8} {Candump.Seconds(utc)} {frame.HexData} >";

    /// <summary>The frame in a message of either direction. Any other message but a reply is counted.</summary>
    public static BusFrame? Parse(string[] words, BusCounters counters)
    {
        switch (words)
        {
            case ["frame" or "send", { Length: <= 3 }, ..]:
                counters.Foreign++;
                return null;
            case ["frame", var id, _, .. var data] when BusFrame.FromHex(id, string.Concat(data)) is { } frame:
                return frame;
            case ["send", var id, [var length], .. var data] when length - '0' == data.Length
                && BusFrame.FromHex(id, string.Concat(data.Select(each => each.PadLeft(2, '0')))) is { } frame:
                return frame;
            case ["error", ..]:
                counters.Errors++;
                return null;
            case ["hi" or "ok" or "echo"]:
                return null;
            default:
                counters.Unreadable++;
                return null;
        }
    }
}
