using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using SeamWatch.Surface.Bus;

namespace SeamWatch.Surface.Field;

/// <summary>
/// One process's hold on a bus, since two that read one serial port would each get half of its bytes. It is a file
/// lock, so it ends with the process however that ends. Beside it lie the bus's name and the holder's socket.
/// </summary>
internal sealed class BusClaim : IDisposable
{
    /// <summary>The systemd unit's RuntimeDirectory.</summary>
    private const string ServiceFolder = "/run/seamwatch";

    private static readonly EnumerationOptions IfAllowed = new() { IgnoreInaccessible = true };

    private readonly FileStream _lock;
    private readonly string _stem;

    /// <exception cref="IOException">Another process has the bus.</exception>
    public BusClaim(BusAddress address)
    {
        string name = NameOf(address);
        byte[] hash = SHA256.HashData(Encoding.UTF8.GetBytes(name));
        _stem = Path.Combine(OwnFolder(), Convert.ToHexStringLower(hash, 0, 8));
        using Socket? holder = ConnectToHolder(address);
        _lock = (holder is null ? TryLock(_stem + ".lock") : null)
            ?? throw new IOException($"{address} is in use by another seamwatch command.");
        File.Delete(SocketPath);
        File.Delete(_stem + ".name");
        using var file = new FileStream(_stem + ".name", FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite);
        file.Write(Encoding.UTF8.GetBytes(name));
    }

    public string SocketPath => _stem + ".sock";

    private static string UserFolder =>
        Path.Combine(
            OperatingSystem.IsWindows() ? Path.GetTempPath() : "/tmp", $"seamwatch-buses-{Environment.UserName}");

    /// <summary>Connects to the `collect` that holds this bus, under whatever name; null if there is none.</summary>
    public static Socket? ConnectToHolder(BusAddress address)
    {
        string wanted = Resolved(NameOf(address));
        try
        {
            return ((string[])[OwnFolder(), ServiceFolder, UserFolder]).Distinct().Where(Directory.Exists)
                .SelectMany(folder => Directory.GetFiles(folder, "*.name", IfAllowed))
                .Where(file => TryRead(file) is { } name && Resolved(name) == wanted)
                .Select(file => TryConnect(Path.ChangeExtension(file, ".sock")))
                .FirstOrDefault(socket => socket is not null);
        }
        catch (SocketException failure)
        {
            throw new IOException(
                $"{address} is held by collect, which cannot be reached: {failure.Message}. "
                + "Join its user's group, or use sudo.",
                failure);
        }
    }

    public void Dispose()
    {
        File.Delete(_stem + ".name");
        File.Delete(SocketPath);
        _lock.Dispose();
    }

    private static string OwnFolder()
    {
        if (Environment.GetEnvironmentVariable("RUNTIME_DIRECTORY") is { Length: > 0 } given)
        {
            return given;
        }

        // Setting the mode fails on a folder that somebody else has put there.
        Directory.CreateDirectory(UserFolder);
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(UserFolder, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        }

        return UserFolder;
    }

    private static string NameOf(BusAddress address) => address.Kind == BusKind.Slcan && !OperatingSystem.IsWindows()
        ? Path.GetFullPath(address.Device)
        : address.ToString();

    /// <summary>Follows a link such as /dev/serial/by-id/..., which may come and go with its adapter.</summary>
    private static string Resolved(string name) =>
        (File.Exists(name) ? File.ResolveLinkTarget(name, returnFinalTarget: true)?.FullName : null) ?? name;

    private static FileStream? TryLock(string path)
    {
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException) when (File.Exists(path))
        {
            return null;
        }
    }

    private static string? TryRead(string path)
    {
        try
        {
            return File.ReadAllText(path);
        }
        catch (IOException)
        {
            // Its holder is just starting or stopping.
            return null;
        }
    }

    private static Socket? TryConnect(string path)
    {
        var socket = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
        try
        {
            socket.Connect(new UnixDomainSocketEndPoint(path));
            return socket;
        }
        catch (SocketException failure)
        {
            socket.Dispose();
            if (failure.SocketErrorCode == SocketError.AccessDenied)
            {
                throw;
            }

            // What a killed process has left behind.
            return null;
        }
    }
}
