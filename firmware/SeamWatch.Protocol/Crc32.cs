namespace SeamWatch.Protocol;

/// <summary>The CRC-32 of Ethernet and zip.</summary>
internal static class Crc32
{
    private const int ReflectedPolynomial = unchecked((int)0xEDB88320);
    private static readonly int[] Table = BuildTable();

    /// <param name="before">The CRC of the bytes that came before these, to carry a sum on.</param>
    public static int Of(byte[] bytes, int offset, int count, int before = 0)
    {
        int[] table = Table;
        int crc = ~before;
        for (int end = offset + count; offset < end; offset++)
        {
            crc = table[(crc ^ bytes[offset]) & 0xFF] ^ ((crc >> 8) & 0xFFFFFF);
        }

        return ~crc;
    }

    private static int[] BuildTable()
    {
        int[] table = new int[256];
        for (int index = 0; index < table.Length; index++)
        {
            int crc = index;
            for (int bit = 0; bit < 8; bit++)
            {
                crc = ((crc >> 1) & int.MaxValue) ^ ((crc & 1) * ReflectedPolynomial);
            }

            table[index] = crc;
        }

        return table;
    }
}
