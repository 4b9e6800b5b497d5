namespace SeamWatch.Protocol;

internal enum Outcome
{
    Done = 0,

    /// <summary>Stored, and in force from the next start.</summary>
    AfterRestart = 1,

    /// <summary>Under way: ask again.</summary>
    Pending = 2,

    /// <summary>The node holds no such samples, or needs no restart.</summary>
    Nothing = 3,

    /// <summary>The payload says why, in ASCII.</summary>
    Refused = 4,
}

/// <summary>A node's answer to a command, under the command's tag.</summary>
internal sealed class Reply
{
    public const int MaxBytes = 16 * CanFrame.MaxLength;
    public const int MaxPayload = MaxBytes - HeadBytes - MessageCheck.Bytes;

    private const int HeadBytes = 12;

    public readonly byte[] Payload = new byte[MaxPayload];

    /// <summary>The command's check, which no other command is likely to share.</summary>
    public int Echo;
    public Outcome Outcome;
    public int Value;
    public int PayloadLength;

    public void Refuse(string reason)
    {
        Outcome = Outcome.Refused;
        PayloadLength = reason.Length < MaxPayload ? reason.Length : MaxPayload;
        for (int index = 0; index < PayloadLength; index++)
        {
            Payload[index] = (byte)reason[index];
        }
    }

    public void Write(BitCursor fields)
    {
        fields.Put(Echo, 32);
        fields.Put((int)Outcome, 8);
        fields.Put(PayloadLength, 8);
        fields.Put(0, 8);
        fields.Put(Value, 32);
        for (int index = 0; index < PayloadLength; index++)
        {
            int next = Payload[index];
            fields.Put(next, 8);
        }
    }

    /// <returns>False if the message is shorter than it says.</returns>
    public bool TryRead(BitCursor fields, int length)
    {
        Echo = fields.TakeInt(32);
        Outcome = (Outcome)fields.TakeInt(8);
        PayloadLength = fields.TakeInt(8);
        fields.Take(8);
        Value = fields.TakeInt(32);
        if (PayloadLength > MaxPayload || HeadBytes + PayloadLength + MessageCheck.Bytes > length)
        {
            return false;
        }

        System.Array.Copy(fields.Bytes, HeadBytes, Payload, 0, PayloadLength);
        return true;
    }
}
