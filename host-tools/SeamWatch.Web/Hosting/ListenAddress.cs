using System.Net;

namespace SeamWatch.Web.Hosting;

/// <summary>
/// Where the server listens. It is always an IP address, so no name can turn out to mean a wider one.
/// </summary>
internal sealed record ListenAddress(IPAddress Address, int Port, bool IsHttps)
{
    public const string Usual = "http://127.0.0.1:5080";

    public bool IsLoopback => IPAddress.IsLoopback(Address);

    /// <exception cref="FormatException">With the cause.</exception>
    public static ListenAddress Parse(string text)
    {
        string spelt = text.Replace("://*", "://0.0.0.0", StringComparison.Ordinal)
            .Replace("://+", "://0.0.0.0", StringComparison.Ordinal);
        if (!Uri.TryCreate(spelt, UriKind.Absolute, out Uri? url)
            || url is not { Scheme: "http" or "https", PathAndQuery: "/", UserInfo: "" })
        {
            throw new FormatException($"an address to listen on is written like {Usual}, with no user and no path.");
        }

        IPAddress? address = IPAddress.Loopback;
        return url.Host == "localhost" || IPAddress.TryParse(url.Host, out address)
            ? new ListenAddress(address, url.Port, url.Scheme == "https")
            : throw new FormatException(
                $"'{url.Host}' is a name. Give an IP address, or 0.0.0.0 for all; any but loopback needs a token.");
    }

    public override string ToString() => $"{(IsHttps ? "https" : "http")}://{new IPEndPoint(Address, Port)}";
}
