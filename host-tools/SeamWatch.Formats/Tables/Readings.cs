namespace SeamWatch.Formats;

/// <summary>One of the two ways in which a kind of cell is written.</summary>
internal enum Convention
{
    /// <summary>A decimal point; the month before the day.</summary>
    American,

    /// <summary>A decimal comma; the day before the month.</summary>
    European,
}

/// <summary>What a cell means under each convention; null where it means nothing.</summary>
internal readonly record struct Readings<T>(T? American, T? European)
    where T : struct, IEquatable<T>
{
    public bool IsAmbiguous => American is T one && European is T other && !one.Equals(other);

    /// <summary>The convention that the cell gives away, if it can be read in only one.</summary>
    public Convention? Shows =>
        American.HasValue == European.HasValue ? null : American.HasValue ? Convention.American : Convention.European;

    public T? Either => American ?? European;

    public T? In(Convention convention) => convention == Convention.American ? American : European;
}
