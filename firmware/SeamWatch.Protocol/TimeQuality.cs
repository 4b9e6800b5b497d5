namespace SeamWatch.Protocol;

/// <summary>How far a node's time can be trusted. The numbers go on the wire, the names into the archive.</summary>
internal enum TimeQuality
{
    /// <summary>No GPS time since the node started: the time is not UTC.</summary>
    Unsynchronised = 0,

    /// <summary>Good to about a second: enough to place a sum in its period, useless for a location.</summary>
    Coarse = 1,

    /// <summary>The pulses have stopped, and the last fit is being carried forward.</summary>
    Holdover = 2,

    /// <summary>Fitted to current pulses.</summary>
    Locked = 3,
}
