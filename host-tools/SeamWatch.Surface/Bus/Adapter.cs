namespace SeamWatch.Surface.Bus;

/// <summary>
/// One connection to a bus. Reading and writing block, each on its own thread, and throw once the connection is lost;
/// disposing it releases both.
/// </summary>
internal abstract class Adapter : IDisposable
{
    /// <summary>How long a read waits, and so how soon a stop or a silence is noticed.</summary>
    protected static readonly TimeSpan ReadPatience = TimeSpan.FromMilliseconds(200);

    /// <summary>A write that takes longer means that the other end has hung.</summary>
    protected static readonly TimeSpan WritePatience = TimeSpan.FromSeconds(5);

    /// <summary>The reading thread takes frames from here after each read.</summary>
    public List<BusFrame> Arrived { get; } = [];

    /// <summary>Adds the frames that have come, if any, to <see cref="Arrived"/>.</summary>
    public abstract void Read();

    public abstract void Write(BusFrame frame);

    /// <summary>
    /// Called on connecting and in each silence, to start afresh whatever may have died without a word.
    /// </summary>
    public virtual void Prod()
    {
    }

    public abstract void Dispose();

    protected void Accept(BusFrame? parsed)
    {
        if (parsed is { } frame)
        {
            Arrived.Add(frame);
        }
    }
}
