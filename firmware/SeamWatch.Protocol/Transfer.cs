namespace SeamWatch.Protocol;

/// <summary>A message on its way out, a frame at a time. It keeps its bytes, so that it can be sent again.</summary>
internal sealed class Transfer(int capacityBytes)
{
    public readonly BitCursor Fields = new(new byte[capacityBytes]);

    /// <summary>Frames that are still to be taken.</summary>
    public int Remaining;

    private int _firstId;
    private int _frames;

    /// <summary>Starts a message whose first byte is its count of frames, dropping any that was under way.</summary>
    public BitCursor Begin()
    {
        Remaining = _frames = 0;
        Fields.Rewind();
        Fields.Put(0, 8);
        return Fields;
    }

    /// <summary>Completes the message that <see cref="Begin"/> started, and sends it.</summary>
    public void End(int firstFrameId)
    {
        int length = Fields.PadToFrame();
        Fields.Bytes[0] = (byte)(length / CanFrame.MaxLength);
        MessageCheck.Seal(Fields.Bytes, length, MessageCheck.SaltOf(firstFrameId));
        Send(firstFrameId, length / CanFrame.MaxLength);
    }

    /// <summary>Sends a message that is complete already.</summary>
    public void Send(int firstFrameId, int frames)
    {
        _firstId = firstFrameId;
        Remaining = _frames = frames;
    }

    /// <summary>Sends the same frames again, unless they are still going out.</summary>
    public void Repeat()
    {
        if (Remaining == 0)
        {
            Remaining = _frames;
        }
    }

    public void TakeFrame(CanFrame frame)
    {
        int part = _frames - Remaining--;
        frame.Id = _firstId + (part * FrameId.NextPart);
        frame.Length = CanFrame.MaxLength;
        System.Array.Copy(Fields.Bytes, part * CanFrame.MaxLength, frame.Data, 0, CanFrame.MaxLength);
    }
}
