namespace SeamWatch.Node.Settings;

/// <summary>The CRC-32 of Ethernet and zip, a bit at a time: it is needed too seldom to spend RAM on a table.</summary>
internal static class Crc32
{
    private const int Polynomial = unchecked((int)0xEDB88320);

    /// <param name="before">The CRC of the bytes that came before these, to carry a sum on.</param>
    public static int Of(byte[] bytes, int offset, int count, int before = 0)
    {
        int crc = ~before;
        for (int i = offset; i < offset + count; i++)
        {
            crc ^= bytes[i];
            for (int bit = 0; bit < 8; bit++)
            {
                crc = ((crc >> 1) & int.MaxValue) ^ (-(crc & 1) & Polynomial);
            }
        }

        return ~crc;
    }
}
