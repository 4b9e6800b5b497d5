namespace SeamWatch.Analysis.Location;

/// <summary>A kind of body wave.</summary>
public enum Phase
{
    /// <summary>The compressional wave, which comes first.</summary>
    P,

    /// <summary>The shear wave.</summary>
    S,
}

/// <summary>One wave's arrival at one station.</summary>
/// <param name="Station">Where it was heard.</param>
/// <param name="Phase">Which wave it is.</param>
/// <param name="TimeSeconds">From any moment near the event, with the station's correction taken off.</param>
/// <param name="ErrorSeconds">One standard deviation of the pick and the clock together; over 0.</param>
public readonly record struct Arrival(Point3 Station, Phase Phase, double TimeSeconds, double ErrorSeconds = 0.001)
{
    /// <summary>A person has set it, so it is never left out as an outlier.</summary>
    public bool Trusted { get; init; }
}
