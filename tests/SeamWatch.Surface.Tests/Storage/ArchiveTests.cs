using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Tests.Storage;

public sealed class ArchiveTests : IDisposable
{
    private static readonly DateTime Noon = new(2026, 3, 1, 12, 0, 0, DateTimeKind.Utc);
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_failed_write_leaves_nothing()
    {
        using var archive = Archive.OpenOrCreate(_folder.PathOf("a.db"));
        Assert.Throws<IOException>(() => archive.Write(() =>
        {
            archive.MarkChanged(new TimeRange(Noon, Noon));
            throw new IOException();
        }));
        archive.Write(() => archive.MarkChanged(new TimeRange(Noon.AddTicks(1), Noon.AddTicks(1))));
        Assert.Equal([Noon.AddTicks(1)], archive.Query("SELECT from_time FROM pending", row => row.Time(0)));
    }

    [Fact]
    public void A_waveform_is_found_by_any_time_that_it_holds()
    {
        using var archive = Archive.OpenOrCreate(_folder.PathOf("a.db"));
        archive.StoreWaveform(new Waveform("G1", "Z", Noon, 2, null, [-8388608, 0, 8388607]));
        Assert.Equal([-8388608, 0, 8388607], archive.WaveformsAt("G1", Noon.AddSeconds(1)).Single().Counts);
        Assert.Empty(archive.WaveformsAt("G1", Noon.AddSeconds(1.01)));
    }

    [Theory]
    [InlineData("PRAGMA user_version = 99", "version 99")]
    [InlineData("PRAGMA application_id = 7", "not a SeamWatch archive")]
    public void A_later_or_foreign_database_is_refused_untouched(string change, string expected)
    {
        string path = _folder.PathOf("a.db");
        using (var archive = Archive.OpenOrCreate(path))
        {
            archive.Execute(change);
        }

        byte[] before = File.ReadAllBytes(path);
        Assert.Contains(expected, Assert.Throws<InvalidDataException>(() => Archive.OpenOrCreate(path)).Message);
        Assert.Equal(before, File.ReadAllBytes(path));
    }

    [Fact]
    public void A_file_of_another_kind_is_refused_by_name() => Assert.Contains(
        "site.json",
        Assert.Throws<InvalidDataException>(() =>
            Archive.Open(_folder.Write("site.json", new string('x', 999)))).Message);
}
