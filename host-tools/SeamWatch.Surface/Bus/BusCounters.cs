namespace SeamWatch.Surface.Bus;

/// <summary>All that became of a bus's traffic at the adapter. Each field is written by one thread.</summary>
internal sealed class BusCounters
{
    public long Received { get; set; }

    public long Sent { get; set; }

    /// <summary>Frames given up because the adapter went away. The protocol repeats what matters.</summary>
    public long Unsent { get; set; }

    /// <summary>Frames that were never queued, because the adapter was away or behind.</summary>
    public long Refused { get; set; }

    /// <summary>Well-formed frames of a kind that we never send: 11-bit, remote or FD.</summary>
    public long Foreign { get; set; }

    /// <summary>Lines that could not be read.</summary>
    public long Unreadable { get; set; }

    /// <summary>The adapter's own complaints: refused commands, error frames and bus-off.</summary>
    public long Errors { get; set; }

    public long Disconnections { get; set; }

    public override string ToString() =>
        $"{Received} frames received, {Sent} sent, {Unsent + Refused} unsent, {Foreign} foreign, "
        + $"{Unreadable} unreadable lines, {Errors} adapter errors, {Disconnections} disconnections";
}
