using SeamWatch.Analysis.Location;

namespace SeamWatch.Analysis.Association;

/// <summary>A station, as association sees it.</summary>
/// <param name="AtFace">It is one of the longwall's AE geophones, which hear the face's small pulses all day.</param>
/// <param name="PDelaySeconds">Its correction: how much later than computed P comes here.</param>
internal sealed record Listener(
    Point3 Position, bool AtFace = false, double PDelaySeconds = 0, double SDelaySeconds = 0)
{
    public double DelaySeconds(Phase phase) => phase == Phase.P ? PDelaySeconds : SDelaySeconds;
}

/// <summary>One pulse on one channel.</summary>
/// <param name="Index">The caller's own number for it.</param>
/// <param name="Station">An index into the listeners.</param>
internal sealed record Trigger(int Index, int Station, int Channel, double TimeSeconds, double ErrorSeconds)
{
    public double DurationSeconds { get; init; }

    /// <summary>In any unit that stays the same for one station.</summary>
    public double Peak { get; init; } = 1;

    public double Snr { get; init; } = 10;

    public double? FrequencyHz { get; init; }

    /// <summary>The peak over the RMS; null if it is unknown, or if clipping has flattened the pulse.</summary>
    public double? CrestFactor { get; init; }

    /// <summary>The node ended it; it did not die away.</summary>
    public bool CutShort { get; init; }

    /// <summary>Its node's clock is good enough for a location.</summary>
    public bool Timed { get; init; } = true;

    public double EndSeconds => TimeSeconds + DurationSeconds;
}

/// <summary>What set the detectors off.</summary>
internal enum EventKind
{
    Tremor,
    Ae,
    Machinery,
    Electrical,
}

internal readonly record struct Pick(Onset Onset, Phase Phase);

/// <summary>The triggers of one event.</summary>
/// <param name="Picks">One for each station and phase, at most.</param>
/// <param name="Explained">One source fits the picks' times; otherwise they are only near enough to have one.</param>
internal sealed record TriggerGroup(List<Onset> Onsets, List<Pick> Picks, EventKind Kind, bool Explained = false)
{
    public IEnumerable<Trigger> Triggers => Onsets.SelectMany(onset => onset.Triggers);
}
