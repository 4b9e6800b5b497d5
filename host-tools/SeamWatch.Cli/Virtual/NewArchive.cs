using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Virtual;

/// <summary>Makes an archive whole or not at all, so that a run that was cut short never passes for a result.</summary>
internal static class NewArchive
{
    public static void Make(string path, Site site, Action<Archive> fill)
    {
        if (!Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
        {
            throw new IOException($"{path}: its folder does not exist.");
        }

        if (Directory.Exists(path))
        {
            throw new IOException($"{path}: this is a folder.");
        }

        string draft = $"{path}.partial";
        Delete(draft);
        try
        {
            using (var archive = Archive.OpenOrCreate(draft))
            {
                archive.StoreSite(site);
                fill(archive);
            }

            Delete(path);
            File.Move(draft, path);
        }
        finally
        {
            Delete(draft);
        }
    }

    /// <summary>A log that outlived its database would be played into the next one of that name.</summary>
    private static void Delete(string path)
    {
        foreach (string suffix in (string[])["", "-wal", "-shm"])
        {
            File.Delete(path + suffix);
        }
    }
}
