namespace SeamWatch.Protocol;

/// <summary>What follows from changing a setting.</summary>
[System.Flags]
internal enum SettingFlags
{
    None = 0,

    /// <summary>A change is stored at once, and takes effect when the node next starts.</summary>
    Restart = 1,

    /// <summary>The node keeps this value itself.</summary>
    ReadOnly = 2,
}

/// <summary>One row of <see cref="SettingTable"/>.</summary>
internal sealed class SettingInfo(
    SettingKey key, string name, int min, int max, int defaultValue, SettingFlags flags, string meaning)
{
    public readonly SettingKey Key = key;
    public readonly string Name = name;
    public readonly int Min = min;
    public readonly int Max = max;
    public readonly int Default = defaultValue;
    public readonly SettingFlags Flags = flags;
    public readonly string Meaning = meaning;
}
