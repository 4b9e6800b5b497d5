using SeamWatch.Surface.Sites;

namespace SeamWatch.Cli.Demo;

/// <summary>The demo's output. It writes over an earlier demo's files, and over nothing else.</summary>
internal sealed class DemoFolder
{
    private readonly string _folder;

    private DemoFolder(string folder) => _folder = folder;

    public string Archive => Path.Combine(_folder, "archive.db");

    public string Report => Path.Combine(_folder, "report.html");

    private string SitePath => Path.Combine(_folder, "site.json");

    public static DemoFolder Claim(string path, Site site)
    {
        var folder = new DemoFolder(path);
        string json = SiteFile.ToJson(site);
        bool hasArchive = File.Exists(folder.Archive);
        string? foreign = File.Exists(folder.SitePath) && File.ReadAllText(folder.SitePath) != json ? folder.SitePath
            : hasArchive && !HoldsOnlyDemo(folder.Archive) ? folder.Archive
            : !hasArchive && File.Exists(folder.Report) && !File.Exists(folder.SitePath) ? folder.Report
            : null;
        if (foreign is not null)
        {
            throw new IOException(
                $"{foreign} is not as a demo left it, and is not written over. Give another folder with --out.");
        }

        Directory.CreateDirectory(path);
        File.WriteAllText(folder.SitePath, json);
        return folder;
    }

    private static bool HoldsOnlyDemo(string path)
    {
        using var archive = Surface.Storage.Archive.Open(path);
        return archive.Integer(
            """
            SELECT (SELECT min(bus = ?1) FROM nodes) AND NOT EXISTS (SELECT 1 FROM events WHERE imported_id IS NOT NULL)
            """,
            DemoSite.BusName) == 1;
    }
}
