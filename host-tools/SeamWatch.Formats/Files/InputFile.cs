using System.IO.Compression;

namespace SeamWatch.Formats;

/// <summary>
/// Opens what a user names as a seekable file: a pipe or a gzipped file is first copied to a temporary one.
/// </summary>
internal static class InputFile
{
    private const long LargestCopyBytes = 1L << 30;

    // Without this switch a gzipped file that is cut short reads as a shorter file, with no error.
    static InputFile() => AppContext.SetSwitch("System.IO.Compression.UseStrictValidation", true);

    public static FileStream Open(string path, long largestBytes)
    {
        if (!File.Exists(path))
        {
            throw new InvalidDataException(
                Directory.Exists(path) ? $"{path}: this is a folder, not a file." : $"{path}: there is no such file.");
        }

        // A spreadsheet or a recorder may still have the file open.
        var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        long largestCopy = Math.Min(largestBytes, LargestCopyBytes);

        // A device may be seekable and of length 0, and yet never end.
        if (!file.CanSeek || file.Length == 0)
        {
            file = Copy(file, path, largestCopy);
        }

        if (file.Length > largestBytes)
        {
            file.Dispose();
            throw TooLarge(path, largestBytes);
        }

        return Head(file, 3) is [0x1F, 0x8B, 0x08]
            ? Copy(new GZipStream(file, CompressionMode.Decompress), path, largestCopy)
            : file;
    }

    /// <summary>The first bytes of the file, or all of a shorter one.</summary>
    public static byte[] Head(FileStream file, int bytes)
    {
        byte[] head = new byte[Math.Min(bytes, file.Length)];
        file.Position = 0;
        file.ReadExactly(head);
        file.Position = 0;
        return head;
    }

    /// <summary>A temporary file that goes when it is closed.</summary>
    public static FileStream Scratch() => new(
        Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, FileShare.None, 0, FileOptions.DeleteOnClose);

    public static InvalidDataException TooLarge(string path, long largestBytes) =>
        new($"{path}: this is over the limit of {largestBytes >> 20} MiB for such a file. Split it.");

    private static FileStream Copy(Stream source, string path, long largestBytes)
    {
        FileStream copy = Scratch();
        try
        {
            byte[] buffer = new byte[1 << 16];
            for (int read; (read = ReadSome(source, buffer, path)) > 0;)
            {
                copy.Write(buffer, 0, copy.Position + read <= largestBytes ? read : throw TooLarge(path, largestBytes));
            }

            copy.Position = 0;
            return copy;
        }
        catch
        {
            copy.Dispose();
            throw;
        }
        finally
        {
            source.Dispose();
        }
    }

    private static int ReadSome(Stream source, byte[] buffer, string path)
    {
        try
        {
            return source.Read(buffer);
        }
        catch (InvalidDataException damage)
        {
            throw new InvalidDataException($"{path}: the gzip data are damaged or cut short.", damage);
        }
    }
}
