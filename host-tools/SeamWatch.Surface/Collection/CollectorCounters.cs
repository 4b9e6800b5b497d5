namespace SeamWatch.Surface.Collection;

/// <summary>What one bus's collector has seen since it started.</summary>
internal sealed class CollectorCounters
{
    public long Frames { get; set; }

    /// <summary>Frames of other equipment, or of a protocol that this release does not know.</summary>
    public long ForeignFrames { get; set; }

    /// <summary>Messages that failed their check or made no sense. None is acknowledged, so each comes again.</summary>
    public long BadMessages { get; set; }

    public long Detections { get; set; }

    public long Sums { get; set; }

    /// <summary>Records that the archive held already.</summary>
    public long Repeats { get; set; }

    public long FailedCommits { get; set; }

    public long Waveforms { get; set; }

    /// <summary>Triggers too common for their waveforms to be asked for.</summary>
    public long WaveformsPassedOver { get; set; }

    /// <summary>
    /// Waveforms that were wanted, but shed by their node, crowded out, or lost with a failed commit.
    /// </summary>
    public long WaveformsMissed { get; set; }

    public override string ToString() =>
        $"{Detections} detections, {Sums} sums and {Waveforms} waveforms stored, {Repeats} repeats, "
        + $"{BadMessages} bad messages, {ForeignFrames} frames of other equipment, "
        + $"{WaveformsMissed} waveforms missed, {FailedCommits} failed commits";
}
