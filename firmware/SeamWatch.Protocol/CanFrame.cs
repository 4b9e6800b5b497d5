namespace SeamWatch.Protocol;

/// <summary>
/// A classic CAN data frame with a 29-bit identifier. It is a buffer that its owner fills again and again, because a
/// node must not allocate as it runs: whoever keeps a frame that was handed to it copies it.
/// </summary>
internal sealed class CanFrame
{
    public const int MaxLength = 8;
    public const int MaxId = 0x1FFFFFFF;

    public readonly byte[] Data = new byte[MaxLength];
    public int Id;
    public int Length;

    public void CopyFrom(CanFrame other)
    {
        Id = other.Id;
        Length = other.Length;
        System.Array.Copy(other.Data, Data, MaxLength);
    }
}
