using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace SeamWatch.Web.Hosting;

/// <summary>Decides which requests are served at all.</summary>
internal sealed class Gate
{
    public const int ShortestToken = 16;

    private const string Bearer = "Bearer ";

    private readonly string? _token;
    private readonly string _session = "";
    private readonly string _cookie = "";

    /// <param name="token">Null on loopback, where whoever can reach the port may use it.</param>
    public Gate(string? token)
    {
        _token = token;
        if (token is not null)
        {
            // The browser never stores the token itself. Cookies know no ports, so each token has a name of its own.
            string Derived(string use) =>
                Convert.ToHexStringLower(
                    HMACSHA256.HashData(Encoding.UTF8.GetBytes(token), Encoding.UTF8.GetBytes(use)));
            (_session, _cookie) = (Derived("session"), $"seamwatch-{Derived("name")[..4]}");
        }
    }

    /// <summary>Refuses what another site has made a browser send.</summary>
    public void CheckOrigin(HttpRequest request)
    {
        // A site whose name has been pointed at 127.0.0.1 (DNS rebinding) is its own origin, and only Host gives it
        // away.
        // With a token any name will do, since that site has neither the token nor our cookie.
        if (_token is null && !IsLoopback(request.Host.Host))
        {
            throw new RefusalException(
                403, "Without a token, this server answers only to localhost and to loopback addresses.");
        }

        string origin = request.Headers.Origin.ToString();
        bool foreign = request.Headers["Sec-Fetch-Site"].ToString() is not ("" or "same-origin" or "none")
            || !(origin.Length == 0 || origin == $"http://{request.Host}" || origin == $"https://{request.Host}");
        if (foreign && !HttpMethods.IsGet(request.Method))
        {
            throw new RefusalException(403, "A change may come only from this server’s own page, or from a program.");
        }
    }

    public bool Admits(HttpRequest request)
    {
        string offered = request.Headers.Authorization.ToString();
        return _token is null
            || (offered.StartsWith(Bearer, StringComparison.OrdinalIgnoreCase)
            && Same(offered[Bearer.Length..].Trim(), _token))
            || Same(request.Cookies[_cookie] ?? "", _session);
    }

    /// <summary>Gives the browser its cookie if the token is right.</summary>
    public bool SignIn(HttpContext context, string offered)
    {
        if (_token is null || !Same(offered.Trim(), _token))
        {
            return false;
        }

        context.Response.Cookies.Append(
            _cookie, _session,
            new CookieOptions { HttpOnly = true, SameSite = SameSiteMode.Strict, Secure = context.Request.IsHttps });
        return true;
    }

    private static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
            || (IPAddress.TryParse(host, out IPAddress? address) && IPAddress.IsLoopback(address));

    /// <summary>
    /// Compares digests, so that the time taken tells neither how much was right nor the secret's length.
    /// </summary>
    private static bool Same(string offered, string secret) => CryptographicOperations.FixedTimeEquals(
        SHA256.HashData(Encoding.UTF8.GetBytes(offered)), SHA256.HashData(Encoding.UTF8.GetBytes(secret)));
}
