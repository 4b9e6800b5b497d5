using SeamWatch.Protocol;

namespace SeamWatch.Node.Link;

/// <summary>Joins a command's two frames, which may come in either order, or from different tries.</summary>
internal sealed class CommandInbox
{
    public readonly NodeCommand Command = new();

    /// <summary><see cref="Command"/> is waiting to be carried out. A newer one takes its place.</summary>
    public bool Waiting;

    /// <summary>The command's tag and check, which its answer repeats.</summary>
    public int Tag;
    public int Check;

    private const int BothParts = 3;

    private readonly BitCursor _fields = new(new byte[NodeCommand.Bytes]);
    private int _firstId;
    private int _parts;

    /// <returns>False if the frame is of no use, or completes a command that fails its check.</returns>
    public bool Add(CanFrame frame)
    {
        int part = FrameId.PartOf(frame.Id);
        if (part >= NodeCommand.Frames)
        {
            return false;
        }

        int firstId = frame.Id - (part * FrameId.NextPart);
        _parts = (firstId == _firstId ? _parts : 0) | (1 << part);
        _firstId = firstId;
        System.Array.Copy(frame.Data, 0, _fields.Bytes, part * CanFrame.MaxLength, CanFrame.MaxLength);
        if (_parts != BothParts)
        {
            return true;
        }

        if (!MessageCheck.IsSound(_fields.Bytes, NodeCommand.Bytes, MessageCheck.SaltOf(firstId)))
        {
            return false;
        }

        _parts = 0;
        Command.Read(_fields);
        Tag = FrameId.TagOf(firstId);
        Check = MessageCheck.Of(_fields.Bytes, NodeCommand.Bytes);
        Waiting = true;
        return true;
    }
}
