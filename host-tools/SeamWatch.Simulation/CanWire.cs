using SeamWatch.Protocol;

namespace SeamWatch.Simulation;

/// <summary>How long an extended data frame holds the bus.</summary>
internal static class CanWire
{
    /// <summary>Eight data bytes, with the most stuffing that they can need.</summary>
    public const int LongestBits = 160;

    private const int Polynomial = 0x4599;

    /// <summary>CRC delimiter, acknowledgement, end of frame and intermission, none of which is stuffed.</summary>
    private const int TailBits = 13;

    // The CRC-15 of each byte; and for each state of the stuffer and each byte, the new state and the bits it added.
    private static readonly int[] CrcOfByte = [.. Enumerable.Range(0, 256).Select(value => Crc(0, value, 8))];
    private static readonly int[] StuffingOfByte =
        [.. Enumerable.Range(0, 16 << 8).Select(at => Stuff(at >> 8, at, 8))];

    public static int BitsOf(CanFrame frame)
    {
        // Start, 11 bits of id, SRR and IDE high, 18 bits of id, RTR and two reserved bits low, the length: 39 bits.
        long head =
            ((long)(frame.Id >> 18) << 27) | (3L << 25) | ((long)(frame.Id & 0x3FFFF) << 7) | (uint)frame.Length;
        int crc = Crc(0, (int)(head >> 32), 7);
        int stuffing = Stuff(0, (int)(head >> 32), 7);
        for (int index = -4; index < frame.Length; index++)
        {
            int value = index < 0 ? (byte)(head >> (-8 * (index + 1))) : frame.Data[index];
            crc = ((crc << 8) & 0x7FFF) ^ CrcOfByte[(crc >> 7) ^ value];
            stuffing = (stuffing & ~15) + StuffingOfByte[((stuffing & 15) << 8) | value];
        }

        stuffing = (stuffing & ~15) + StuffingOfByte[((stuffing & 15) << 8) | (crc >> 7)];
        stuffing = (stuffing & ~15) + Stuff(stuffing & 15, crc, 7);
        return 39 + (8 * frame.Length) + 15 + (stuffing >> 4) + TailBits;
    }

    private static int Crc(int crc, int value, int bits)
    {
        for (int bit = bits - 1; bit >= 0; bit--)
        {
            crc = ((crc << 1) & 0x7FFF) ^ ((((crc >> 14) ^ (value >> bit)) & 1) * Polynomial);
        }

        return crc;
    }

    /// <summary>
    /// A state is the last level in bit 3 and its run below. The result has the bits added from bit 4 up.
    /// </summary>
    private static int Stuff(int state, int value, int bits)
    {
        (int level, int run, int added) = (state >> 3, state & 7, 0);
        for (int bit = bits - 1; bit >= 0; bit--)
        {
            int next = (value >> bit) & 1;
            (level, run) = (next, next == level ? run + 1 : 1);
            if (run == 5)
            {
                (level, run, added) = (level ^ 1, 1, added + 1);
            }
        }

        return (added << 4) | (level << 3) | run;
    }
}
