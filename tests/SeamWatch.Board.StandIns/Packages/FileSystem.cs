// From nanoFramework.System.IO.FileSystem 1.1.93.
using SeamWatch.Board.StandIns;

namespace System.IO;

internal static class File
{
    public static bool Exists(string path) => Hardware.Current.ReadFile(path) != null;

    public static byte[] ReadAllBytes(string path) => Hardware.Current.ReadFile(path) ?? throw new IOException();
}
