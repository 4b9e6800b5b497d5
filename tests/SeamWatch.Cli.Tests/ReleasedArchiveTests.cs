using System.IO.Compression;
using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Tests;

/// <summary>What version 1 stored, and what it listed from it. These files are never made again.</summary>
public sealed class ReleasedArchiveTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public ReleasedArchiveTests()
    {
        using var packed = new GZipStream(File.OpenRead(Released("archive.db.gz")), CompressionMode.Decompress);
        using FileStream archive = File.Create(Db);
        packed.CopyTo(archive);
    }

    private string Db => _folder.PathOf("archive.db");

    public void Dispose() => _folder.Dispose();

    private static string Released(string name) => Repository.PathOf($"tests/Released/1/{name}");

    private static List<string> Shape(Archive archive) =>
    [
        .. archive.Query(
            """
            SELECT object.name || ' ' || coalesce(field.name || ' ' || field.type, '')
            FROM sqlite_schema AS object LEFT JOIN pragma_table_info(object.name) AS field ORDER BY 1
            """,
            row => row.Text(0)),
    ];

    [Theory]
    [InlineData("detections", "detections.csv")]
    [InlineData("events", "events.csv")]
    [InlineData("energy list", "energy.csv")]
    public void The_archive_lists_what_it_listed_then(string command, string listing)
    {
        string[][] then = [.. File.ReadLines(Released(listing)).Select(line => line.Split(','))];
        var now = Tool.Rows([.. command.Split(' '), "--db", Db]);
        Assert.True(then.Length > 1);
        Assert.Equal(then[1..], now.Select(row => then[0].Select(column => row[column]).ToArray()));
    }

    [Fact]
    public void The_archive_is_brought_to_the_shape_of_a_new_one()
    {
        using Archive old = Archive.Open(Db), fresh = Archive.OpenOrCreate(_folder.PathOf("new.db"));
        Assert.Equal(Shape(fresh), Shape(old));
    }

    [Fact]
    public void The_site_file_reads_as_the_archive_holds_it()
    {
        using var archive = Archive.Open(Db);
        Site site = SiteFile.Read(Released("site.json"));
        Assert.Equal((13, 2.5), (site.Stations.Count, site.Longwalls[0].FaceHeightMetres));
        Assert.Equal(SiteFile.ToJson(site), SiteFile.ToJson(archive.ReadSite()));
    }
}
