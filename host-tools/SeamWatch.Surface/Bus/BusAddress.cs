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

    /// <summary>Of the CAN bus. Only slcan sets it: the others are given an interface that is already running.</summary>
    public int BitRate { get; private init; } = DefaultBitRate;

    /// <summary>Of the serial line to an slcan adapter.</summary>
    public int Baud { get; private init; } = 115_200;

    /// <exception cref="FormatException">With the cause.</exception>
    public static BusAddress Parse(string text) => text.Split(':', 2) switch
    {
        ["slcan", { Length: > 0 } rest] => ParseSlcan(rest),
        ["socketcan", var name] when InterfaceName().IsMatch(name) => new BusAddress(BusKind.SocketCan, name),
        ["socketcand", var rest] when Remote().Match(rest) is { Success: true } remote
            && InterfaceName().IsMatch(remote.Groups[3].Value) && Number(remote.Groups[2].Value) is > 0 and < 65_536 =>
            new BusAddress(BusKind.Socketcand, remote.Groups[3].Value)
            {
                Host = remote.Groups[1].Value.Trim('[', ']'),
                TcpPort = Number(remote.Groups[2].Value),
            },
        ["candump", { Length: > 0 } file] => new BusAddress(BusKind.Candump, file),
        _ => throw new FormatException($"'{text}' is not a bus. Write {Forms}."),
    };

    /// <summary>The bus's name, without its line settings.</summary>
    public override string ToString() => Kind == BusKind.Socketcand
        ? $"socketcand:{Host}:{TcpPort}/{Device}"
        : $"{Kind.ToString().ToLowerInvariant()}:{Device}";

    private static BusAddress ParseSlcan(string text)
    {
        string[] parts = text.Split(',');
        return parts.Skip(1).Aggregate(new BusAddress(BusKind.Slcan, parts[0]), (bus, option) => option.Split('=') switch
        {
            ["baud", var value] when Number(value) > 0 => bus with { Baud = Number(value) },
            ["bitrate", var value] when Slcan.BitRates.ContainsKey(Number(value)) => bus with { BitRate = Number(value) },
            _ => throw new FormatException(
                $"slcan takes baud=N and bitrate={string.Join('|', Slcan.BitRates.Keys)} after the port, not '{option}'."),
        });
    }

    private static int Number(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int value) ? value : 0;

    [GeneratedRegex(@"\A[A-Za-z0-9][A-Za-z0-9_.-]{0,14}\z")]
    private static partial Regex InterfaceName();

    [GeneratedRegex(@"\A([^/\s]+):([0-9]+)/(.+)\z")]
    private static partial Regex Remote();
}
