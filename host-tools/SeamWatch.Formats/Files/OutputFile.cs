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
        try
        {
            using (var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.Write, FileShare.None, 1 << 16))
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
}
