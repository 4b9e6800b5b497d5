using SeamWatch.Protocol;

namespace SeamWatch.Surface.Collection;

/// <summary>Values from the wire in the host's own types, which the firmware's base library lacks.</summary>
internal static class WireValues
{
    public static double CountsSquaredSeconds(this ScaledEnergy energy) =>
        Math.ScaleB(energy.Mantissa, energy.Exponent) / 1e6;

    public static string FirmwareText(this NodeStatus status) =>
        $"{status.Firmware >> 16}.{(status.Firmware >> 8) & 0xFF}.{status.Firmware & 0xFF}";

    /// <summary>Why a node refused, with nothing in it that could move a terminal's cursor.</summary>
    public static string Reason(this Reply reply) =>
        string.Concat(
            reply.Payload.Take(reply.PayloadLength).Select(code => code is >= 32 and < 127 ? (char)code : '?'));
}
