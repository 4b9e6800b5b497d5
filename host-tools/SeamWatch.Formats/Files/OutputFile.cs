namespace SeamWatch.Formats;

/// <summary>Writes a file whole or not at all, so that a failure leaves what was there before.</summary>
internal static class OutputFile
{
    public static void Write(string path, Action<Stream> write)
    {
        var file = new FileInfo(path);
        string target =
            file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        string? folder = Path.GetDirectoryName(target);
        if (Directory.Exists(target) || !Directory.Exists(folder))
        {
            throw new IOException(
                Directory.Exists(target) ? $"{path}: this is a folder." : $"{path}: its folder does not exist.");
        }

        string draft = Path.Combine(folder, $".{Path.GetRandomFileName()}.part");
        FileStream stream = Create(draft, path);
        try
        {
            using (stream)
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(draft, target, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    }

    /// <summary>The system's own message would name the draft, which the user has never heard of.</summary>
    private static FileStream Create(string draft, string path)
    {
        try
        {
            return new FileStream(draft, FileMode.CreateNew, FileAccess.Write, FileShare.None, 1 << 16);
        }
        catch (Exception refusal) when (refusal is IOException or UnauthorizedAccessException)
        {
            throw new IOException($"{path}: no file can be made in its folder. Is that read-only, or full?", refusal);
        }
    }
}
