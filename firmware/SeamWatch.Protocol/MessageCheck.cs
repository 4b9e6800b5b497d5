namespace SeamWatch.Protocol;

/// <summary>
/// A message's last four bytes: the CRC-32 (as in zip and Ethernet) of those before, XORed with a salt that ties the
/// message to its identifier. CAN's own CRC ends at the adapter, and cannot tell that frames belong together.
/// </summary>
internal static class MessageCheck
{
    public const int Bytes = 4;

    /// <summary>
    /// For everything but records, which keep their check in flash, whatever tag they are sent under.
    /// </summary>
    public static int SaltOf(int firstFrameId) => firstFrameId & 0xFFFFFF;

    /// <param name="length">Of the whole message, check included.</param>
    public static void Seal(byte[] message, int length, int salt) =>
        Write(message, length - Bytes, Crc32.Of(message, 0, length - Bytes) ^ salt);

    public static bool IsSound(byte[] message, int length, int salt) =>
        Of(message, length) == (Crc32.Of(message, 0, length - Bytes) ^ salt);

    /// <summary>The check that the message carries.</summary>
    public static int Of(byte[] message, int length) =>
        message[length - 4] | (message[length - 3] << 8) | (message[length - 2] << 16) | (message[length - 1] << 24);

    public static void Write(byte[] bytes, int offset, int check)
    {
        bytes[offset] = (byte)check;
        bytes[offset + 1] = (byte)(check >> 8);
        bytes[offset + 2] = (byte)(check >> 16);
        bytes[offset + 3] = (byte)(check >> 24);
    }
}
