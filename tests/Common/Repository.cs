namespace SeamWatch.Tests;

/// <summary>Finds the checkout, and the public recordings that are kept beside it.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    public static bool HasSharedData => Directory.Exists(SharedData(""));

    public static string PathOf(string relative) => Path.Combine(Root, relative);

    public static string SharedData(string relative) =>
        Path.GetFullPath(Path.Combine(Root, "..", "shared", "data", relative));

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "nf.sln")))
        {
            folder = folder.Parent ?? throw new DirectoryNotFoundException("This must run inside the checkout.");
        }

        return folder.FullName;
    }
}
