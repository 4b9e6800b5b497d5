using SeamWatch.Node.Settings;
using SeamWatch.Protocol;

namespace SeamWatch.Drivers.Setup;

/// <summary>The installer's node.json: some of the node's settings, by name, as whole numbers.</summary>
internal sealed class NodeFile(byte[] bytes)
{
    public const string Name = "node.json";

    /// <summary>Tells a file that has been applied before from a new one.</summary>
    public readonly int Checksum = Crc32.Of(bytes, 0, bytes.Length) & int.MaxValue;

    private readonly SettingKey[] _keys = new SettingKey[SettingTable.All.Length];
    private readonly int[] _values = new int[SettingTable.All.Length];
    private int _count;

    /// <summary>Takes one of the file's members, each name once.</summary>
    public void Add(string name, object? value)
    {
        if (name == "comment")
        {
            return;
        }

        SettingInfo? info = SettingTable.Find(name);
        if (info == null || (info.Flags & SettingFlags.ReadOnly) != 0)
        {
            throw Wrong("'" + name + "' is not a setting that can be set.");
        }

        _values[_count] = value is int number ? number : throw Wrong(name + " must be a whole number.");
        _keys[_count++] = info.Key;
    }

    public void ApplyTo(NodeSettings settings)
    {
        bool hasId = false;
        for (int member = 0; member < _count; member++)
        {
            settings[_keys[member]] = _values[member];
            hasId |= _keys[member] == SettingKey.NodeId;
        }

        string? problem = hasId ? settings.Validate() : "node_id is missing.";
        if (problem != null)
        {
            throw Wrong(problem);
        }

        settings[SettingKey.NodeFileChecksum] = Checksum;
    }

    public static BoardException Wrong(string problem) => new(Name + ": " + problem);
}
