using System.Globalization;
using System.Text.RegularExpressions;

namespace SeamWatch.Surface.Bus;

internal enum BusKind
{
    Slcan,
    SocketCan,
    Socketcand,
    Candump,
}

/// <summary>A bus as the command line names it.</summary>
/// <param name="Device">The serial port, the network interface or the log file.</param>
internal sealed partial record BusAddress(BusKind Kind, string Device)
{
    public const string Forms = "slcan:PORT, socketcan:INTERFACE, socketcand:HOST:PORT/INTERFACE or candump:FILE";
    public const int DefaultBitRate = 50_000;

    public string Host { get; private init; } = "";

    public int TcpPort { get; private init; }

    /// <summary>Of the CAN bus. The collector paces itself by it, and an slcan adapter is set to it.</summary>
    public int BitRate { get; private init; } = DefaultBitRate;

    /// <summary>Of the serial line to an slcan adapter.</summary>
    public int Baud { get; private init; } = 115_200;

    /// <exception cref="FormatException">With the cause.</exception>
    public static BusAddress Parse(string text) => text.Split(':', 2) is ["candump", { Length: > 0 } file]
        ? new BusAddress(BusKind.Candump, file)
        : text.Split(',').Skip(1).Aggregate(ParseLive(text.Split(',')[0]), WithOption);

    /// <summary>The bus's name, without its line settings.</summary>
    public override string ToString() => Kind == BusKind.Socketcand
        ? $"socketcand:{Host}:{TcpPort}/{Device}"
        : $"{Kind.ToString().ToLowerInvariant()}:{Device}";

    private static BusAddress ParseLive(string text) => text.Split(':', 2) switch
    {
        ["socketcan", var name] when InterfaceName().IsMatch(name) => new BusAddress(BusKind.SocketCan, name),
        ["socketcand", var rest] when Remote().Match(rest) is { Success: true } remote
            && InterfaceName().IsMatch(remote.Groups[3].Value) && Number(remote.Groups[2].Value) is > 0 and < 65_536 =>
            new BusAddress(BusKind.Socketcand, remote.Groups[3].Value)
            {
                Host = remote.Groups[1].Value.Trim('[', ']'),
                TcpPort = Number(remote.Groups[2].Value),
            },
        ["slcan", { Length: > 0 } port] => new BusAddress(BusKind.Slcan, port),
        _ => throw new FormatException($"'{text}' is not a bus. Write {Forms}."),
    };

    private static BusAddress WithOption(BusAddress bus, string option) => option.Split('=') switch
    {
        ["baud", var value] when bus.Kind == BusKind.Slcan && Number(value) > 0 => bus with { Baud = Number(value) },
        ["bitrate", var value] when Slcan.BitRates.ContainsKey(Number(value)) => bus with { BitRate = Number(value) },
        _ => throw new FormatException(
            $"a bus takes bitrate={string.Join('|', Slcan.BitRates.Keys)}, and slcan baud=N too, but not '{option}'."),
    };

    private static int Number(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int value) ? value : 0;

    [GeneratedRegex(@"\A[A-Za-z0-9][A-Za-z0-9_.-]{0,14}\z")]
    private static partial Regex InterfaceName();

    [GeneratedRegex(@"\A([^/\s]+):([0-9]+)/(.+)\z")]
    private static partial Regex Remote();
}
