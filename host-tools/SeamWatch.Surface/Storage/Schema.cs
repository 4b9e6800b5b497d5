using System.Reflection;

namespace SeamWatch.Surface.Storage;

/// <summary>
/// Creates and upgrades the archive's tables. A script in Schema/ is named for the version that it belongs to, as in
/// 1-events.sql. A released script never changes: a later release adds scripts of the next version.
/// </summary>
internal static class Schema
{
    public const int Version = 1;

    /// <summary>"SmWt", in the field that SQLite keeps for telling whose file this is.</summary>
    private const int ApplicationId = 0x536D5774;

    public static void Prepare(Archive archive, bool mayCreate)
    {
        // A power cut must not take back what the collector has acknowledged.
        archive.Execute("PRAGMA synchronous = FULL");
        if (StoredVersion(archive, mayCreate) == Version)
        {
            return;
        }

        archive.Execute("PRAGMA journal_mode = WAL");
        archive.Write(() =>
        {
            // Read again under the lock: another process may have been quicker.
            for (long version = StoredVersion(archive, mayCreate) + 1; version <= Version; version++)
            {
                foreach (string script in Scripts(version))
                {
                    archive.Execute(script);
                }
            }

            archive.Execute($"PRAGMA application_id = {ApplicationId}; PRAGMA user_version = {Version}");
        });
    }

    private static long StoredVersion(Archive archive, bool mayCreate)
    {
        (long owner, long version, long tables) = archive.Query(
            "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema) "
            + "FROM pragma_application_id, pragma_user_version",
            row => (row.Integer(0), row.Integer(1), row.Integer(2))).Single();
        if (owner != ApplicationId)
        {
            return mayCreate && tables == 0
                ? 0
                : throw new InvalidDataException($"{archive.Path}: this is not a SeamWatch archive.");
        }

        if (version > Version)
        {
            throw new InvalidDataException(
                $"{archive.Path}: the archive is of version {version}, and this release reads up to {Version}. "
                + "Upgrade SeamWatch.");
        }

        return version;
    }

    private static IEnumerable<string> Scripts(long version)
    {
        Assembly assembly = typeof(Schema).Assembly;
        foreach (string name in assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith($"{version}-", StringComparison.Ordinal)).Order(StringComparer.Ordinal))
        {
            using var script = new StreamReader(assembly.GetManifestResourceStream(name)!);
            yield return script.ReadToEnd();
        }
    }
}
